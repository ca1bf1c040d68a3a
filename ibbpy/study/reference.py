"""A table of known answers, against which a study checks its own."""

import csv
import io
import os
from pathlib import Path
from typing import NamedTuple

from ibbpy.errors import OptionError, Place
from ibbpy.formats import text as files

COLUMNS = ("file", "lower", "upper", "solutions")


class Known(NamedTuple):
    optimum: tuple[float, float] | None = None
    solutions: int | None = None

    def speaks_of(self, job: str) -> bool:
        return (self.solutions if job == "solve" else self.optimum) is not None


def read_reference(path: Path) -> dict[Path, Known]:
    """The answers by model file. A row with no answer is passed over."""
    lines = csv.reader(io.StringIO(files.decode(files.read_bytes(path, OptionError))))
    known = {}
    try:
        header = [name.strip().lower() for name in next(lines, [])]
        if not ({"file", "lower", "upper"} <= set(header) or {"file", "solutions"} <= set(header)):
            raise ValueError(
                "expected the columns file, lower and upper, or file and solutions, between commas"
            )
        for cells in lines:
            if any(cells[len(header) :]):
                raise ValueError("there are more cells than columns")
            row = dict(zip(header, cells, strict=False))
            file, lower, upper, solutions = (row.get(column, "").strip() for column in COLUMNS)
            if lower or upper or solutions:
                known[Path(os.path.realpath(path.parent / file))] = Known(
                    _bounds(lower, upper) if lower or upper else None,
                    _count(solutions) if solutions else None,
                )
    except (ValueError, csv.Error) as error:
        raise OptionError(str(error), Place(str(path), lines.line_num or None)) from None
    return known


def _bounds(lower: str, upper: str) -> tuple[float, float]:
    low, high = float(lower or "-inf"), float(upper or "inf")
    if not low <= high:
        raise ValueError(f"no number lies between {lower} and {upper}")
    return low, high


def _count(text: str) -> int:
    # A data frame writes 16.0 in a column that has blanks, but 1.000 could be a thousand.
    if not (digits := text.removesuffix(".0")).isdecimal():
        raise ValueError(f"solutions: expected a whole number such as 16, got {text!r}")
    return int(digits)
