"""Solving a system: from a model and options to the boxes that cover its solutions."""

import copy
import warnings
from collections.abc import Callable
from typing import Any

from ibbpy._core.interval.interval import Interval
from ibbpy._core.search.solver import Solver
from ibbpy.errors import ModelWarning, OptionError
from ibbpy.model.expression import Constant
from ibbpy.model.model import Model
from ibbpy.run.boxes import Box, all_pending, box_of, collect
from ibbpy.run.columns import Columns
from ibbpy.run.options import resolve
from ibbpy.run.setup import (
    EARLY_STOPS,
    Budget,
    Setup,
    added_up,
    as_team,
    check_model,
    or_infinity,
    status_after,
    tape_for,
)
from ibbpy.run.solve_result import SolveProgress, SolveResult

OnSolution = Callable[[Box], object]


def solve(model: Model, *, on_solution: OnSolution | None = None, **options: Any) -> SolveResult:
    """Finds every solution of the constraints, and proves what it can about each.

    `on_solution` receives each solution box and inner box as it is found, and stops the search by
    returning True. The options are eps_x, max_width, solution_limit, time_limit, node_limit,
    memory_limit, threads, seed, preset, contractors, bisector, selector, presolve, and config (a
    TOML file that holds others).
    Ctrl-C ends the search, and the result so far is returned with the status "interrupted".
    """
    if not (on_solution is None or callable(on_solution)):
        raise OptionError(f"on_solution: expected a function of one box, got {on_solution!r}")
    return run(model, resolve(options, "solve"), on_solution=on_solution)


def run(
    model: Model,
    options: dict[str, Any],
    report: Callable[[SolveProgress], None] | None = None,
    on_solution: OnSolution | None = None,
) -> SolveResult:
    """Solves with resolved options. `report` is called about 20 times a second."""
    check_model(model)
    budget, columns = Budget(options), Columns(model)

    def announce(kind: str, sides: list[Interval], marks: bytes) -> bool:
        return on_solution is not None and _is_true(
            on_solution(box_of(columns, kind, sides, marks))
        )

    try:
        setup = Setup(tape_for(_without_objective(model), options, budget), options)
        solvers = [
            Solver(
                *kit[:3],
                setup.selector,
                options["eps_x"],
                or_infinity(options["max_width"]),
                [variable._is_fixed for variable in model.variables],
                or_infinity(options["solution_limit"]),
                None if on_solution is None else announce,
            )
            for kit in setup.kits
        ]
    except EARLY_STOPS as stop:
        nothing = SolveProgress(0, *budget.progress())
        return SolveResult(status_after(stop), nothing, all_pending(columns), options, stats={})
    solver = as_team(solvers)

    def progress() -> SolveProgress:
        return SolveProgress(solver.found, *budget.progress())

    status = budget.run(solver, None if report is None else lambda: report(progress()))
    boxes = collect(columns, solver.boxes())
    proofs = added_up({"existence": member.isolator.counters()} for member in solvers)
    return SolveResult(status, progress(), boxes, options, setup.statistics() | proofs)


def _is_true(reply: object) -> bool:
    """Only a truth value stops a search, and not the count that `file.write` happens to return."""
    return type(reply).__name__ in ("bool", "bool_") and bool(reply)


def _without_objective(model: Model) -> Model:
    if not isinstance(model._objective, Constant | None):
        warnings.warn("solve ignores the model's objective", ModelWarning, stacklevel=4)
    system = copy.copy(model)
    system._objective = system._sense = None
    return system
