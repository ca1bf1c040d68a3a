import pickle
import threading
import unicodedata

import pytest
from support.data import ROOT
from support.studies import MODEL, install_mock_ibexopt, install_mock_ibexsolve

import ibbpy as ib
from ibbpy.study.definition import read_study

START = 'instances = ["a.mbx"]\n'


def read(folder, text, encoding="utf-8"):
    (folder / "study.toml").write_text(text, encoding=encoding)
    return read_study("study.toml", {})


def options(strategy, job="optimize"):
    return pickle.loads(strategy.pickled[job])


def test_a_strategy_overrides_its_config_which_overrides_the_defaults(folder):
    (folder / "more.toml").write_text("rel_eps = 0.2\nabs_eps = 0.2")
    text = "[defaults]\nrel_eps = 0.1\nabs_eps = 0.1\neps_h = 0.1\n"
    text += "[strategies.s]\nconfig = 'more.toml'\nrel_eps = 0.3"
    chosen = options(read(folder, START + text, "utf-16").strategies[0])
    assert (chosen["rel_eps"], chosen["abs_eps"], chosen["eps_h"]) == (0.3, 0.2, 0.1)


def test_a_grid_gives_every_combination_a_readable_name(folder):
    text = """baseline = "RR/finders=none"
    [strategies.none]
    [grid]
    preset = "classic"
    bisector = ["rr", { name = "lsmear-mg", period = 2 }]
    finders = [["midpoint", "in-hc4"], []]
    """
    study = read(folder, START + text)
    assert [strategy.name for strategy in study.strategies] == [
        "none",
        "rr/midpoint+in-hc4",
        "rr/finders=none",
        "lsmear-mg(period=2)/midpoint+in-hc4",
        "lsmear-mg(period=2)/finders=none",
    ]
    last = options(study.strategies[-1])
    assert (study.baseline, last["bisector"]["period"], last["finders"]) == (
        "rr/finders=none",
        2,
        [],
    )
    numbers = read(folder, START + "[grid]\nrel_eps = [0.1, 1e-9]").strategies
    assert [strategy.name for strategy in numbers] == ["rel_eps=0.1", "rel_eps=1e-09"]


def test_instances_start_from_the_study_and_never_collide(folder):
    for name in ("x/m.mbx", "x/m.nl", "x/m.col", "x/own[1].bch", "y/m.mbx", "y/notes.txt"):
        (path := folder / "sub" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(MODEL)
    (folder / "sub/study.toml").write_text('instances = ["x/own[1].bch", "x", "**/*"]')
    study = read_study("sub/study.toml", {})
    assert [(each.name, each.label) for each in study.instances] == [
        ("x/own[1].bch", "own[1]"),
        ("x/m.mbx", "x/m.mbx"),
        ("x/m.nl", "m.nl"),
        ("y/m.mbx", "y/m.mbx"),
    ]
    assert read_study("sub/study.toml", {"instances": "*.mbx"}).instances[0].name == "a.mbx"


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("seed = [1]", 2, "unknown key 'seed'; did you mean 'seeds'"),
        ("time_limit = 3", 2, "it belongs under [defaults]"),
        ("seeds = 3", 2, "seeds: expected a list"),
        ("seeds = [1, 1]", 2, "1 is listed twice"),
        ("seeds = [\n-1]", 2, "seeds: expected an integer"),
        ("hard_limit = 0", 2, "hard_limit: expected a number"),
        ("baseline = 'sum'\n[strategies.ssum]", 2, "did you mean 'ssum'"),
        ("[defaults]\nseeds = [1]", 3, "put it above the first table"),
        ("[defaults]\nseed = 1", 3, "from the key `seeds`"),
        ("defaults = 3", 2, "defaults: expected a table"),
        ("[[strategies]]", 2, "strategies: expected a table"),
        ("[strategies]\na = 'rr'", 3, "strategies.a: expected a table"),
        (
            "[strategies.a]\nbisector = 'rr'\n[strategies.b]\n# bisector\nbisector = 'smearsun'",
            6,
            "strategies.b: bisector: unknown bisector 'smearsun'; did you mean 'smearsum'",
        ),
        ("[defaults]\nsolution_limit = -1", 3, "solution_limit: expected an integer"),
        ("[strategies.a]\ntime_limt = 1", 3, "did you mean 'time_limit'"),
        ("[strategies.a]\nsolver = 'skip'", 3, "did you mean 'scip'"),
        ("[strategies.a]\nconfig = 'absent.toml'", 3, "absent.toml: cannot read the file"),
        ("[strategies.a]\nsolver = 'scip'\nbisector = 'rr'", 2, "scip has no option 'bisector'"),
        ('[strategies."a\\nb"]', 2, "a name is printable text"),
        ("[strategies.rr]\n[grid]\nbisector = ['RR']", 3, "two strategies are called 'RR'"),
        ("[grid]\nbisector = []", 3, "at least one value"),
        ("[grid]\nbisector = ['rr']\nselector = ['lb', 7]", 4, "a selector is a name"),
        (f"[grid]\nnode_limit = {list(range(201))}", 2, "it makes 201 strategies"),
        ("plugins = ['no_such_module']", 2, "No module named 'no_such_module'"),
        ("plugins = [3]", 2, "expected a path"),
        ("reference = 'a.mbx'", 2, "a.mbx:1: expected the columns"),
        ("seeds = = 1", 2, "not valid TOML"),
    ],
)
def test_a_mistake_gives_its_line_and_cause_before_any_run(folder, text, line, message):
    (folder / "study.toml").write_text(START + text)
    with pytest.raises(ib.OptionError) as caught:
        ib.compare("study.toml", "out")
    assert (caught.value.file, caught.value.line) == ("study.toml", line)
    assert message in caught.value.cause
    assert not (folder / "out").exists()


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "instances: a study needs models"),
        ({"instances": ["a.mbx", "*.bch"]}, r"no model matches '\*.bch'"),
        ({"instances": {"one": "b.mbx"}}, "there is no file 'b.mbx'"),
        ({"instances": "a.mbx", "out": None}, "out: expected the folder"),
        ({"instances": "a.mbx", "out": "a.mbx"}, "a.mbx: .* not a folder"),
        ({"study": 3}, "a study is the path"),
    ],
)
def test_mistakes_from_python(folder, keys, message):
    with pytest.raises(ib.OptionError, match=message):
        ib.compare(**{"out": "out"} | keys)


