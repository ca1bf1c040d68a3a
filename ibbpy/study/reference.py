"""A table of known answers, against which a study checks its own."""

import csv
import io
import os
from pathlib import Path
from typing import NamedTuple

from ibbpy.errors import OptionError, Place
from ibbpy.formats.paths import spellings
from ibbpy.formats.text import decode, plain, read_bytes

COLUMNS = ("file", "lower", "upper", "solutions")
_POINT = "a decimal is written with a point"
_MOST_LINES_ABOVE_HEADER = 20


class Known(NamedTuple):
    optimum: tuple[float, float] | None = None
    solutions: int | None = None

    def speaks_of(self, job: str) -> bool:
        return (self.solutions if job == "solve" else self.optimum) is not None


def read_reference(path: Path) -> dict[Path, Known]:
    """The answers by model file. A row with no answer is passed over."""
    text = io.StringIO(decode(read_bytes(path, OptionError)))
    header, delimiter, header_line = _find_header(text, path)
    lines = csv.reader(text, delimiter=delimiter, skipinitialspace=True)
    known: dict[Path, Known] = {}
    try:
        for cells in lines:
            if any(map(str.strip, cells[len(header) :])):
                raise ValueError(f"there are more cells than columns; {_POINT}")
            row = dict(zip(header, cells, strict=False))
            file, lower, upper, solutions = (row.get(column, "").strip() for column in COLUMNS)
            if lower or upper or solutions:
                if not file:
                    raise ValueError("this row has an answer, but nothing in the column file")
                answer = Known(
                    _bounds(lower, upper) if lower or upper else None,
                    _count(solutions) if solutions else None,
                )
                if known.setdefault(_model_file(path.parent, file), answer) != answer:
                    raise ValueError(f"{file} has another answer above")
    except (ValueError, csv.Error) as error:
        raise OptionError(str(error), Place(str(path), header_line + lines.line_num)) from None
    return known


def _find_header(text: io.StringIO, path: Path) -> tuple[list[str], str, int]:
    """The columns, what separates them, and their line. A title may come first."""
    for number in range(1, _MOST_LINES_ABOVE_HEADER + 2):
        line = plain(text.readline()).lower()
        for delimiter in ",;\t|":
            cells = next(csv.reader([line[: csv.field_size_limit()]], delimiter=delimiter), [])
            header = [cell.strip(' "') for cell in cells]
            if {"file", "lower", "upper"} <= set(header) or {"file", "solutions"} <= set(header):
                return header, delimiter, number
    cause = "expected the columns file, lower and upper, or file and solutions"
    raise OptionError(cause, Place(str(path), 1))


def _model_file(folder: Path, name: str) -> Path:
    found = next((each for each in spellings(name) if os.path.isfile(folder / each)), name)
    return Path(os.path.realpath(folder / found))


def _bounds(lower: str, upper: str) -> tuple[float, float]:
    low, high = _number(lower or "-inf"), _number(upper or "inf")
    if not low <= high:
        raise ValueError(f"no number lies between {lower} and {upper}")
    return low, high


def _number(text: str) -> float:
    if "," in text:
        raise ValueError(f"the comma in {text[:40]!r} may mark decimals or thousands; {_POINT}")
    return float(plain(text))


def _count(text: str) -> int:
    # A data frame writes 16.0 in a column that has blanks, but 1.000 could be a thousand.
    if not (digits := text.removesuffix(".0")).isdecimal():
        raise ValueError(f"solutions: expected a whole number such as 16, got {text[:40]!r}")
    return int(digits)
