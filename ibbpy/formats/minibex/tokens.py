"""Minibex tokens, and errors and warnings that point at them."""

import re
import warnings
from typing import NamedTuple

from ibbpy.errors import ModelError, ModelWarning, Place

KEYWORDS = frozenset({
    "constants", "variables", "function", "return", "minimize", "maximize", "constraints", "for",
    "in", "end",
})  # fmt: skip

_TOKEN = re.compile(
    r"""
      (?P<skip>    \s+ | //[^\n]* | /\*.*?\*/ )
    | (?P<number>  (?:[0-9]+\.?[0-9]*|\.[0-9]+) (?:[eE][-+]?[0-9]+)? | \#[0-9a-fA-F]{1,16} )
    | (?P<name>    [^\W\d]\w* )
    | (?P<unclosed> /\* )
    | (?P<symbol>  <= | >= | == | \*\* | [-+*/^()\[\],;:='<>] )
    | (?P<stray>   . )
    """,
    re.VERBOSE | re.DOTALL,
)
_MISSPELT = {"==": "an equation is written with =", "**": "a power is written with ^"}


class Source(NamedTuple):
    name: str
    text: str


class Token(NamedTuple):
    kind: str  # "number", "name", "eof", or the keyword or symbol itself
    text: str
    offset: int
    source: Source

    def __str__(self) -> str:
        return "the end of the file" if self.kind == "eof" else repr(self.text[:40])

    @property
    def place(self) -> Place:
        name, text = self.source
        line_start = text.rfind("\n", 0, self.offset) + 1
        return Place(name, text.count("\n", 0, self.offset) + 1, self.offset - line_start + 1)

    def error(self, cause: str) -> ModelError:
        return ModelError(cause, self.place)

    def warn(self, cause: str) -> None:
        warnings.warn(f"{self.place}: {cause}", ModelWarning, stacklevel=1)


def tokenize(source: Source) -> list[Token]:
    tokens = []
    for match in _TOKEN.finditer(source.text):
        kind, text = match.lastgroup or "", match.group()
        if kind == "skip":
            continue
        if kind == "symbol" or text.lower() in KEYWORDS:
            kind = text.lower()
        token = Token(kind, text, match.start(), source)
        if kind == "stray":
            raise token.error(f"unexpected character {text!r}")
        if kind == "unclosed":
            raise token.error("this comment is never closed by */")
        if kind in _MISSPELT:
            raise token.error(_MISSPELT[kind])
        tokens.append(token)
    return [*tokens, Token("eof", "", len(source.text.rstrip()), source)]
