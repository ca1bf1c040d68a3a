"""Orders of growth bound the variables that intervals cannot."""

import math
import random
from fractions import Fraction

import pytest
from support.workers import build, contracted, worker_for

import ibbpy as ib


def test_the_camel_needs_no_bounds():
    model = ib.parse("variables x; z; minimize 4*x^2 - 2.1*x^4 + x^6/3 + x*z - 4*z^2 + 4*z^4;")
    result = ib.optimize(model, time_limit=30)
    assert result.success and result.lower <= -1.031628453489877 <= result.upper


def test_a_variable_that_stays_unbounded_does_not_hold_back_the_others():
    text = "variables x; z; constraints x^4 - x^3 <= 1; z^3 - z >= 0; end"
    assert contracted(text, "hc4")[0].hi == math.inf
    x, z, _ = contracted(text, "coercivity")
    assert ib.Interval(-0.82, 1.39) in x and x.hi < 1e9 and z.hi == math.inf


@pytest.mark.parametrize("body", ["x^3 - x^2", "x^4 - x^3*z", "x^2 - 2*x*z + z^2", "x^2 - exp(x)"])
def test_an_unbounded_set_stays_unbounded(body):
    x = contracted(f"variables x; z; constraints {body} <= 1; end", "coercivity")[0]
    assert x.hi - x.lo == math.inf


def test_a_product_that_is_0_says_nothing_of_a_factor_if_the_other_may_be_0():
    x = contracted("variables x; z in [0,1]; constraints x*z = 0; x*z <= 0; end", "coercivity")[0]
    assert x == ib.Interval(-math.inf, math.inf)


@pytest.mark.parametrize(
    ("system", "roots"),
    [("x; constraints x^3 - 3*x^2 + 2*x = 0", 3), ("x; z; constraints z = exp(x); z = x^2 + 2", 1)],
)
def test_a_system_is_left_with_no_unknown_tail(system, roots):
    model = ib.parse(f"variables {system}; end")
    default, classic = (ib.solve(model, preset=name) for name in ("default", "classic"))
    assert (default.status, classic.status) == ("complete", "undecided")
    assert len(default.solutions) == len(classic.solutions) == len(classic.boxes) - 1 == roots


def test_a_far_feasible_point_is_never_lost():
    """The last weight of each row is whatever makes the point feasible, in exact rationals."""
    bounded = 0
    for seed in range(1500):
        rng, model = random.Random(seed), ib.Model()
        point = [Fraction(rng.choice([-1, 1]) * 2 ** rng.randint(0, 40)) for _ in "xz"]
        x = [model.var(f"x{i}", rng.choice([None, None, min(at, 0)])) for i, at in enumerate(point)]
        for _ in range(rng.randint(1, 2)):
            degrees = [(rng.randint(1, 6), 0), (0, rng.randint(1, 6))]
            degrees += [(rng.randint(0, 2), rng.randint(0, 2)) for _ in range(rng.randint(1, 2))]
            weights = [
                rng.choice([1, 1, 1, -1]) * Fraction(2) ** rng.randint(-9, 9) for _ in degrees
            ]
            values = [point[0] ** i * point[1] ** j for i, j in degrees]
            weights[-1] = -sum(map(Fraction.__mul__, weights[:-1], values)) / values[-1]
            body = sum(
                w * x[0] ** i * x[1] ** j for w, (i, j) in zip(weights, degrees, strict=True)
            )
            model.add(rng.choice([body <= 0, body == 0]))
        worker = worker_for(model)
        box = build(ib.contractors, "coercivity", worker).apply(worker.tape.box)
        assert box is not None and all(map(ib.Interval.__contains__, box, point)), seed
        bounded += box[0].hi < math.inf
    assert bounded > 200
