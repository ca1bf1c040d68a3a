"""The numbers of a report, from the current rows. docs/studies.md defines them."""

import math
from collections import defaultdict
from collections.abc import Sequence
from statistics import fmean
from typing import Literal, NamedTuple

from ibbpy.study.definition import Study
from ibbpy.study.records import SOLVED, Row, job_of

SHIFT_SECONDS = 0.1
# Ratios need a floor: a model may be solved at no node, or faster than a clock can tell.
FLOORS = {"time": 1e-3, "nodes": 1.0}

Quantity = Literal["time", "nodes"]


class Gains(NamedTuple):
    """How many times cheaper one strategy is than another. None if no instance counts."""

    instances: int
    relative: float | None = None
    total: float | None = None
    average: float | None = None


def gains(costs: Sequence[float], others: Sequence[float]) -> Gains:
    """The gains of `costs` over `others`, which are the costs of the same instances.

    With s the mean of other / (cost + other), the normalised gain of Neveu et al. is s / (1 - s).
    The mean of cost / (cost + other) is 1 - s, so that is also the average relative gain of Araya
    and Neveu, the quotient of the two sums.
    """
    pairs = list(zip(costs, others, strict=True))
    if not pairs:
        return Gains(0)
    return Gains(
        instances=len(pairs),
        relative=sum(b / (a + b) for a, b in pairs) / sum(a / (a + b) for a, b in pairs),
        total=sum(others) / sum(costs),
        average=fmean(b / a for a, b in pairs),
    )


def shifted_mean(times: Sequence[float]) -> float:
    return math.exp(fmean(math.log(t + SHIFT_SECONDS) for t in times)) - SHIFT_SECONDS


class Cell(NamedTuple):
    """One strategy on one instance: the means over the seeds."""

    time: float
    nodes: float
    unsolved: list[str]  # the statuses of the runs that did not solve it
    runs: int

    def cost(self, quantity: Quantity) -> float:
        return max(self.time if quantity == "time" else self.nodes, FLOORS[quantity])


class Measures:
    """Only instances with all their runs count, so a study that was cut short is still fair."""

    def __init__(self, study: Study, rows: list[Row]) -> None:
        self.study, self.rows = study, rows
        self.strategies = [strategy.name for strategy in study.strategies]
        self.labels = {instance.name: instance.label for instance in study.instances}
        # One price for all: a strategy must not gain by giving up sooner.
        self.limit = max(strategy.time_limit for strategy in study.strategies)
        if self.limit == math.inf:
            finite = [each.time_limit for each in study.strategies if each.time_limit < math.inf]
            self.limit = max([*finite, *(row["time"] for row in rows)], default=0.0)
        # Only a run tells what kind of model an instance is.
        self.jobs = {row["instance"]: job for row in rows if (job := job_of(row))}
        runs: dict[tuple[str, str], list[Row]] = defaultdict(list)
        for row in rows:
            runs[row["instance"], row["strategy"]].append(row)
        self.runs = runs
        self.cells = {
            name: {strategy: self._cell(runs[name, strategy]) for strategy in self.strategies}
            for name in self.labels
            if all(len(runs[name, strategy]) == len(study.seeds) for strategy in self.strategies)
        }
        # As in the papers, gains and profiles leave out what is too hard for all, or too easy.
        self.compared = {
            name: cells
            for name, cells in self.cells.items()
            if any(len(cell.unsolved) < cell.runs for cell in cells.values())
            and any(cell.time >= study.min_time for cell in cells.values())
        }

    def _cell(self, runs: list[Row]) -> Cell:
        return Cell(
            fmean(
                min(r["time"], self.limit) if r["status"] in SOLVED else self.limit for r in runs
            ),
            fmean(run["nodes"] for run in runs),
            [run["status"] for run in runs if run["status"] not in SOLVED],
            len(runs),
        )

    def column(self, strategy: str) -> list[Cell]:
        return [cells[strategy] for cells in self.cells.values()]

    def gains(self, strategy: str, other: str, quantity: Quantity, both_solved: bool) -> Gains:
        pairs = [(cells[strategy], cells[other]) for cells in self.compared.values()]
        if both_solved:
            pairs = [(a, b) for a, b in pairs if not a.unsolved and not b.unsolved]
        return gains([a.cost(quantity) for a, _ in pairs], [b.cost(quantity) for _, b in pairs])

    def profile(self, quantity: Quantity) -> dict[str, list[float]]:
        """For each strategy, its cost over the best cost on each instance that it always solved."""
        ratios: dict[str, list[float]] = {strategy: [] for strategy in self.strategies}
        for cells in self.compared.values():
            costs = {name: cell.cost(quantity) for name, cell in cells.items() if not cell.unsolved}
            best = min(costs.values(), default=1.0)
            for name, cost in costs.items():
                ratios[name].append(cost / best)
        return {name: sorted(values) for name, values in ratios.items()}
