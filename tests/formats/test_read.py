import pytest
from support.data import corpus_models
from support.nl_files import as_text

import ibbpy as ib
from ibbpy.model.lowering import lower

TEXT = "// température\nVARIABLES\n  x in [-2, 1];\nMinimize\n  x;\n"
NL = as_text().decode().replace("a comment", "température")


@pytest.mark.parametrize("path", corpus_models("*/*"))
def test_every_file_of_the_corpus_is_read_and_lowered(path):
    model = ib.read(path)
    assert lower(model).variable_count == len(model.variables) > 0
    assert (model._objective is None) == (path.parent.name == "systems")
    if path.parent.name != "nl-binary":
        assert any(v.integer for v in model.variables) == (path.parent.name == "integer")


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "utf-32-le", "latin-1"]
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(("name", "text"), [("MBX", TEXT), ("NL", NL), ("txt", NL)], ids="ABC")
def test_files_as_editors_save_them(tmp_path, encoding, newline, name, text):
    (tmp_path / "clean").write_text(text, "utf-8")
    path = tmp_path / f"mon modèle.{name}"
    path.write_bytes(f"\n{text}\x1a".replace("\n", newline).encode(encoding))
    assert ib.write(ib.read(path)) == ib.write(ib.read(tmp_path / "clean"))


def test_latin_1_and_utf_8_in_one_file(tmp_path):
    data = "// é\n".encode("latin-1") + "variables é in [\N{MINUS SIGN}2, 1];".encode()
    (tmp_path / "joined").write_bytes(data)
    assert [(v.name, v.lower) for v in ib.read(tmp_path / "joined").variables] == [("é", -2)]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (" ", "\xa0"), (" ", "\u202f"), (" ", " \u200b"), ("\n", "\n\ufeff"), ("\n", "\u2028"),
        ("\n", "\x85"), ("-", "\u2212"), ("-", "\u2013"), ("-", "\u2011"), ("*", "\u2217"),
        ("^", "\u02c6"), ("'", "\u2019"), ("<=", "\u2264"), ("fl", "\ufb02"),
    ],
)  # fmt: skip
def test_text_pasted_from_a_pdf(old, new):
    text = f"{TEXT}constraints floor((x; x)'*(1; x^2)) <= 1e-3; end"
    assert ib.write(ib.parse(text.replace(old, new))) == ib.write(ib.parse(text))


def test_an_accent_may_be_apart_from_its_letter():
    assert ib.parse("variables de\u0301bit;").variables[0].name == "de\u0301bit"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x\xb2 = 4", r"a power is written with \^"),
        ("x <= 2\xd710\u22123", "a power of ten as in 2e-3"),
        ("x >= \xad1", "soft hyphen"),
        ("x in [0, \u221e]", "infinity is written oo"),
        ("x \u2260 1", r"\(not equal to\)"),
    ],
)
def test_typesetting_that_could_be_misread_is_refused(text, cause):
    with pytest.raises(ib.ModelError, match=f":2:.*{cause}"):
        ib.parse(f"variables x;\nconstraints {text}; end")


@pytest.mark.parametrize(
    "line",
    [
        "z in [0,5, 2];", "z in [-1, 0,5];", "z in [0,5; 2];", "z in [0,5 2];", "z in <0,5, 1>;",
        "constants c = 0,5;", "constants c[2] = (0,5; 2);", "constants c[1][2] = (0,5, 2);",
        "constants c = (0,5);", "minimize sqrt(0,5);", "minimize pow(x, 0,5);",
        "minimize x^0,5;", "minimize sum(i=1:2, 0,5*x);", "constraints x <= 0,5; end",
        "function f(a) return a; end minimize f(0,5);",
    ],
)  # fmt: skip
def test_a_decimal_comma_is_named_as_the_cause(line):
    with pytest.raises(ib.ModelError, match=r":2:.*a decimal is written with a point, so 0,5 is"):
        ib.parse(f"variables x in [0,1];\n{line}")


@pytest.mark.parametrize("text", ["max(x, 0,5) <= 1", "x <= (0,5)", "(0,5*x + 1)*2 <= 1"])
def test_a_decimal_comma_that_makes_a_valid_model_gets_a_warning(text):
    with pytest.warns(ib.ModelWarning, match=r":2:.*so 0,5 is two numbers"):
        ib.parse(f"variables x;\nconstraints {text}; end")
    ib.parse(f"variables x;\nconstraints {text.replace('0,5', '0, 5')}; end")


def test_commas_that_cannot_be_decimal_get_no_warning():
    ib.parse("""constants A[2][2] = ((1,2);(3,4)); variables x1 in [0,5];
        minimize A(1,2) + max(0,5*x1) + min(x1,2,0.5) + atan2(1,2) + (3,4)*A(:,1);
        constraints (1,1,1)*(x1;x1;x1) <= 1; end""")


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "variables"),
        (b"\x1f\x8b\x08", "gzip"),
        (b"{\\rtf1", "rich text"),
        (b"\x7fELF\0\1", "neither"),
    ],
)
def test_files_that_hold_no_model(tmp_path, data, cause):
    (tmp_path / "model").write_bytes(data)
    with pytest.raises(ib.ModelError, match=cause):
        ib.read(tmp_path / "model")


@pytest.mark.parametrize(("name", "cause"), [("absent.mbx", "No such file"), (".", "directory")])
def test_paths_that_are_not_files(tmp_path, name, cause):
    with pytest.raises(ib.ModelError, match=cause):
        ib.read(tmp_path / name)
