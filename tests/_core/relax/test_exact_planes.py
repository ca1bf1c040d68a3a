"""No plane cuts the graph of its function where it touches it, by as little as a rounding."""

import itertools
import random
from fractions import Fraction

import pytest
from support.exact import number
from support.workers import build, worker_for

import ibbpy as ib

FUNCTIONS = {
    "product": lambda x, z: x * z,
    "quotient": lambda x, z: x / z,
    "square": lambda x, z: x**2,
    "cube": lambda x, z: x**3,
    "reciprocal": lambda x, z: z**-1,
}


def meets(row, allowed, point):
    """Whether some members of the row's coefficients put the point in its range."""
    terms = [[Fraction(end) * point[j] for end in (a.lo, a.hi)] for j, a in row.items()]
    return sum(map(min, terms)) <= allowed.hi and allowed.lo <= sum(map(max, terms))


@pytest.mark.parametrize("function", FUNCTIONS.values(), ids=FUNCTIONS)
@pytest.mark.parametrize("relaxation", ["envelope", "x-taylor", "affine"])
def test_the_planes_hold_at_the_corners_and_the_centre(relaxation, function):
    model, rows_checked = ib.Model(), 0
    x, z, w = map(model.var, "xzw")
    model.add(function(x, z) == w)  # an equation has planes on both sides
    model.minimize(w)
    worker = worker_for(model, rigor=True)
    planes = build(ib.relaxations, relaxation, worker)
    for seed in range(60):
        rng = random.Random(seed)
        sides = [sorted([number(rng), number(rng)]), sorted(abs(number(rng)) for _ in "ab")]
        rows = planes.apply(
            [*(ib.Interval(*side) for side in sides), *[ib.Interval(-1e9, 1e9)] * 2]
        )
        places = [[*map(Fraction, side), Fraction(sum(side) / 2)] for side in sides]
        for x, z in itertools.product(*places):
            # The columns are the variables, y, and the envelope's one auxiliary variable.
            point = [x, z, *[function(x, z)] * 3]
            assert all(meets(row, allowed, point) for row, allowed in rows), seed
        rows_checked += len(rows)
    assert rows_checked > 40
