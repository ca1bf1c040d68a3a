"""What the reader of a report must be told: above all, answers that cannot both be right."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ibbpy.run.digits import format_bounds
from ibbpy.study.definition import Study
from ibbpy.study.records import FAILED, Row

# A reference table is taken to be for the default eps_h.
REFERENCE_SLACK = 1e-8


class Claim(NamedTuple):
    """The optimum is in [lower, upper] if each equation is read as |h| <= slack."""

    author: str
    seed: int | None
    lower: float
    upper: float
    slack: float

    def __str__(self) -> str:
        who = self.author if self.seed is None else f"{self.author} (seed {self.seed})"
        if self.lower == self.upper and math.isinf(self.lower):
            return f"{who} says that it is infeasible"
        return f"{who} puts the optimum in {format_bounds(self.lower, self.upper, 17)}"


def refutes(point: Claim, bound: Claim, is_maximum: bool) -> bool:
    """Whether one claim's feasible point beats the other's bound on all feasible points.

    A point counts only in problems with at least its slack, so two claims of different slack may
    rightly be apart in one direction. An infeasible problem has an infinite bound.
    """
    beats = point.lower > bound.upper if is_maximum else point.upper < bound.lower
    return beats and point.slack <= bound.slack


def find_warnings(study: Study, rows: list[Row]) -> list[str]:
    of_models = dict.fromkeys(str(row["warning"]) for row in rows if row.get("warning"))
    checks = (_disagreements, _gaps, _other_versions)
    return [*(text for check in checks for text in check(study, rows)), *of_models]


def _disagreements(study: Study, rows: list[Row]) -> Iterator[str]:
    slacks = {strategy.name: strategy.slack for strategy in study.strategies}
    proved = defaultdict(list)
    for row in rows:
        if slacks[row["strategy"]] is not None and row["status"] not in FAILED:
            proved[row["instance"]].append(row)
    for instance in study.instances:
        if not (runs := proved[instance.name]):
            continue
        # Without equations, every slack gives the same problem.
        scale = float(runs[0].get("equations") != 0)
        is_maximum = runs[0].get("objective") == "maximize"
        claims = [
            Claim(r["strategy"], r["seed"], r["lower"], r["upper"], scale * slack)
            for r in runs
            if (slack := slacks[r["strategy"]]) is not None
        ]
        if text := _conflict(claims, claims, is_maximum):
            yield f"{instance.label}: rigorous runs disagree, so one of them is wrong: {text}"
        if known := (study.reference or {}).get(instance.name):
            reference = Claim("the reference", None, *known, scale * REFERENCE_SLACK)
            if text := _conflict([reference], claims, is_maximum):
                yield f"{instance.label}: a rigorous run contradicts the reference: {text}"


def _conflict(claims: list[Claim], others: list[Claim], is_maximum: bool) -> str | None:
    """The claim that is at odds with the most of the others, and the first of those."""
    opponents = {
        a: [b for b in others if refutes(a, b, is_maximum) or refutes(b, a, is_maximum)]
        for a in claims
    }
    suspect = max(claims, key=lambda claim: len(opponents[claim]))
    if not opponents[suspect]:
        return None
    first, *rest = opponents[suspect]
    also = f" Other runs at odds with the former: {len(rest)}." if rest else ""
    return f"{suspect}, but {first}.{also}"


def _gaps(study: Study, rows: list[Row]) -> Iterator[str]:
    planned = len(study.instances) * len(study.strategies) * len(study.seeds)
    if len(rows) < planned:
        yield (
            f"{planned - len(rows)} of {planned} runs are missing, because the study was stopped "
            "or a file was changed while it ran. Their instances are left out. Run it again."
        )


def _other_versions(study: Study, rows: list[Row]) -> Iterator[str]:
    installed = {each.name: f"{each.solver} {each.version}" for each in study.strategies}
    pairs = dict.fromkeys((row["solver"], installed[row["strategy"]]) for row in rows)
    for then, now in pairs:
        if then != now:
            yield f"Some runs were made by {then}, and this is {now}. A new folder runs them again."
