"""Seeded models of the kinds that reformulations look for, each with a feasible point."""

import math
import random
from fractions import Fraction

import ibbpy as ib
from support import oracle


def _quadratic(rng, x):
    """Convex, concave, singular or indefinite, and multiplied out."""
    rows = [[rng.randint(-3, 3) for _ in x] for _ in range(rng.randint(1, len(x) + 1))]
    signs = [rng.choice([1, -1])] * len(rows)
    signs[0] *= rng.choice([1, 1, 1, -1])
    total = sum(rng.choice([0, rng.uniform(-5, 5)]) * v for v in x)
    for i, a in enumerate(x):
        for j, b in enumerate(x):
            total += sum(s * row[i] * row[j] for s, row in zip(signs, rows, strict=True)) * a * b
    return total * Fraction(1, 10)


def _signomial(rng, x):
    def power(base):
        exponent = rng.choice([1, 1, 2, -1, -2, 0.5, 1.3, -0.7])
        return rng.choice([base**exponent, ib.exp(exponent * ib.ln(base)), ib.sqrt(base)])

    bases = [*x, 2 * x[0] + x[-1] + rng.randint(0, 1), 3 * x[0]]
    terms = [
        math.prod(map(power, rng.sample(bases, 2))) / power(rng.choice(bases)) for _ in range(3)
    ]
    return sum(rng.choice([0.3, 1, 2, -1]) * term for term in terms)


def _entropy(rng, x):
    mixtures = [sum(rng.choice([1, 1.5, 2]) * v for v in x) + rng.choice([0, 0, 1]) for _ in "ab"]
    total = rng.choice([0, 1, -2]) * mixtures[0] * ib.ln(mixtures[0])
    for v in x:
        mixture = rng.choice([*mixtures, x[0]])
        logarithm = rng.choice([ib.ln(v / mixture), ib.ln(v) - ib.ln(mixture), ib.ln(v * mixture)])
        total += rng.choice([1, 2, -1]) * rng.choice([v, v + 1]) * (logarithm + rng.randint(0, 1))
    return total


def _bilinear(rng, x):
    return sum(rng.uniform(-2, 2) * x[0] * v for v in x if rng.random() < 0.8) + x[-1]


def _norms(rng, x):
    def distance():
        squares = [rng.randint(1, 3) * (v - rng.choice([0, 1, x[0] / 2])) ** 2 for v in x]
        return ib.sqrt(sum(squares) + rng.choice([0.5, 1, 1 + x[0] * (2 * x[0] - x[-1]) / 4]))

    return sum(rng.choice([1, 1, 2, -1]) * distance() for _ in range(2))


FAMILIES = {
    "quadratic": _quadratic,
    "signomial": _signomial,
    "entropy": _entropy,
    "bilinear": _bilinear,
    "norms": _norms,
}


def structured(family, seed):
    """The model, the point by name, and the objective there. Most constraints are active at it."""
    rng, model, point = random.Random(seed), ib.Model(), {}
    for i in range(rng.randint(2, 4)):
        at = rng.randint(1, 24) / 8
        lower, upper = at * rng.choice([1, 0.9, 0.1]), at * rng.choice([1, 1.1, 5, math.inf])
        if family in ("quadratic", "bilinear", "norms"):
            lower = rng.choice([lower, -3, -math.inf])
        point[model.var(f"x{i}", lower, upper).name] = at
    x = model.variables
    model.minimize(FAMILIES[family](rng, x))
    for _ in range(rng.randint(0, 2)):
        body = FAMILIES[family](rng, x)
        level = float(oracle.value(body, point))
        slack = 1e-10 * (1 + abs(level))
        sides = [body <= level + slack, body >= level - slack]
        model.add(rng.choice([sides[0], sides[1], sides]))
    if rng.random() < 0.6:
        line = sum(rng.randint(1, 3) * v for v in x)
        model.add(line == float(oracle.value(line, point)))
    return model, point, oracle.objective(model, list(point.values()))
