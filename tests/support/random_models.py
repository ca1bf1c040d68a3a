"""Seeded random models over every operation, each with a planted feasible point."""

import math
import random
from typing import NamedTuple

import ibbpy as ib
from ibbpy.model.expression import Constant
from support import oracle

UNARY = [
    *(ib.sqr, ib.sqrt, ib.exp, ib.log, ib.sin, ib.cos, ib.tan, ib.asin, ib.acos, ib.atan, abs),
    *(ib.sinh, ib.cosh, ib.tanh, ib.asinh, ib.acosh, ib.atanh, ib.sign, ib.floor, ib.ceil),
    lambda x: x * ib.log(x),
    lambda x: x * ib.log(3 * x),
    lambda x: x * x * x,
    lambda x: x**4,
    lambda x: x**0,
    lambda x: x**-2,
    lambda x: 1 / x,
    lambda x: x**0.3,
    lambda x: x**1.7,
    lambda x: x**-0.5,
    lambda x: 2**x,
    lambda x: ib.root(x, 3),
    lambda x: ib.root(x, 4),
    lambda x: ib.root(x, 1),
    lambda x: x * "0.1" - 1,
    lambda x: x * ib.pi,
    lambda x: x * 0,
]
BINARY = [
    *[lambda a, b: a + b, lambda a, b: a - 2 * b, lambda a, b: a * b] * 3,
    *(ib.minimum, ib.maximum, ib.atan2),
    lambda a, b: a / b,
    lambda a, b: a**b,
    lambda a, b: a * b - a,
    lambda a, b: ib.chi(a, b, ib.sqrt(a)),
    lambda a, b: ib.chi(a - b, ib.log(b - a), a),
]


class Planted(NamedTuple):
    model: ib.Model
    point: dict
    value: object  # of the objective at the point


def expression(rng, pool, point, depth):
    """An expression with a moderate value at the point. It may share parts with earlier ones."""
    while depth:
        make, count = (rng.choice(UNARY), 1) if rng.random() < 0.45 else (rng.choice(BINARY), 2)
        expr = make(*(expression(rng, pool, point, rng.randrange(depth)) for _ in range(count)))
        try:
            if not isinstance(expr, Constant) and abs(oracle.value(expr, point)) < 200:
                pool.append(expr)
                return expr
        except oracle.Undefined:
            pass
    return rng.choice(pool if rng.random() < 0.2 else pool[: len(point)])


def reach(rng, unbounded):
    return rng.choice([0, 1e-9, 1e-3, 0.1, 0.1, 1, 1, 5, *[1e8, math.inf] * unbounded])


def planted(seed, unbounded=True):
    rng = random.Random(seed)
    model = ib.Model()
    point = {}
    for i in range(rng.randint(1, 4)):
        at = point[f"x{i}"] = rng.choice([0.0, 1.0, *(rng.uniform(-3, 3) for _ in range(6))])
        model.var(f"x{i}", at - reach(rng, unbounded), at + reach(rng, unbounded))
    pool = list(model.variables)
    model.minimize(expression(rng, pool, point, 4))
    for _ in range(rng.randint(0, 3)):
        body = expression(rng, pool, point, 3)
        at = float(oracle.value(body, point))
        slack = rng.choice([1e-12, 1e-12, 0.01, 1])
        model.add(rng.choice([body <= at + slack, body >= at - slack, body == at]))
    return Planted(model, point, oracle.value(model._objective, point))
