"""Minibex tokens, and errors and warnings that point at them."""

import re
import warnings
from collections.abc import Iterator
from typing import NamedTuple

from ibbpy import limits
from ibbpy.errors import ModelError, ModelWarning, Place

KEYWORDS = frozenset({
    "constants", "variables", "function", "return", "minimize", "maximize", "constraints", "for",
    "in", "end",
})  # fmt: skip

_SUPERSCRIPTS = "\xb2\xb3\xb9\u2070\u2074\u2075\u2076\u2077\u2078\u2079\u207b"
_LETTER, _ACCENT = rf"[^\W\d{_SUPERSCRIPTS}]", "\u0300-\u036f"
_TOKEN = re.compile(
    rf"""
    (?: \s++ | //[^\n]*+ | /\* [^*]*+ (?:\*(?!/)[^*]*+)*+ \*/ )*+
    (?: (?P<number>   (?:[0-9]+\.?[0-9]*|\.[0-9]+) (?:[eE][-+]?[0-9]+)? | \#[0-9a-fA-F]{{1,16}} )
      | (?P<name>     {_LETTER} (?:{_LETTER}++|[\d{_ACCENT}]++)*+ )
      | (?P<symbol>   <= | >= | (?! == | \*\* | /\* ) [-+*/^()\[\],;:='<>] )
      | (?P<stray>    == | \*\* | /\* | . )
      | (?P<eof>      \Z )
    )
    """,
    re.VERBOSE | re.DOTALL,
)
_MISTAKES = {
    "==": "an equation is written with =",
    "/*": "this comment is never closed by */",
    "\N{INFINITY}": "infinity is written oo",
    "\N{SOFT HYPHEN}": "this soft hyphen, which is invisible, may be a minus sign or nothing",
    **dict.fromkeys(["**", *_SUPERSCRIPTS], "a power is written with ^"),
    **dict.fromkeys("\xd7\xb7\u22c5", "a product is written with *, and a power of ten as in 2e-3"),
}
_LONGEST = {"number": limits.NUMBER_LENGTH, "name": limits.NAME_LENGTH}
_MOST_WARNINGS = 20


class Source:
    def __init__(self, name: str, text: str) -> None:
        self.name, self.text = name, text
        self.warned: set[int] = set()  # the offsets that have had a warning


class Token(NamedTuple):
    kind: str  # "number", "name", "eof", or the keyword or symbol itself
    text: str
    offset: int
    source: Source

    def __str__(self) -> str:
        return "the end of the file" if self.kind == "eof" else repr(self.text[:40])

    @property
    def place(self) -> Place:
        return Place.in_text(self.source.name, self.source.text, self.offset)

    def error(self, cause: str, kind: type[ModelError] = ModelError) -> ModelError:
        return kind(cause, self.place)

    def warn(self, cause: str) -> None:
        """Once, however often a loop comes here. A generated file may repeat a trap on each line,
        so there is an end to the warnings."""
        warned = self.source.warned
        if self.offset not in warned and len(warned) < _MOST_WARNINGS:
            warned.add(self.offset)
            ending = "; further warnings are left out" * (len(warned) == _MOST_WARNINGS)
            warnings.warn(f"{self.place}: {cause}{ending}", ModelWarning, stacklevel=1)


def tokenize(source: Source) -> Iterator[Token]:
    """One by one, so that a mistake early in a large file costs nothing. The last one repeats."""
    for match in _TOKEN.finditer(source.text):
        kind = match.lastgroup or ""
        text, offset = match[kind], match.start(kind)
        if kind == "eof":
            break
        if kind == "symbol" or text.lower() in KEYWORDS:
            yield Token(text.lower(), text, offset, source)
            continue
        token = Token(kind, text, offset, source)
        if kind == "stray":
            raise token.error(_MISTAKES.get(text) or _unexpected(text))
        if len(text) > _LONGEST[kind].most:
            raise token.error(_LONGEST[kind].cause, limits.TooLarge)
        yield token
    end = Token("eof", "", len(source.text.rstrip()), source)
    while True:
        yield end


def _unexpected(character: str) -> str:
    from unicodedata import name

    known_as = "" if character.isascii() else name(character, "").lower()
    return f"unexpected character {character!r}" + (f" ({known_as})" if known_as else "")
