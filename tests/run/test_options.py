import math

import pytest

import ibbpy as ib

MODEL = ib.parse("variables x in [-2,2]; minimize x^4 - x^2 + x/5;")
CONFIG = """
preset = "classic"
time_limit = 60
bisector = "RR"
contractors = ["hc4", {name = "fixpoint", of = ["polytope-hull", "hc4"], ratio = 0.3}]
"""


def test_keywords_override_the_file_and_the_file_overrides_the_preset(tmp_path):
    (tmp_path / "run.toml").write_text(CONFIG, encoding="utf-8-sig")
    options = ib.optimize(MODEL, config=tmp_path / "run.toml", time_limit=5).options
    assert (options["time_limit"], options["bisector"]) == (5, "rr")
    assert options["contractors"][1]["ratio"] == 0.3
    assert options["finders"] == [
        {"name": "in-hc4", "patience": 0},
        {"name": "inner-polytope", "patience": 0},
    ]


@pytest.mark.parametrize("preset", ib.presets)
def test_the_resolved_options_repeat_the_run(preset):
    first = ib.optimize(MODEL, preset=preset, seed=5)
    again = ib.optimize(MODEL, **first.options)
    assert (again.options, again.nodes, again.upper) == (first.options, first.nodes, first.upper)


def test_statistics_have_an_entry_for_each_component():
    result = ib.optimize(MODEL, contractors="hc4, 3bcid, hc4", selector="minlb", bisector="ssr")
    assert list(result.stats)[:6] == ["hc4", "3bcid", "3bcid/hc4", "hc4#2", "smearsumrel", "lb"]
    first, second = result.stats["hc4"], result.stats["3bcid"]
    assert second["calls"] == first["calls"] - first["prunes"] > 0
    assert 0 < result.stats["3bcid/hc4"]["time"] <= second["time"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"timelimit": 1}, "unknown option 'timelimit'; did you mean 'time_limit'"),
        ({"bisector": "smearsun"}, "unknown bisector 'smearsun'; did you mean 'smearsum'"),
        ({"selector": "zzz"}, "the choices are lb, ub, .*, feasible-diving"),
        ({"preset": "clasic"}, "did you mean 'classic'"),
        ({"contractors": [{"name": "hc4", "ration": 1}]}, "did you mean 'ratio'"),
        (
            {"contractors": [{"name": "fixpoint", "of": ["hc5"]}]},
            "fixpoint: of: unknown contractor",
        ),
        ({"contractors": [{"name": "acid", "slices": 0}]}, "acid: slices: expected an integer"),
        ({"contractors": [{"ratio": 0.1}]}, "needs a 'name'"),
        ({"bisector": 3}, "a bisector is a name"),
        ({"rel_eps": -1}, "rel_eps: expected a number of at least 0"),
        ({"abs_eps": math.nan}, "abs_eps: expected a number"),
        ({"time_limit": "soon"}, "time_limit: expected a number"),
        ({"node_limit": 1.5}, "node_limit: expected an integer"),
        ({"seed": True}, "seed: expected an integer"),
        ({"threads": 0}, "threads"),
        ({"config": "absent.toml"}, "absent.toml: cannot read"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ib.OptionError, match=message):
        ib.optimize(MODEL, **options)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("rel_eps = 0,1", r"run\.toml:2:12: not valid TOML"),
        ("rel-eps = 0.1", r"run\.toml:2: unknown option 'rel-eps'; did you mean 'rel_eps'"),
        ("[bisector]\nname = 'r'", r"run\.toml:2: bisector: unknown bisector"),
    ],
)
def test_bad_configuration_files(tmp_path, line, message):
    (tmp_path / "run.toml").write_text(f"seed = 2\n{line}\n")
    with pytest.raises(ib.OptionError, match=message):
        ib.optimize(MODEL, config=tmp_path / "run.toml")


@pytest.mark.parametrize(
    "value", [-0.1, 1.5, 10**400, float("nan"), True, "0.5"], ids=lambda v: str(v)[:5]
)
def test_a_probability_lies_from_0_to_1(value):
    model = ib.parse("variables x; minimize x^2;")
    with pytest.raises(ib.OptionError, match="probability: expected a number from 0 to 1"):
        ib.optimize(model, selector={"name": "lbvub", "probability": value})
