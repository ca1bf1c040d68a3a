"""Commas that may be decimal ones. Minibex always reads 0,5 as two numbers, and says so."""

import re
from itertools import pairwise

from ibbpy.formats.minibex.tokens import Token

_DECIMAL = re.compile(r"(?<![\w.])\d+,\d+(?![\d.])")
_INTERVAL = re.compile(r"\[[^][,;]*,(?!\d+ +\d+[],])[^][,;]*\]")
_REACH = 200  # characters on each side, since a whole model may be on one line


def check_arguments(commas: list[Token]) -> None:
    """For min and max, which take any number of arguments from two on."""
    if len(commas) > 1:
        _warn(commas, list(map(_pair_around, commas)))


def check_row(commas: list[Token]) -> None:
    """It may be meant for a scalar only if every comma is in a number of its own."""
    pairs = list(map(_pair_around, commas))
    if all(pairs) and all(a.end() < b.start() for a, b in pairwise(filter(None, pairs))):
        _warn(commas, pairs)


def _pair_around(comma: Token) -> re.Match[str] | None:
    text, start = comma.source.text, comma.offset
    while start and text[start - 1].isdigit():
        start -= 1
    return _DECIMAL.match(text, start)


def _warn(commas: list[Token], pairs: list[re.Match[str] | None]) -> None:
    for comma, pair in zip(commas, pairs, strict=True):
        if pair:
            comma.warn(f"{_explained(pair[0])}; if that is meant, put a space between them")


def decimal_hint(token: Token) -> str:
    """The end of a message about an error that a decimal comma on the token's line would cause."""
    text, offset = token.source.text, token.offset
    before = text[max(0, offset - _REACH) : offset].rpartition("\n")[2]
    line = before + text[offset : offset + _REACH].partition("\n")[0].partition("//")[0]
    line = _INTERVAL.sub(lambda interval: " " * len(interval[0]), line)
    pairs = _DECIMAL.finditer(line)
    nearest = min(pairs, key=lambda pair: abs(pair.end() - len(before)), default=None)
    return f"; {_explained(nearest[0])}" if nearest else ""


def _explained(pair: str) -> str:
    return f"a decimal is written with a point, so {pair} is two numbers"
