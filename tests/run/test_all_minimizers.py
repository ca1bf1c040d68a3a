"""Covers of every global optimum."""

import itertools

import mpmath
import pytest
from support import hard
from support.covers import kinds_at
from support.random_systems import with_all_roots_known

import ibbpy as ib

HALF = mpmath.sqrt(0.5)
CORNERS = list(itertools.product([-1, 1], repeat=3))
SQUARE = "x in [-5,5]; z in [-5,5]"


def cover(text, **options):
    return ib.optimize(ib.parse("variables " + text), all_minimizers=True, **options)


@pytest.mark.parametrize("rigor", [False, True])
@pytest.mark.parametrize(
    ("text", "optima"),
    [
        ("x[3] in [-2,3]; minimize sum(i=1:3, (x(i)^2 - 1)^2);", CORNERS),
        ("x in [0,20]; maximize sin(x);", [[(2 * k + 0.5) * mpmath.pi] for k in range(3)]),
        ("x in [-1,1]; minimize -x^2;", [[-1], [1]]),
        ("x; z; minimize (x^2 - 1)^2 + z^2;", [[-1, 0], [1, 0]]),
        (f"{SQUARE}; minimize x*z; constraints x^2 + z^2 = 1; end", [[HALF, -HALF], [-HALF, HALF]]),
        ("x in [-2,2]; minimize (x^2 - 1)^2 + (x - 1)^2/1000;", [[1]]),
    ],
)
def test_each_optimum_gets_a_small_box_and_nothing_else_does(text, optima, rigor):
    result = cover(text, rigor=rigor)
    assert result.status == "optimal" and len(result.boxes) == len(optima)
    assert all(kinds_at(result.boxes, point) == ["unknown"] for point in optima)
    assert (result.boxes.upper - result.boxes.lower).max() < 0.01


def test_every_root_minimises_the_sum_of_squares():
    covered = 0
    for seed in range(40):
        model, roots = with_all_roots_known(seed)
        model.minimize(sum(constraint._body**2 for constraint, _ in model._constraints))
        model._constraints.clear()
        boxes = ib.optimize(model, all_minimizers=True, node_limit=2000).boxes
        assert all(kinds_at(boxes, root) for root in roots), seed
        covered += len(roots) * (not boxes.of_kind("pending"))
    assert covered > 50


def test_a_continuum_of_optima_ends_in_its_hull():
    (box,) = cover(f"{SQUARE}; minimize (x^2 + z^2 - 1)^2;", node_limit=50_000).boxes
    assert [*box.lower, *box.upper] == pytest.approx([-1, -1, 1, 1], abs=1e-3)


def test_an_infeasible_model_has_no_box():
    result = cover("x; minimize x; constraints x^2 <= -1; end")
    assert (result.status, len(result.boxes)) == ("infeasible", 0)


@pytest.mark.parametrize("limit", [{"node_limit": 20}, {"time_limit": 0}])
def test_a_stop_before_the_optimum_leaves_the_domain_pending(limit):
    (box,) = ib.optimize(hard.model(), all_minimizers=True, **limit).boxes
    assert (box.kind, set(box.lower), set(box.upper)) == ("pending", {-3}, {4})


def test_a_stop_during_the_cover_is_reported_and_loses_nothing():
    result = cover("x in [0,200]; minimize sin(x);", node_limit=20)
    assert (result.status, result.nodes) == ("node_limit", 20)
    assert result.upper - result.lower <= 1e-6
    assert all(kinds_at(result.boxes, [(2 * k + 1.5) * mpmath.pi]) for k in range(31))


def test_without_the_option_there_are_no_boxes():
    assert ib.optimize(ib.parse("variables x in [0,1]; minimize x;")).boxes is None
