"""Commas that may be decimal ones. Minibex always reads 0,5 as two numbers, and says so."""

import re

from ibbpy.formats.minibex.tokens import Token

_DECIMAL = re.compile(r"(?<![\w.])\d+,\d+(?![\d.])")
_INTERVAL = re.compile(r"\[[^][,;]*,(?!\d+ +\d+[],])[^][,;]*\]")
_REACH = 200  # characters on each side, since a whole model may be on one line


def warn_if_decimal(comma: Token) -> None:
    """For a comma in a list of any length, where no error would show up a number too many."""
    text, offset = comma.source.text, comma.offset
    if text[offset - 1].isdigit() and text[offset + 1 : offset + 2].isdigit():
        start = max(0, offset - _REACH)
        for match in _DECIMAL.finditer(text, start, offset + _REACH):
            if match.start() < offset < match.end():
                comma.warn(f"{_explained(match[0])}; if that is meant, put a space between them")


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
