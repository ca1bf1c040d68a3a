"""What an optimisation proved."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from ibbpy.model.model import Model
from ibbpy.run.boxes import Boxes
from ibbpy.run.columns import Columns
from ibbpy.run.digits import format_bounds
from ibbpy.strategies.registry import as_option

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_MESSAGES = {
    "optimal": "The optimum is proved to lie between the bounds.",
    "infeasible": "It is proved that no point satisfies the constraints.",
    "unbounded": "A feasible point has an objective beyond 1e300.",
    "undecided": "Boxes too small to split keep the gap open; the bounds are valid.",
    "time_limit": "The time limit was reached; the bounds are valid.",
    "node_limit": "The node limit was reached; the bounds are valid.",
    "memory_limit": "The memory limit was reached; the bounds are valid.",
    "interrupted": "The run was interrupted; the bounds are valid.",
}


class Progress(NamedTuple):
    lower: float
    upper: float
    nodes: int
    open_nodes: int
    time: float


def _equation_note(options: dict[str, Any], has_point: bool) -> str:
    if options["rigor"] and has_point:
        return " Equations are exact: x is the centre of a box proved to hold a feasible point."
    if options["rigor"] or not options["eps_h"]:
        return ""
    return f" Each equation h = 0 was read as abs(h) <= {options['eps_h']:g}."


class Result:
    """The optimum lies in [lower, upper], whatever the status, and when maximising too.

    `x` is a point proved feasible, or None, and `fun` is the bound that it proves. Under `rigor`
    it is the centre of a box proved to hold such a point. `result[v]` is the value at `x` of a
    variable, of an array of variables, or of a variable's name. With `all_minimizers`, `boxes`
    covers every point where the optimum is reached; otherwise it is None.
    """

    def __init__(
        self,
        status: str,
        progress: Progress,
        model: Model,
        options: dict[str, Any],
        point: list[float] | None,
        stats: dict[str, dict[str, float]],
        boxes: Boxes | None = None,
    ) -> None:
        self.status, self.success, self.message = status, status == "optimal", _MESSAGES[status]
        self.lower, self.upper = progress.lower, progress.upper
        self.nodes, self.time, self.stats = progress.nodes, progress.time, stats
        self.options = {name: as_option(value) for name, value in options.items()}
        if any(constraint._is_equation for constraint, _ in model._constraints):
            self.message += _equation_note(options, point is not None)
        self._variables = dict(model._variables)
        self._columns = Columns(model)
        self.boxes = boxes
        self._point: dict[str, float] | None = None
        self.fun: float | None = None
        if point is not None:
            self._point = {name: x + 0.0 for name, x in zip(self._variables, point, strict=True)}
            self.fun = self.lower if model._sense == "maximize" else self.upper

    @cached_property
    def x(self) -> NDArray[np.float64] | None:
        import numpy as np

        return None if self._point is None else np.array(list(self._point.values()))

    def __getitem__(self, key: Any) -> Any:
        if self._point is None:
            raise LookupError(f"no feasible point was found: the status is {self.status!r}")
        return self._columns.pick(self.x, key)

    def __repr__(self) -> str:
        bounds = format_bounds(self.lower, self.upper)
        return (
            f"<Result: {self.status}, optimum in {bounds}, {self.nodes} nodes, {self.time:.3g} s>"
        )
