"""second-order and outer-approximation, on the narrow boxes and the structures where they act."""

import math
import random
from functools import partial

import pytest
from support import oracle
from support.random_models import planted
from support.structured import FAMILIES, structured
from support.workers import build, contracted, worker_for

import ibbpy as ib

DRAWS = {name: partial(structured, name) for name in FAMILIES} | {"any": planted}


@pytest.mark.parametrize("family", DRAWS)
def test_a_point_at_the_cutoff_is_never_lost(family):
    narrowed = dict.fromkeys(["second-order", "outer-approximation"], 0)
    for seed in range(1500 if family == "any" else 300):
        model, point, value = DRAWS[family](seed)
        worker, rng = worker_for(model), random.Random(seed)
        ceiling = ib.Interval(-math.inf, math.nextafter(float(value), math.inf))
        for name in narrowed:
            contractor = build(ib.contractors, name, worker)
            for reach in (1e-7, 1e-3, 0.05, 0.5, 5):
                start = [
                    side & ib.Interval(*(at + s * reach * rng.randint(0, 3) for s in (-1, 1)))
                    for at, side in zip(point.values(), worker.tape.box, strict=False)
                ]
                box = contractor.apply([*start, ceiling])
                assert box is not None, (name, seed)
                assert all(map(oracle.holds, box, [*point.values(), value])), (name, seed)
                narrowed[name] += box[:-1] != start
    assert min(narrowed.values()) > 400


def test_the_error_of_second_order_falls_with_the_cube_of_the_width():
    def error(width):
        sides = f"[{-width},{2 * width}]"
        text = f"variables x in {sides}; z in {sides}; minimize exp(x + z) - x - z + x^2 - x*z/2;"
        return 1 - contracted(text, "second-order")[-1].lo

    assert 0 < error(0.001) < error(0.01) / 500


def test_second_order_needs_convexity_only_along_the_constraints():
    # -x z is a saddle, and x + z = 2 leaves it a parabola with its minimum at (1, 1).
    text = "variables x in [0,2]; z in [0,2]; minimize -x*z; constraints x + z = 2; end"
    assert -1 - 1e-6 < contracted(text, "second-order")[-1].lo <= -1


def test_second_order_confines_the_variables_to_the_level_set():
    model = ib.parse("variables x in [-9,9]; z in [-9,9]; minimize x^2 + x*z + z^2;")
    box = ib.contract(model, "second-order", cutoff=3)
    assert box.ravel() == pytest.approx([-2, 2, -2, 2], abs=1e-5)
    assert abs(box).min() >= 2


def test_relaxation_gap_splits_only_what_is_not_convex():
    model = ib.parse("""variables x[4] in [-100,100]; w in [-1,2];
        minimize sum(i=1:4, (x(i) - i*w)^2) + w^4 - 3*w^2 + w/2;""")
    outer = {"name": "outer-approximation", "generosity": 0}
    gap, widest = (
        ib.optimize(model, contractors=[outer], bisector=name) for name in ("relaxation-gap", "lf")
    )
    assert gap.success and widest.success
    assert gap.nodes < widest.nodes
