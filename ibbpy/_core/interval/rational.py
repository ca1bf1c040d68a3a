"""Exact numbers, and the doubles on either side of them."""

import math
import operator
import re
import sys
from decimal import Decimal
from fractions import Fraction
from typing import Any

# Far beyond the doubles, and small enough that the exact value costs nothing to hold.
LARGEST_DECIMAL_EXPONENT = 9999
_EXPONENT = re.compile(r"[eE]([-+]?[\d_]+)\s*$")


def exact(number: Any) -> Fraction | float:
    """The value of a binary or rational number: a fraction, or a float if it is infinite."""
    if not hasattr(number, "as_integer_ratio"):
        try:
            return Fraction(operator.index(number))
        except TypeError:
            raise TypeError(f"expected a number, got {type(number).__name__}") from None
    if number != number:
        raise ValueError("NaN is not a number")
    if number in (math.inf, -math.inf):
        return float(number)
    return Fraction(*number.as_integer_ratio())


def scientific(number: Any) -> tuple[Fraction | float, int]:
    """The number as a * 10^n, where n is 0 unless the exact value would be too long to hold."""
    if not isinstance(number, str | Decimal):
        return exact(number), 0
    text = str(number)
    if text.strip().lstrip("+-").lower() in ("inf", "infinity"):
        return float(text), 0
    exponent = _EXPONENT.search(text)
    try:
        if exponent is None or abs(int(exponent[1])) <= LARGEST_DECIMAL_EXPONENT:
            return Fraction(text), 0
        return Fraction(text[: exponent.start()] + "e0"), int(exponent[1])
    except (ValueError, ZeroDivisionError):
        raise ValueError(f"cannot read {text[:40]!r} as a number") from None


def _within_reach(mantissa: Fraction | float, exponent: int) -> Fraction | float:
    """A number with the same neighbours as mantissa * 10^exponent."""
    if isinstance(mantissa, float) or not exponent:
        return mantissa
    most = 400 + mantissa.numerator.bit_length() + mantissa.denominator.bit_length()
    return mantissa * Fraction(10) ** max(-most, min(exponent, most))


def neighbours(number: Any) -> tuple[float, float]:
    """The largest double not above the number, and the smallest not below it."""
    if isinstance(number, float) and number == number:
        return number, number
    if isinstance(number, int) and abs(number) <= 2**53:
        return float(number), float(number)
    value = number if isinstance(number, Fraction) else _within_reach(*scientific(number))
    if isinstance(value, float):
        return value, value
    try:
        nearest = value.numerator / value.denominator
    except OverflowError:
        nearest = sys.float_info.max if value > 0 else -sys.float_info.max
    numerator, denominator = nearest.as_integer_ratio()
    excess = numerator * value.denominator - value.numerator * denominator
    return (
        math.nextafter(nearest, -math.inf) if excess > 0 else nearest,
        math.nextafter(nearest, math.inf) if excess < 0 else nearest,
    )