def test_a_plugin_that_cannot_travel_is_refused(folder):
    class Locked(ib.Bisector):
        lock = threading.Lock()

        def choose(self, node):
            return 0

    with pytest.raises(ib.OptionError, match=r"strategies\.s: it cannot be sent to a worker"):
        ib.compare(instances="a.mbx", strategies={"s": {"bisector": Locked}}, out="out")


def test_a_broken_plugin_gives_its_line(folder):
    (folder / "broken.py").write_text("\n1 / 0")
    with pytest.raises(ib.OptionError, match=r"ZeroDivisionError.*broken\.py:2\)"):
        read(folder, START + "plugins = ['broken']")


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("file,lower,upper\na.mbx,1,2\nb.mbx,3,x", "known.csv:3: could not convert"),
        ("file,lower,upper\na.mbx,2,1", "known.csv:2: no number lies between"),
        ("file,lower,upper\na.mbx,1,5,2,5", "known.csv:2: there are more cells"),
        ("title\nfile;lower;upper\na.mbx;1,5;2", "known.csv:3: the comma in '1,5' may mark"),
        ("file,solutions\na.mbx,1\n./a.mbx,2", "known.csv:3: ./a.mbx has another answer"),
        ("file,solutions\n,1", "known.csv:2: this row has an answer, but nothing in the column"),
        ("file,solutions\na.mbx,-1", "known.csv:2: solutions: expected a whole number"),
        ("file,solutions\na.mbx,1.000", "known.csv:2: solutions: expected a whole number"),
        ("file,lower,upper\nb.mbx,1,2", "lists none of the instances"),
    ],
)
def test_a_bad_reference(folder, table, message):
    (folder / "known.csv").write_text(table)
    with pytest.raises(ib.OptionError, match=message):
        read(folder, START + "reference = 'known.csv'")


@pytest.mark.parametrize("delimiter", [",", ";", "\t", ", "])
def test_a_reference_as_a_spreadsheet_saves_it(folder, delimiter):
    table = 'Known optima,,\r\n,,\r\nFile,"Lower",Upper\xa0\r\n"a.mbx",\u22121.5,2\r\n,,\r\n'
    (folder / "known.csv").write_bytes(table.replace(",", delimiter).encode("utf-16"))
    assert read(folder, START + "reference = 'known.csv'").reference == {"a.mbx": ((-1.5, 2), None)}


@pytest.mark.parametrize("pattern", ["{}/*.mbx", "{}\\*.Mbx", "{}/e\u0301te\u0301.MBX"])
def test_paths_as_other_systems_spell_them(folder, pattern):
    (models := folder / "mes mod\xe8les \u2013 2").mkdir()
    (models / "\xe9t\xe9.MBX").write_text(MODEL)
    pattern = pattern.format(unicodedata.normalize("NFD", models.name))
    study = read(folder, f"Instances = ['{pattern}']\n[DEFAULTS]\nTime_Limit = 7")
    assert [each.label for each in study.instances] == ["\xe9t\xe9"]
    assert study.strategies[0].time_limit == 7


@pytest.mark.parametrize(("cell", "count"), [("0", 0), (" 16.0", 16)])
def test_a_reference_may_hold_only_numbers_of_solutions(folder, cell, count):
    (folder / "known.csv").write_text(f"File,Solutions\na.mbx,{cell}")
    assert read(folder, START + "reference = 'known.csv'").reference == {"a.mbx": (None, count)}


@pytest.mark.skipif(not (ROOT.parent / "shared").is_dir(), reason="bench/ reads ../shared")
@pytest.mark.parametrize("path", sorted(ROOT.glob("bench/*.toml")), ids=lambda path: path.name)
def test_the_studies_in_bench_are_valid(path, tmp_path, monkeypatch):
    install_mock_ibexopt(tmp_path, monkeypatch)
    install_mock_ibexsolve(tmp_path, monkeypatch)
    assert len(read_study(path, {}).strategies) > 1
