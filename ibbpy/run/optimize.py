"""Global optimisation: from a model and options to a result."""

import math
import time
from collections.abc import Callable
from typing import Any

from ibbpy._core.contract.contractor import Sequence
from ibbpy._core.search.optimizer import Optimizer
from ibbpy._core.worker.incumbent import Incumbent
from ibbpy._core.worker.worker import Worker
from ibbpy.errors import ModelError
from ibbpy.model.lowering import lower
from ibbpy.model.model import Model
from ibbpy.run.options import resolve
from ibbpy.run.result import Progress, Result
from ibbpy.strategies.registry import Assembly, as_option


def optimize(model: Model, **options: Any) -> Result:
    """Finds the global optimum, and proves bounds on it.

    The options are rel_eps, abs_eps, eps_h, time_limit, node_limit, memory_limit, threads, seed,
    preset, contractors, bisector, selector, finders, and config (a TOML file that holds others).
    Ctrl-C ends the search, and the result so far is returned with the status "interrupted".
    """
    return Optimization(model, resolve(options)).run()


def _check(model: Model) -> None:
    if not isinstance(model, Model):
        raise ModelError(f"expected a Model, got {type(model).__name__}; ib.read loads a file")
    if model._objective is None:
        raise ModelError("the model has no objective to minimize or maximize")
    if integers := [variable.name for variable in model.variables if variable.integer]:
        names = ", ".join(integers[:5]) + (", ..." if len(integers) > 5 else "")
        raise ModelError(f"this version cannot solve models with integer variables: {names}")


def _or_infinity(limit: float | None) -> float:
    return math.inf if limit is None else limit


class Optimization:
    """One search, built and ready to run."""

    def __init__(self, model: Model, options: dict[str, Any]) -> None:
        _check(model)
        self._started = time.perf_counter()
        self._model, self._options = model, options
        self._is_maximum = model._sense == "maximize"
        tape = lower(model, options["eps_h"])
        self._incumbent = Incumbent(tape.variable_count, options["abs_eps"], options["rel_eps"])
        self._worker = Worker(tape, self._incumbent, options["seed"])
        self._assembly = Assembly(self._worker)
        build = self._assembly.build
        self._search = Optimizer(
            self._worker,
            Sequence(self._worker, [build(choice) for choice in options["contractors"]]),
            build(options["bisector"]),
            build(options["selector"]),
            [build(choice) for choice in options["finders"]],
        )

    def run(self, report: Callable[[Progress], None] | None = None) -> Result:
        options = self._options
        status = self._search.run(
            _or_infinity(options["time_limit"]) - (time.perf_counter() - self._started),
            _or_infinity(options["node_limit"]),
            _or_infinity(options["memory_limit"]) * 2**20,
            None if report is None else lambda: report(self._progress()),
        )
        progress = self._progress()
        has_point = self._incumbent.value < math.inf
        has_equations = any(constraint._is_equation for constraint, _ in self._model._constraints)
        return Result(
            status,
            progress,
            self._model.variables,
            point=[value + 0.0 for value in self._incumbent.point] if has_point else None,
            fun=(progress.lower if self._is_maximum else progress.upper) if has_point else None,
            eps_h=options["eps_h"] if has_equations else None,
            stats=self._assembly.statistics() | {"lp": self._worker.lp_counters},
            options={name: as_option(value) for name, value in options.items()},
        )

    def _progress(self) -> Progress:
        low, high = self._search.lower, self._incumbent.value
        if self._is_maximum:
            low, high = -high, -low
        elapsed = time.perf_counter() - self._started
        return Progress(low + 0.0, high + 0.0, self._search.nodes, self._search.open_nodes, elapsed)
