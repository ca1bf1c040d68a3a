"""What the boxes of an answer claim, checked in high precision."""

import itertools
import random

import mpmath

import ibbpy as ib
from support import oracle


def system(variables, constraints):
    return ib.parse(f"variables {variables}; constraints {constraints}; end")


def holds(box, point, slack=0):
    sides = zip(box.lower.tolist(), point, box.upper.tolist(), strict=True)
    return all(lower <= x + slack and x - slack <= upper for lower, x, upper in sides)


def kinds_at(boxes, point):
    """The kind of each box that holds the point."""
    near = [float(x) for x in point]
    candidates = ((boxes.lower <= near) & (near <= boxes.upper)).all(axis=1).nonzero()[0]
    return [boxes[i].kind for i in candidates if holds(boxes[i], point)]


def sample(box, rng):
    sides = zip(box.lower.clip(-1e3, 1e3).tolist(), box.upper.clip(-1e3, 1e3).tolist(), strict=True)
    return [rng.choice([lo, hi, min(max(rng.uniform(lo, hi), lo), hi)]) for lo, hi in sides]


def is_solution(model, point, slack=0):
    named = dict(zip(model._variables, point, strict=True))
    bounds = zip(model.variables, point, strict=True)
    return all(v.lower <= x + slack and x - slack <= v.upper for v, x in bounds) and all(
        c._lower - slack <= oracle.value(c._body, named) <= c._upper + slack
        for c, _ in model._constraints
    )


def newton_limit(model, box, rng=random):
    """Where Newton's method goes from the box, with any parameters at random. None if nowhere."""
    named = dict(zip(model._variables, sample(box, rng), strict=True))
    sides = zip(named, box.lower, box.upper, box.mid.tolist(), strict=True)
    start = {name: mid for name, lo, hi, mid in sides if lo < hi and name not in box.parameters}
    equations = [c._body for c, _ in model._constraints if c._is_equation]
    calls = itertools.count()

    def residuals(*x):
        if next(calls) > 2000:  # at a coordinate that is exactly 0, mpmath halves a step for ever
            raise ValueError
        return [oracle.value(body, named | dict(zip(start, x, strict=True))) for body in equations]

    if start:
        try:
            limit = mpmath.findroot(residuals, list(start.values()), tol=1e-100, solver="mdnewton")
        except (ValueError, ZeroDivisionError, TypeError, oracle.Undefined):
            return None
        named |= dict(zip(start, limit, strict=True))
    return list(named.values())
