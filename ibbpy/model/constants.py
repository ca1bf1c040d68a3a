"""Constants: exact rationals where possible, and otherwise enclosures with an identity."""

import math
import operator
import os
from collections.abc import Callable
from fractions import Fraction
from itertools import product

from ibbpy._core.interval.interval import PI as PI_ENCLOSURE
from ibbpy._core.interval.interval import Interval, evaluate
from ibbpy._core.interval.operations import Op
from ibbpy.errors import ModelError

# A rational that would need more bits than this is enclosed instead.
MOST_BITS = 40_000
# From here on, the exponent of a power's derivative is no double. Such a power is a real one.
HUGE_EXPONENT = 2**53
_UNKNOWN = "?"


class Inexact:
    """One real number, known by an enclosure.

    Two numbers may share an enclosure and still differ, so equality goes by `identity`, a digest of
    how the number was computed. One written as an interval [a, b] also has those `ends`.
    """

    __slots__ = ("enclosure", "ends", "identity")

    def __init__(self, enclosure: Interval, identity: str, ends: "Ends | None" = None) -> None:
        self.enclosure, self.identity, self.ends = enclosure, identity, ends

    @property
    def is_unknown(self) -> bool:
        """Whether it depends on such an interval. Its identity then differs from run to run."""
        return self.identity.startswith(_UNKNOWN)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Inexact) and self.identity == other.identity

    def __hash__(self) -> int:
        return hash(self.identity)


Number = Fraction | Inexact
Bound = Number | float  # a float is an infinity
Ends = tuple[Bound, Bound]

ZERO, ONE, MINUS_ONE = Fraction(0), Fraction(1), Fraction(-1)
PI = Inexact(PI_ENCLOSURE, "pi")


def enclose(number: Number) -> Interval:
    return number.enclosure if isinstance(number, Inexact) else Interval(number)


def neighbours(bound: Bound) -> tuple[float, float]:
    """Doubles below and above a bound."""
    if isinstance(bound, float):
        return bound, bound
    enclosure = enclose(bound)
    return enclosure.lo, enclosure.hi


def ends_of(number: Number) -> Ends:
    return number.ends if isinstance(number, Inexact) and number.ends else (number, number)


def hull(lower: Bound, upper: Bound) -> Interval:
    lo, hi = neighbours(lower)[0], neighbours(upper)[1]
    exactly_reversed = isinstance(lower, Fraction) and isinstance(upper, Fraction) and lower > upper
    if lo > hi or lo == math.inf or hi == -math.inf or exactly_reversed:
        raise ModelError(
            f"no number lies between the lower bound {lo:g} and the upper bound {hi:g}"
        )
    return Interval(lo, hi)


def between(lower: Bound, upper: Bound) -> Number:
    """An unknown number in [lower, upper], distinct from every other."""
    enclosure = hull(lower, upper)
    if lower == upper and not isinstance(lower, float):
        return lower
    return Inexact(enclosure, _UNKNOWN + os.urandom(16).hex(), (lower, upper))


def integer_exponent(exponent: Number) -> int | None:
    """The exponent if it is an integer below HUGE_EXPONENT. Only such a power takes any base."""
    if isinstance(exponent, Inexact):
        lo, hi = neighbours(exponent)
        if hi - lo >= 1 or math.ceil(lo) <= hi:
            raise ModelError(
                f"cannot tell whether the exponent in [{lo!r}, {hi!r}] is an integer: "
                "write it as a number"
            )
        return None
    is_small = abs(exponent) < HUGE_EXPONENT
    return exponent.numerator if is_small and exponent.denominator == 1 else None


def is_short(number: Fraction) -> bool:
    return _bits(number) <= MOST_BITS


def _bits(number: Fraction) -> int:
    return number.numerator.bit_length() + number.denominator.bit_length()


def _exact_power(base: Fraction, exponent: Fraction) -> Fraction | None:
    if exponent.denominator != 1 or (base == 0 and exponent < 0):
        return None
    return base**exponent.numerator if _bits(base) * abs(exponent) <= MOST_BITS else None


def _exact_sqrt(x: Fraction) -> Fraction | None:
    root = Fraction(math.isqrt(abs(x.numerator)), math.isqrt(x.denominator))
    return root if root * root == x else None


_EXACT: dict[Op, Callable[..., Fraction | None]] = {
    Op.ADD: operator.add,
    Op.SUB: operator.sub,
    Op.MUL: operator.mul,
    Op.DIV: lambda a, b: a / b if b else None,
    Op.NEG: operator.neg,
    Op.POW: _exact_power,
    Op.SQRT: _exact_sqrt,
    Op.ABS: abs,
    Op.MIN: min,
    Op.MAX: max,
    Op.SIGN: lambda x: Fraction((x > 0) - (x < 0)),
    Op.FLOOR: lambda x: Fraction(math.floor(x)),
    Op.CEIL: lambda x: Fraction(math.ceil(x)),
    Op.CHI: lambda condition, then, otherwise: then if condition <= 0 else otherwise,
}


def fold(op: Op, *operands: Number) -> Number | None:
    """The value of an operation on constants, or None unless it is proved to be defined."""
    if op in _EXACT and Inexact not in map(type, operands):
        value = _EXACT[op](*operands)
        if value is not None and is_short(value):
            return value
    is_integer_power = op == Op.POW and _is_integer_power(*operands)
    image, is_defined = evaluate(
        Op.INTEGER_POWER if is_integer_power else op, [enclose(operand) for operand in operands]
    )
    if not is_defined:
        return None
    if image.lo == image.hi:
        return Fraction(image.lo)
    return Inexact(image, _identity(op, operands), _ends(op, operands))


def _is_integer_power(base: Number, exponent: Number) -> bool:
    """To a positive base it is all one, so the exponent may be in doubt, as in a tower."""
    least = enclose(base).lo
    if isinstance(exponent, Inexact) and (least > 0 or (least == 0 and exponent.enclosure.lo > 0)):
        return False
    return integer_exponent(exponent) is not None


def _identity(op: Op, operands: tuple[Number, ...]) -> str:
    from hashlib import blake2b

    names = [
        x.identity if isinstance(x, Inexact) else f"{x.numerator:x}/{x.denominator:x}"
        for x in operands
    ]
    mark = _UNKNOWN * any(name.startswith(_UNKNOWN) for name in names)
    return mark + blake2b(f"{op.name}({','.join(names)})".encode(), digest_size=20).hexdigest()


def _ends(op: Op, operands: tuple[Number, ...]) -> Ends | None:
    """The ends of arithmetic on intervals, so that 2*[0,1] can be a variable's bounds."""
    if op not in (Op.ADD, Op.SUB, Op.MUL, Op.DIV, Op.NEG):
        return None
    if not any(isinstance(operand, Inexact) and operand.ends for operand in operands):
        return None
    corners = []
    for corner in product(*map(ends_of, operands)):
        finite = [end for end in corner if not isinstance(end, float)]
        if len(finite) < len(corner) or (value := fold(op, *finite)) is None:
            return None
        corners.append(value)
    return min(corners, key=lambda x: enclose(x).lo), max(corners, key=lambda x: enclose(x).hi)


def _total(op: Op, a: Number, b: Number) -> Number:
    """For an operation that is defined everywhere."""
    value = fold(op, a, b)
    assert value is not None
    return value


def add(a: Number, b: Number) -> Number:
    return b if a is ZERO else _total(Op.ADD, a, b)


def multiply(a: Number, b: Number) -> Number:
    return b if a is ONE else a if b is ONE else _total(Op.MUL, a, b)
