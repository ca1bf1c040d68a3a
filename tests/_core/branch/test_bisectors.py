import pytest
from support.workers import build, worker_for

import ibbpy as ib

# Smears by row, for (a, b, c): (100, 0, 0), (0, 2, 4), (0, 6, 4) and, for the objective, (0, 2, 0).
# The sums are (100, 10, 8); as shares of each row they are (1, 1.93, 1.07).
SMEARS = """variables a in [0,1]; b in [0,2]; c in [0,4]; minimize b;
    constraints 100*a <= 50; b + c <= 3; 3*b + c <= 5; end"""


def choice(text, name, **node):
    worker = worker_for(ib.parse(text))
    return build(ib.bisectors, name, worker).apply([*worker.tape.box[:-1], 0], **node)


@pytest.mark.parametrize(("name", "expected"), [("lf", 2), ("smearsum", 0), ("smearsumrel", 1)])
def test_choices_worked_out_on_paper(name, expected):
    assert choice(SMEARS, name) == expected


def test_round_robin_takes_turns_and_skips_a_fixed_variable():
    assert [choice(SMEARS, "rr", last_split=last) for last in (-1, 0, 1, 2)] == [0, 1, 2, 0]
    assert choice(SMEARS.replace("[0,2]", "[1,1]"), "rr", last_split=0) == 2


def test_lsmear_weighs_constraints_by_their_multipliers():
    # At the midpoint the first constraint is slack, and the second has the multiplier 1/3.
    text = """variables a in [1,2]; b in [1,2]; minimize a - b;
        constraints 1000*a^2 <= 3900; b^2 <= 2; end"""
    assert choice(text, "smearsum") == 0
    assert choice(text, "lsmear-mg") == 1
    assert choice(text, {"name": "lsmear-mg", "period": 1}) == 0


def test_lsmear_falls_back_on_a_linear_model():
    assert choice(SMEARS, "lsmear-mg") == 0
    assert choice(SMEARS, {"name": "lsmear-mg", "fallback": "lf"}) == 2


@pytest.mark.parametrize("name", list(ib.bisectors))
def test_a_variable_that_cannot_be_split_is_never_chosen(name):
    assert choice("variables a in 1; b in [0,1e-200]; minimize 9*a + b;", name) == 1
    assert choice("variables a in 1; b in 0.1; minimize 9*a + b;", name) == -1


@pytest.mark.parametrize("name", list(ib.bisectors))
def test_a_wide_variable_goes_before_a_very_narrow_one(name):
    worker = worker_for(ib.parse("variables a in [0,1]; b in [0,1]; minimize 1e30*a^2 + b;"))
    box = [ib.Interval(0, 1e-9), ib.Interval(0, 1), 0]
    assert build(ib.bisectors, name, worker).apply(box) == 1


@pytest.mark.parametrize("name", ["smearsum", "lsmear-mg"])
def test_a_variable_on_a_small_scale_does_not_count_as_narrow(name):
    assert choice("variables a in [0,1e-9]; b in [0,1]; minimize 1e30*a^2 + b;", name) == 0


def test_lsmear_maps_both_halves_of_a_split_row_to_their_constraint():
    # The range of each equation overflows on this box, so each becomes two rows of the LP.
    text = """variables a in [1,2]; b in [1,2]; p in [-1e300,1e300]; q in [-1e300,1e300];
        minimize a - b; constraints 1e9*p = 0; 1e9*q = 0; b^2 <= 2; end"""
    assert choice(text, "lsmear-mg") == 1
