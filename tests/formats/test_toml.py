import tomllib

import pytest

import ibbpy as ib
from ibbpy.formats.toml import read_toml

TEXT = """# d'après "Neveu"
known_bound = -1.5e-3
rigor = true
contractors = ['hc4', "polytope-hull"]  # a list
[bisector]
name = "lsmear-mg"
"""


@pytest.fixture
def load(tmp_path):
    def write_and_read(text, *arguments, encoding="utf-8"):
        (tmp_path / "run.toml").write_bytes(text.encode(encoding))
        return read_toml(tmp_path / "run.toml", *arguments)

    return write_and_read


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "latin-1"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_files_as_editors_save_them(load, encoding, newline):
    assert load(TEXT.replace("\n", newline), encoding=encoding).table == tomllib.loads(TEXT)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (" ", "\xa0"), (" ", "\u2009"), ("-", "\u2212"), ("-", "\u2013"), ("=", "\u200b="),
        ('"lsmear-mg"', "\u201clsmear-mg\u201d"), ("'hc4'", "\u2018hc4\u2019"),
        ("true", "True"), ("true", "TRUE"), ("rigor", "Rigor"), ("bisector", "BISECTOR"),
    ],
)  # fmt: skip
def test_text_as_people_paste_and_type_it(load, old, new):
    assert load(TEXT.replace(old, new)).table == tomllib.loads(TEXT)


@pytest.mark.parametrize(
    "text",
    [
        'a = "essais \u2013 l\u2019été/x\xa01.mbx"', "a = 'l\u2019un'",
        'a = "\u201cx\u201d # TRUE"',
        'a = """\n[1,5, 2,5] "" \\""""', "a = '''it's'''", 'a = ["", "\\\\", \'\']',
        "a = [1,2,3]", "a = [0,1]", "a = [1,2,3,\n 4,5,6]", "a = [0.5,1, 2]", "a.True = {Inf = 1}",
    ],
)  # fmt: skip
def test_valid_toml_keeps_its_meaning(load, text):
    assert load(text).table == tomllib.loads(text)


def test_names_keep_their_case_and_options_do_not(load):
    file = load("[Strategies.Mine]\nx0.A = 1\n\nSeed = [\n1,\n]", [("strategies", "*")])
    assert file.table == {"strategies": {"Mine": {"x0": {"A": 1}, "seed": [1]}}}
    assert file.place_of("strategies", "Mine", "seed").line == 4
    assert file.place_of("strategies", "Mine", "absent").line == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("rel_eps = 0,1", ":2:12: .*a decimal is written with a point, so 0,1 is not"),
        ("bisector = {name = 'a', ratio = 0,1}", ":2:.*a decimal is written with a point"),
        ("x0 = [0,5, 1,5]", ":2:7: 0,5 may be a decimal or two numbers"),
        ("x0 = [\n  2,\n  -1,5e-3,\n]", ":4:4: 1,5 may be a decimal"),
        ('resume = "C:\\Users\\me"', "write a path with /"),
        ("seed = 1\nSeed = 2", "seed is set twice"),
        ('a = "open', ":2: not valid TOML"),
        ("a = " + "[" * 9000, ":2:55: this is nested more than 50 deep"),
        ("a." * 9000 + "a = 1", "nested more than 50 deep"),
        ("seed = 0x" + "f" * 9000, "more than 3,000 characters"),
    ],
    ids=lambda text: text[:30],
)
def test_a_mistake_gives_its_line_and_cause(load, text, message):
    with pytest.raises(ib.OptionError, match=message):
        load("# 1,5\n" + text)


def test_the_line_of_a_key_takes_few_passes(load, monkeypatch):
    file = load("a = [\n" + "'b',\n" * 200 + "]\n" + "# b\n" * 200 + "b = 1")
    passes, loads = [], tomllib.loads
    monkeypatch.setattr(tomllib, "loads", lambda text: passes.append(text) or loads(text))
    assert file.place_of("b").line == 403
    assert len(passes) < 10
