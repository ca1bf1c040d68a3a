"""The fields of a .nl file, from its text form or its binary form."""

import math
import re
import struct
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import TypeVar

from ibbpy import limits
from ibbpy.errors import ModelError, Place

Number = TypeVar("Number", int, float)


class Stream(ABC):
    def __init__(self, file: str, position: int, size: int) -> None:
        self._file, self._size = file, size
        self._position = self._field = position

    @abstractmethod
    def at_end(self) -> bool: ...

    @abstractmethod
    def letter(self) -> str:
        """The character that starts a record."""

    @abstractmethod
    def integer(self, binary_format: str = "i") -> int: ...

    @abstractmethod
    def any_real(self) -> float:
        """A number that may be infinite or NaN."""

    @abstractmethod
    def name(self) -> str: ...

    @abstractmethod
    def error(self, cause: str, kind: type[ModelError] = ModelError) -> ModelError:
        """An error at the field that was read last."""

    def real(self, may_be_infinite: bool = False) -> float:
        value = self.any_real()
        if math.isnan(value) or (math.isinf(value) and not may_be_infinite):
            raise self.error(f"expected a finite number, found {value}")
        return value

    def index(self, count: int, noun: str) -> int:
        index = self.integer()
        if not 0 <= index < count:
            raise self.error(f"there is no {noun} {index}: the header announces {count}")
        return index

    def count(self) -> int:
        count = self.integer()
        if count < 0:
            raise self.error(f"a count cannot be {count}")
        if count > self._size - self._position:
            raise self.error(f"the count {count} is more than the rest of the file can hold")
        return count


class TextStream(Stream):
    _BLANK = re.compile(r"\s*+(?:#[^\n]*+\s*+)*+")
    _WORD = re.compile(r"[^\s#]+")

    def __init__(self, text: str, position: int, file: str) -> None:
        super().__init__(file, position, len(text))
        self._text = text

    def at_end(self) -> bool:
        if blank := self._BLANK.match(self._text, self._position):
            self._position = blank.end()
        return self._position >= self._size

    def _start_field(self) -> None:
        is_cut = self.at_end()
        self._field = self._position
        if is_cut:
            raise self.error("the file ends too early")

    def _word(self) -> str:
        self._start_field()
        word = self._WORD.match(self._text, self._position)
        assert word is not None
        self._position = word.end()
        return word.group()

    def letter(self) -> str:
        self._start_field()
        self._position += 1
        return self._text[self._field]

    def _number(self, kind: Callable[[str], Number], wanted: str) -> Number:
        word = self._word()
        if len(word) > limits.NUMBER_LENGTH.most:
            raise self.error(limits.NUMBER_LENGTH.cause, limits.TooLarge)
        try:
            return kind(word)
        except ValueError:
            hint = "; a decimal is written with a point" * ("," in word)
            raise self.error(f"expected {wanted}, found {word[:40]!r}{hint}") from None

    def integer(self, binary_format: str = "i") -> int:
        return self._number(int, "an integer")

    def any_real(self) -> float:
        return self._number(float, "a number")

    def name(self) -> str:
        return self._word()

    def error(self, cause: str, kind: type[ModelError] = ModelError) -> ModelError:
        return kind(cause, Place.in_text(self._file, self._text, self._field))


class BinaryStream(Stream):
    def __init__(self, data: bytes, position: int, file: str, is_big_endian: bool) -> None:
        super().__init__(file, position, len(data))
        self._data = data
        self._order = ">" if is_big_endian else "<"

    def at_end(self) -> bool:
        return self._position >= self._size

    def _take(self, size: int) -> bytes:
        self._field, self._position = self._position, self._position + size
        if self._position > self._size:
            raise self.error("the file ends too early")
        return self._data[self._field : self._position]

    def letter(self) -> str:
        return self._take(1).decode("latin-1")

    def integer(self, binary_format: str = "i") -> int:
        layout = self._order + binary_format
        return int(struct.unpack(layout, self._take(struct.calcsize(layout)))[0])

    def any_real(self) -> float:
        return float(struct.unpack(self._order + "d", self._take(8))[0])

    def name(self) -> str:
        return self._take(self.count()).decode("latin-1")

    def error(self, cause: str, kind: type[ModelError] = ModelError) -> ModelError:
        return kind(f"at byte {self._field}: {cause}", Place(self._file))
