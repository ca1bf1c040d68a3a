"""Writes the constants of the elementary kernels, from Arb.

./run python tests/support/kernel_tables.py > ibbpy/_core/interval/kernels/tables.h
"""

import math
from fractions import Fraction

from flint import arb, ctx, fmpq

PRECISION = 1500


def rational(ball):
    """The midpoint, which stands for a ball far narrower than anything that is tabled."""
    assert ball.rad() < arb(2) ** -1400
    mantissa, exponent = ball.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def ball_of(number):
    return arb(fmpq(*number.as_integer_ratio()))


def parts(ball, *units):
    """Multiples of 2^unit for each of `units`, and a last double, whose sum is nearest to it."""
    rest, found = rational(ball), []
    for unit in units:
        grid = Fraction(2) ** unit
        found.append(round(rest / grid) * grid)
        assert float(found[-1]) == found[-1]
        rest -= found[-1]
    return [*map(float, found), float(rest)]


def two_doubles(ball):
    exact = rational(ball)
    return [float(exact), float(exact - Fraction(float(exact)))]


def log_cells():
    """The least, central and greatest significand of each cell, and its short inverse."""
    for index in range(128):
        step = Fraction(1, 128 if index < 64 else 256)
        centre = (128 + index) * step
        grid = Fraction(1, 256 if index < 64 else 128)
        below = step / 4 if index == 0 else step / 2
        yield centre - below, centre, centre + step / 2, round(1 / centre / grid) * grid


def literal(number):
    mantissa, exponent = number.hex().split("p")
    return f"{mantissa.rstrip('0').rstrip('.')}p{exponent}" if number else "0"


def array(declaration, items, per_line):
    lines = [", ".join(items[i : i + per_line]) for i in range(0, len(items), per_line)]
    return f"constexpr {declaration} = {{\n" + "".join(f"    {line},\n" for line in lines) + "};"


def vector(name, numbers):
    if len(numbers) > 3:
        return array(f"double {name}[]", [literal(x) for x in numbers], 4)
    return f"constexpr double {name}[] = {{{', '.join(map(literal, numbers))}}};"


def table(name, rows):
    items = ["{" + ", ".join(map(literal, row)) + "}" for row in rows]
    return array(f"double {name}[][{len(rows[0])}]", items, 2 if len(rows[0]) == 2 else 1)


def scalar(name, ball):
    return f"constexpr double {name} = {literal(float(rational(ball)))};"


def declarations():
    ln2, pi = arb.const_log2(), arb.pi()
    turns = math.floor(rational(1 / (2 * pi)) * 2 ** (64 * 19))
    words = [f"{turns >> 64 * i & (2**64 - 1):#018x}" for i in reversed(range(20))]
    centres = [Fraction(16 + i % 16, 2**9) * 2 ** (i // 16) for i in range(161)]
    angles = [arb(0), *(ball_of(c).atan() for c in centres), pi / 2]
    logs = [[float(c), *parts(-ball_of(c).log(), -42)] for *_, c in log_cells()]
    sines = [arb.sin_pi_fmpq(fmpq(j, 64)) for j in range(128)]
    powers = [(ln2 * j / 64).exp() for j in range(64)]
    return {
        "1 / n!": vector("INVERSE_FACTORIAL", [1 / math.factorial(n) for n in range(8)]),
        "1 / n, from n = 1": vector("INVERSE", [0.0, *(1 / n for n in range(1, 12))]),
        "64 / ln 2": scalar("STEPS_PER_EXP_UNIT", 64 / ln2),
        "ln(2) / 64: a multiple of 2^-42, and the rest": vector("EXP_STEP", parts(ln2 / 64, -42)),
        "ln 2: a multiple of 2^-42, and the rest": vector("LN2", parts(ln2, -42)),
        "64 / pi": scalar("STEPS_PER_RADIAN", 64 / pi),
        "pi / 64: multiples of 2^-36 and 2^-68, and the rest": vector(
            "ANGLE_STEP", parts(pi / 64, -36, -68)
        ),
        "2 pi: a multiple of 2^-24, and the rest": vector("TURN", parts(2 * pi, -24)),
        "1 / 2pi: its whole part, then 64 bits at a time": array(
            "std::uint64_t TURNS_PER_RADIAN[]", words, 4
        ),
        "2^(j/64)": table("EXP_TABLE", [two_doubles(x) for x in powers]),
        "c, then -ln c as a multiple of 2^-42 and the rest": table("LOG_TABLE", logs),
        "sin(j pi/64)": table("SIN_TABLE", [two_doubles(x) for x in sines]),
        "atan c, for 0, each c of 5 bits from 2^-5 to 2^5, and infinity": table(
            "ATAN_TABLE", [two_doubles(x) for x in angles]
        ),
    }


def header():
    with ctx.workprec(PRECISION):
        body = "\n\n".join(f"// {meaning}\n{text}" for meaning, text in declarations().items())
    return (
        "// Written by tests/support/kernel_tables.py. Each part is rounded to nearest.\n"
        "#pragma once\n\n#include <cstdint>\n\n"
        f"namespace ibb {{\n\n{body}\n\n}}  // namespace ibb\n"
    )


if __name__ == "__main__":
    print(header(), end="")
