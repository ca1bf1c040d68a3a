"""The interval Newton contractors, on single boxes."""

from fractions import Fraction

import pytest
from support.workers import build, is_about, worker_for

import ibbpy as ib

BOTH = pytest.mark.parametrize("name", ["newton", "krawczyk"])


def contracted(variables, constraints, option):
    model = ib.parse(f"variables {variables}; constraints {constraints}; end")
    worker = worker_for(model, rigor=True)
    box = build(ib.contractors, option, worker).apply(worker.tape.box)
    return box and box[:-1]


def test_one_step_of_each_is_the_textbook_one():
    # At c = 3/2, f = 1/4 and f' is in [2, 4]. So N = c - f / f', and K = c - f/3 +- (1/3)(1/2).
    (newton,) = contracted("x in [1,2]", "x^2 = 2", {"name": "newton", "ratio": 0.99})
    (krawczyk,) = contracted("x in [1,2]", "x^2 = 2", {"name": "krawczyk", "ratio": 0.99})
    assert is_about(newton, 11 / 8, 23 / 16, 1e-14)
    assert is_about(krawczyk, 5 / 4, 19 / 12, 1e-14)


@BOTH
def test_it_converges_where_propagation_does_nothing(name):
    system = "x in [0.9,1.1]; z in [0.9,1.1]", "x^2 + z^2 = 2; x - z = 0"
    assert all(side.hi - side.lo > 0.19 for side in contracted(*system, "hc4"))
    assert all(side.lo <= 1 <= side.hi < side.lo + 1e-15 for side in contracted(*system, name))


@BOTH
@pytest.mark.parametrize(
    ("bounds", "equation", "roots"),
    [
        ("[0,5]", "tan(2*x) = 1", [0.3927, 3.5342]),
        ("[-2,3]", "x - 1/x = 0", [-1, 1]),
        ("[0,3]", "x - floor(x) = 0.5", [0.5, 2.5]),
        ("[-2,3]", "x + chi(x, 1, -1) = 0", [-1, 1]),
        ("[-2,3]", "x - sign(x) = 0", [-1, 1]),
        ("[-3,3]", "atan2(x, -1) + x = 0.1 + 2*x", [-2.1, 1.9]),
    ],
)
def test_it_takes_no_step_across_a_pole_or_a_jump(name, bounds, equation, roots):
    (side,) = contracted(f"x in {bounds}", equation, name)
    assert side.lo <= min(roots) and max(roots) <= side.hi


@BOTH
def test_it_uses_the_smooth_equations_when_another_is_not(name):
    x, z = contracted("x in [1,2]; z in [0,5]", "tan(2*z) = x; x^2 = 2", name)
    assert Fraction(x.lo) ** 2 <= 2 <= Fraction(x.hi) ** 2 and x.hi - x.lo < 1e-15
    assert (z.lo, z.hi) == (0, 5)


@BOTH
def test_an_extra_equation_can_refute_the_box(name):
    bounds, square = "x in [0,2]; z in [0,2]", "x + z = 2; x - z = 0"
    assert contracted(bounds, f"{square}; x + z/2 = 1.5", name) is not None
    assert contracted(bounds, f"{square}; x + z/2 = 1.501", name) is None


@BOTH
def test_with_too_few_equations_the_other_variables_are_parameters(name):
    x, z, t = contracted("x in [-9,9]; z in [-9,9]; t in [0,1]", "x + z = t; x - z = 3*t", name)
    assert is_about(x, 0, 2) and is_about(z, -1, 0) and is_about(t, 0, 1)


@BOTH
def test_a_relaxed_equation_keeps_its_slack(name):
    worker = worker_for(ib.parse("variables x in [0,2]; minimize x; constraints x/1e6 = 1e-6; end"))
    assert is_about(build(ib.contractors, name, worker).apply(worker.tape.box)[0], 0.99, 1.01)
