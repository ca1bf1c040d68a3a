"""Global optimisation: from a model and options to a result."""

import math
from collections.abc import Callable
from typing import Any

from ibbpy._core.search.cover import Cover
from ibbpy._core.search.traversals import DepthFirst
from ibbpy.errors import ModelError
from ibbpy.model.model import Model
from ibbpy.model.parts import independent_parts
from ibbpy.run.boxes import Boxes, all_pending, collect
from ibbpy.run.columns import Columns
from ibbpy.run.minimum import Minimum, SumOfMinima
from ibbpy.run.options import resolve
from ibbpy.run.result import Progress, Result
from ibbpy.run.setup import (
    EARLY_STOPS,
    Budget,
    OnPoll,
    as_team,
    check_model,
    status_after,
    tape_for,
)
from ibbpy.strategies.registry import has_plugin


def optimize(model: Model, **options: Any) -> Result:
    """Finds the global optimum, and proves bounds on it.

    The options are rel_eps, abs_eps, eps_h, rigor, all_minimizers, eps_x, time_limit, node_limit,
    memory_limit, threads, seed, preset, contractors, bisector, selector, split_point, finders,
    provers, presolve, decompose, and config (a TOML file that holds others).
    Ctrl-C ends the search, and the result so far is returned with the status "interrupted".
    """
    return run(model, resolve(options))


def run(
    model: Model, options: dict[str, Any], report: Callable[[Progress], None] | None = None
) -> Result:
    """Optimises with resolved options. `report` is called about 20 times a second."""
    check_model(model)
    if model._objective is None:
        raise ModelError("the model has no objective to minimize or maximize; solve takes systems")
    budget = Budget(options)
    try:
        search = _Search(model, options, budget)
    except EARLY_STOPS as stop:
        nothing = Progress(-math.inf, math.inf, *budget.progress())
        boxes = all_pending(Columns(model)) if options["all_minimizers"] else None
        return Result(status_after(stop), nothing, model, options, None, {}, boxes)
    return search.run(report)


class _Search:
    """One search, built and ready to run."""

    def __init__(self, model: Model, options: dict[str, Any], budget: Budget) -> None:
        self._model, self._options, self._budget = model, options, budget
        tape = tape_for(model, options, budget)
        # A plug-in, and a cover, must see all the variables.
        is_whole = options["all_minimizers"] or any(map(has_plugin, options.values()))
        parts = independent_parts(tape) if options["decompose"] and not is_whole else []
        self._minimum = (
            SumOfMinima(parts, options, budget) if parts else Minimum(tape, options, budget)
        )

    def run(self, report: Callable[[Progress], None] | None) -> Result:
        minimum = self._minimum
        on_poll = None if report is None else lambda: report(self._progress())
        try:
            status = minimum.run(on_poll)
        except KeyboardInterrupt as stop:  # before a search, or between two
            status = status_after(stop)
        boxes = None
        if self._options["all_minimizers"]:
            status, boxes = self._cover_minimizers(status, on_poll)
        point = minimum.point if minimum.upper < math.inf else None
        stats = minimum.statistics()
        return Result(status, self._progress(), self._model, self._options, point, stats, boxes)

    def _cover_minimizers(self, status: str, on_poll: OnPoll) -> tuple[str, Boxes]:
        """Searches again, now that the optimum is known, for all points that may be as good."""
        assert isinstance(self._minimum, Minimum)
        setup, columns = self._minimum.setup, Columns(self._model)
        if status == "infeasible":
            return status, collect(columns, {})
        if status not in ("optimal", "undecided"):
            return status, all_pending(columns)
        shared = DepthFirst(setup.shared_worker), self._options["eps_x"], self._ceiling()
        cover = as_team([Cover(*kit[:3], *shared) for kit in setup.kits])
        ending = self._budget.run(cover, on_poll)
        boxes = collect(columns, cover.boxes())
        return ending if boxes.counts["pending"] else status, boxes

    def _ceiling(self) -> float:
        """Relaxing equations lowers the optimum, so the gap is added to reach the exact one's."""
        best, options = self._minimum.upper, self._options
        if options["rigor"] or not any(c._is_equation for c, _ in self._model._constraints):
            return best
        gap: float = max(options["abs_eps"], options["rel_eps"] * abs(best))
        return best + gap

    def _progress(self) -> Progress:
        low, high = self._minimum.lower, self._minimum.upper
        if self._model._sense == "maximize":
            low, high = -high, -low
        return Progress(low + 0.0, high + 0.0, *self._budget.progress())
