"""For tests that must notice one rounding in the wrong direction, against exact rationals."""

from fractions import Fraction


def number(rng):
    """A nonzero double. Most are powers of two, so that few operations of a formula round, and the
    slack of the others does not hide one that rounds inward."""
    size = rng.choice([0.5, 1.0, 2.0]) if rng.random() < 0.6 else rng.uniform(0.1, 4)
    return rng.choice([-1, 1]) * size


def dot(weights, values):
    return sum(Fraction(a) * Fraction(x) for a, x in zip(weights, values, strict=True))


def holds(interval, value):
    """Python compares a float with a Fraction exactly."""
    return interval.lo <= value <= interval.hi
