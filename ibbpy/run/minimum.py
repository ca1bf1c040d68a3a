"""The search for the minimum of a tape, as a whole or as a sum of independent parts."""

import math
import time
from typing import Any

from ibbpy._core.interval.interval import Interval
from ibbpy._core.search.optimizer import UNBOUNDED_BELOW, Optimizer
from ibbpy._core.tape.tape import Tape
from ibbpy._core.worker.incumbent import Incumbent
from ibbpy.model.lowering import OutOfTime
from ibbpy.model.parts import Part
from ibbpy.run.setup import Budget, OnPoll, Setup, Statistics, added_up, as_team

# The gap that a sum allows depends on its value, so the parts' shares of it may need correcting.
_MOST_PASSES = 4
_ENDINGS = ("optimal", "undecided", "unbounded")


class Minimum:
    """It can be searched again, and then keeps its best point and its lower bound."""

    def __init__(self, tape: Tape, options: dict[str, Any], budget: Budget) -> None:
        self._budget, self._cuts_at_optimum = budget, options["split_point"] == "relaxation"
        self.setup = Setup(tape, options)
        provers = options["provers"] if options["rigor"] else ()
        self._upper_bounding = [
            [list(map(kit.assembly.build, choices)) for choices in (options["finders"], provers)]
            for kit in self.setup.kits
        ]
        self._incumbent = self.setup.shared_worker.incumbent
        self._running: Optimizer | None = None
        self._lower = -math.inf

    def run(self, on_poll: OnPoll, most_nodes: float = math.inf) -> str:
        self._running = optimizer = as_team([
            Optimizer(*kit[:3], self.setup.selector, finders, provers, self._cuts_at_optimum)
            for kit, (finders, provers) in zip(self.setup.kits, self._upper_bounding, strict=True)
        ])  # fmt: skip
        status = self._budget.run(optimizer, on_poll, most_nodes)
        self._lower, self._running = self.lower, None
        optimizer.abandon()
        return status

    def aim_at(self, abs_eps: float, rel_eps: float) -> bool:
        """Sets the gaps. True if they are reached already."""
        for worker in self.setup.workers:
            worker.incumbent.set_gaps(abs_eps, rel_eps)
        return self.lower >= self._incumbent.cutoff

    @property
    def lower(self) -> float:
        return self._lower if self._running is None else max(self._lower, self._running.lower)

    @property
    def upper(self) -> float:
        return self._incumbent.value

    @property
    def point(self) -> list[float]:
        return self._incumbent.point

    def statistics(self) -> Statistics:
        return self.setup.statistics()


class SumOfMinima:
    """Each part has a tree of its own, so the work is a sum where one tree's would be a product."""

    def __init__(self, parts: list[Part], options: dict[str, Any], budget: Budget) -> None:
        self._budget, self._gaps = budget, (options["abs_eps"], options["rel_eps"])
        self._variables = [variable for part in parts for variable in part.variables]
        self._parts = []
        for part in parts:
            if time.perf_counter() > budget.deadline:
                raise OutOfTime
            self._parts.append(Minimum(part.tape, options, budget))

    def run(self, on_poll: OnPoll) -> str:
        # The roots come first, so that a limit finds every part with bounds.
        status = self._run_pass(on_poll, most_nodes=1)
        for _ in range(_MOST_PASSES):
            if status != "optimal" or self._is_settled():
                break
            status = self._run_pass(on_poll)
        if self._is_settled():
            if self.upper < UNBOUNDED_BELOW:
                return "unbounded"
            return "optimal" if self.upper < math.inf else "infeasible"
        return "undecided" if status in _ENDINGS else status

    def _run_pass(self, on_poll: OnPoll, most_nodes: float = math.inf) -> str:
        """The status is "optimal" if every part has done what was asked of it."""
        count, (abs_eps, rel_eps) = 2 * len(self._parts), self._gaps
        gaps = abs_eps / count, rel_eps / 2
        if math.isfinite(self.upper):
            gaps = (self.upper - self._cutoff()) / count, 0
        worst = "optimal"
        for part in self._parts:
            if part.aim_at(*gaps):
                continue
            status = part.run(on_poll, most_nodes)
            if status == "node_limit" and self._budget.nodes_left > 0:
                continue
            if status not in _ENDINGS:
                return status
            if status == "undecided":
                worst = status
        return worst

    def _is_settled(self) -> bool:
        return self.upper < UNBOUNDED_BELOW or self.lower >= self._cutoff()

    def _cutoff(self) -> float:
        return Incumbent(0, *self._gaps).cutoff_for(self.upper)

    @property
    def lower(self) -> float:
        return -_sum_rounded_up([-part.lower for part in self._parts], winner=-math.inf)

    @property
    def upper(self) -> float:
        return _sum_rounded_up([part.upper for part in self._parts], winner=math.inf)

    @property
    def point(self) -> list[float]:
        coordinates = (x for part in self._parts for x in part.point)
        return [x for _, x in sorted(zip(self._variables, coordinates, strict=True))]

    def statistics(self) -> Statistics:
        return added_up(part.statistics() for part in self._parts)


def _sum_rounded_up(terms: list[float], winner: float) -> float:
    """`winner` is the infinity that prevails over the other."""
    for infinity in (winner, -winner):
        if infinity in terms:
            return infinity
    return sum(map(Interval, terms), Interval(0)).hi
