"""The variables of a .nl file, by number: first the unknowns, and then the defined ones."""

import io
import math
from itertools import islice
from pathlib import Path

from ibbpy.errors import ModelError, Place
from ibbpy.formats.nl.header import Header
from ibbpy.formats.nl.stream import Stream
from ibbpy.formats.paths import with_extension
from ibbpy.formats.text import decode, read_bytes
from ibbpy.model.expression import Expr, Variable


class Variables:
    """An unknown is made when it is first met, so a header that lies costs nothing."""

    def __init__(self, header: Header, stream: Stream, path: Path) -> None:
        self._header, self._stream = header, stream
        self._count = header.variables + header.defined_variables
        self._names = _names_beside(path, header.variables)
        self._unknowns: dict[int, Variable] = {}
        self.defined: dict[int, Expr] = {}

    def unknown(self, index: int) -> Variable:
        """Its bounds may come after the expressions, so they are set when they are read."""
        if index not in self._unknowns:
            name = self._names[index] if self._names else f"x{index}"
            is_integer = any(index in group for group in self._header.integers)
            self._unknowns[index] = Variable(name, -math.inf, math.inf, is_integer, index)
        return self._unknowns[index]

    def read(self) -> Expr:
        index = self._stream.index(self._count, "variable")
        if index < self._header.variables:
            return self.unknown(index)
        if index not in self.defined:
            raise self._stream.error("this defined variable is used before its definition")
        return self.defined[index]

    def read_new_index(self) -> int:
        index = self._stream.index(self._count, "variable")
        if index < self._header.variables or index in self.defined:
            raise self._stream.error(f"variable {index} is defined already")
        return index


def _names_beside(path: Path, count: int) -> list[str]:
    """Those of the .col file, if there is one."""
    if (listing := with_extension(path.with_suffix(""), "col")) is None:
        return []
    lines = map(str.strip, io.StringIO(decode(read_bytes(listing, ModelError))))
    names = list(islice(filter(None, lines), count))
    if len(set(names)) < count:
        raise ModelError(f"expected {count} different names", Place(str(listing)))
    return names
