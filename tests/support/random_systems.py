"""Seeded random systems whose roots are known."""

import itertools
import math
import random
from fractions import Fraction

import ibbpy as ib
from ibbpy.model.expression import Constant, Variable, apply, as_expression
from support.random_models import expression, reach


def _at(expr, point):
    """The expression's exact value at the point, as a constant."""
    if isinstance(expr, Variable):
        return as_expression(point[expr.name])
    if isinstance(expr, Constant):
        return expr
    return apply(expr._op, *(_at(operand, point) for operand in expr._operands))


def _vanishing(rng, pool, point):
    while True:
        body = expression(rng, pool, point, 3)
        try:
            return body - _at(body, point)
        except ib.ModelError:  # a branch that chi does not take is undefined there
            pass


def with_planted_root(seed):
    """A system over every operation, with any number of equations, and one of its roots."""
    rng, model, point = random.Random(seed), ib.Model(), {}
    for i in range(rng.randint(1, 3)):
        at = point[f"x{i}"] = rng.choice([0.0, 1.0, *(rng.uniform(-3, 3) for _ in range(6))])
        model.var(f"x{i}", at - reach(rng, seed % 2), at + reach(rng, seed % 2))
    pool = list(model.variables)
    for i in range(len(point) + rng.choice([-1, 0, 0, 0, 0, 1])):
        variable = model.variables[i % len(point)]
        tilt = rng.choice([0, 1, -2]) * (variable - point[variable.name])
        model.add(_vanishing(rng, pool, point) + tilt == 0)
    if rng.random() < 0.3 or not model._constraints:
        model.add(_vanishing(rng, pool, point) <= rng.choice([0, 0.01, 1]))
    return model, list(point.values())


def _determinant(rows):
    if not rows:
        return 1
    minors = ([row[:k] + row[k + 1 :] for row in rows[1:]] for k in range(len(rows)))
    return sum((-1) ** k * rows[0][k] * _determinant(minor) for k, minor in enumerate(minors))


def _meeting_point(planes):
    """By Cramer's rule; None if the planes are not independent."""
    normals = [normal for normal, _ in planes]
    if not (determinant := _determinant(normals)):
        return None
    return tuple(
        Fraction(_determinant([[*a[:k], b, *a[k + 1 :]] for a, b in planes]), determinant)
        for k in range(len(planes))
    )


def with_all_roots_known(seed):
    """Products of planes, mixed and bent. Small integers put many roots on cuts and on bounds."""
    rng = random.Random(seed)
    size = rng.randint(1, 3)

    def plane():
        return [rng.randint(-3, 3) for _ in range(size)], rng.randint(-4, 4)

    roots = [None]
    while None in roots or len(set(roots)) < len(roots):
        factors = [[plane() for _ in range(rng.randint(1, 3))] for _ in range(size)]
        roots = [_meeting_point(planes) for planes in itertools.product(*factors)]
    model, bound = ib.Model(), rng.choice([1, 2, 4, 8])
    x = model.var("x", -bound, bound, shape=size)
    products = [math.prod(x @ normal - offset for normal, offset in planes) for planes in factors]
    for product, earlier in zip(products, [0, *products], strict=False):
        bend = rng.choice([lambda e: e, lambda e: e, ib.atan, ib.asinh])
        model.add(bend(product) + rng.choice([0, 1]) * earlier == 0)
    return model, [root for root in roots if max(map(abs, root)) <= bound]
