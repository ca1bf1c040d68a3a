"""Answers, their check against a reference table, and the mean time of a folder."""

import csv
import math
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

SHIFT_SECONDS = 0.1


class Answer(NamedTuple):
    status: str
    time: float
    nodes: int = 0
    lower: float = -math.inf
    upper: float = math.inf

    @property
    def is_solved(self) -> bool:
        return self.status in ("optimal", "infeasible")


def read_reference(table: Path) -> dict[Path, tuple[float, float]]:
    """The known enclosures. The table has the columns file (relative to it), lower and upper."""
    with table.open(newline="", encoding="utf-8-sig") as file:
        return {
            (table.parent / row["file"]).resolve(): (float(row["lower"]), float(row["upper"]))
            for row in csv.DictReader(file)
            if row["lower"] and row["upper"]
        }


def contradicts(answer: Answer, reference: tuple[float, float]) -> bool:
    return answer.lower > reference[1] or answer.upper < reference[0]


def mean_time(answers: Sequence[Answer], limit: float) -> float:
    """The shifted geometric mean, with an unsolved model counted at the limit."""
    times = [min(answer.time, limit) if answer.is_solved else limit for answer in answers]
    return math.exp(sum(math.log(t + SHIFT_SECONDS) for t in times) / len(times)) - SHIFT_SECONDS
