"""The bare-interval cases of the IEEE 1788 test vectors."""

import functools
import operator
import re
from collections import defaultdict

import pytest
from support.data import SHARED, needs_shared

import ibbpy as ib
from ibbpy import Interval

pytestmark = needs_shared
ENTIRE = Interval("-inf", "inf")
SAME_NAME = "sqr sqrt exp log sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh atan2"


def reverse(name):
    return lambda z, x=ENTIRE: z.reverse(name, x)[0]


def pown_reverse(z, *rest):
    *x, n = rest
    return z.reverse("pow", x[0] if x else ENTIRE, n)[0]


def mul_reverse(b, z, x=ENTIRE):
    return z.reverse("mul", x, b)[0]


TIGHTEST = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "div": operator.truediv,
    "recip": lambda x: 1 / x,
    "sqr": ib.sqr,
    "sqrt": ib.sqrt,
    "neg": operator.neg,
    "pos": operator.pos,
    "abs": abs,
    "min": ib.minimum,
    "max": ib.maximum,
    "sign": ib.sign,
    "floor": ib.floor,
    "ceil": ib.ceil,
    "intersection": operator.and_,
    "convexHull": operator.or_,
}
ENCLOSING = {
    **{name: getattr(ib, name) for name in SAME_NAME.split() if name not in TIGHTEST},
    **{
        name + suffix: reverse(name)
        for name in ("sqr", "abs", "sin", "cos", "tan", "cosh")
        for suffix in ("Rev", "RevBin")
    },
    "pow": operator.pow,
    "pown": operator.pow,
    "rootn": ib.root,
    "cbrt": lambda x: ib.root(x, 3),
    "pownRev": pown_reverse,
    "pownRevBin": pown_reverse,
    "mulRev": mul_reverse,
    "mulRevTen": mul_reverse,
    "powRev1": lambda y, z, x: z.reverse("pow", x, y)[0],
    "powRev2": lambda x, z, y: z.reverse("pow", x, y)[1],
}

# Two expected values are not the tightest, as they should be: with x <= 1, x^y >= 2 needs y < 0,
# and with x >= 1/4 it needs y <= -1/2. The kernel is held to the exact answer instead.
ERRATA = {
    ("powRev2", Interval(0.25, high), Interval(2, "inf"), ENTIRE): Interval("-inf", -0.5)
    for high in (0.5, 1)
}


def number(text):
    return float.fromhex(text) if "x" in text.lower() else float(text)


def operand(text):
    if not text.startswith("["):
        return int(text)
    inside = text[1:-1].strip()
    if inside in ("empty", "entire"):
        return ENTIRE if inside == "entire" else Interval.empty()
    return Interval(*map(number, inside.split(",")))


@functools.cache
def cases():
    found = defaultdict(list)
    for path in sorted((SHARED / "itf1788").glob("*.itl")):
        text = re.sub(r"/\*.*?\*/|//[^\n]*", "", path.read_text(), flags=re.DOTALL)
        for name, given, expected in re.findall(r"^\s*(\w+) ([^;={]*)=([^;]*);", text, re.M):
            if name in TIGHTEST | ENCLOSING and not re.search(r"\]_|nai", given + expected):
                operands = [operand(word) for word in re.findall(r"\[[^]]*\]|-?\d+", given)]
                result = ERRATA.get((name, *operands), operand(expected.strip()))
                found[name].append((operands, result))
    return found


@pytest.mark.parametrize("name", TIGHTEST)
def test_is_tightest(name):
    assert cases()[name]
    for operands, expected in cases()[name]:
        assert TIGHTEST[name](*operands) == expected, operands


@pytest.mark.parametrize("name", ENCLOSING)
def test_contains_the_expected_interval(name):
    assert cases()[name]
    missed = [
        (operands, expected, found)
        for operands, expected in cases()[name]
        if expected not in (found := ENCLOSING[name](*operands))
    ]
    assert missed == []


@pytest.mark.parametrize("name", [n for n in SAME_NAME.split() if n in ENCLOSING] + ["pow"])
def test_is_close_to_the_expected_interval(name):
    loose = []
    for operands, expected in cases()[name]:
        found = ENCLOSING[name](*operands)
        allowed = expected * Interval(1 - 1e-14, 1 + 1e-14) + Interval(-1e-300, 1e-300)
        # Far out or next to a pole, a peak cannot be ruled out without more digits of pi.
        is_periodic = name in ("sin", "cos", "tan")
        is_delicate = is_periodic and (abs(operands[0]).hi > 1e6 or abs(expected).hi > 1e9)
        if found not in allowed and not is_delicate:
            loose.append((operands, expected, found))
    assert loose == []
