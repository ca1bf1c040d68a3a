"""What a study needs from another solver."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from ibbpy.errors import ModelError, OptionError
from ibbpy.model.constants import Inexact, Number, neighbours
from ibbpy.model.expression import Expr, Variable
from ibbpy.model.model import Model
from ibbpy.study.expressions import in_order
from ibbpy.study.records import Row

T = TypeVar("T")

# A run that passed over one of these would do more work than the others were asked for.
_BINDING_LIMITS = ("node_limit", "solution_limit")


class Unsupported(Exception):
    """The model has something that the peer lacks. The text names it."""


class Problem(NamedTuple):
    model: Model
    path: Path | None
    warnings: list[str]  # where another reader may take its text to mean something else

    @property
    def job(self) -> str:
        return "solve" if self.model._objective is None else "optimize"

    @property
    def equations(self) -> int:
        return sum(constraint._is_equation for constraint, _ in self.model._constraints)


class Peer(NamedTuple):
    job: str
    version: Callable[[], str]  # raises OptionError if the peer is not installed
    solve: Callable[[Problem, dict[str, Any]], Row]
    options: tuple[str, ...]
    is_rigorous: bool

    def select(self, name: str, options: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
        """The options that it takes. Of the others, only the study's defaults may go unheeded."""
        for key in sorted(own.keys() - {"solver", *self.options, *_BINDING_LIMITS}):
            if key != "rigor" or own[key]:
                raise OptionError(f"{name} has no option {key!r}: only {', '.join(self.options)}")
        for key in _BINDING_LIMITS:
            if options.get(key) is not None and key not in self.options:
                limit = key.replace("_", " ")
                raise OptionError(f"{name} cannot stop at a {limit}; give it {key} = inf")
        return {key: options[key] for key in self.options if key in options}


def translate(
    model: Model, variables: list[T], step: Callable[[Expr, list[T]], T]
) -> tuple[T | None, list[T]]:
    """Any objective and the constraints' bodies, built by `step` from translated operands."""
    done = dict(zip(map(id, model.variables), variables, strict=True))
    for expr in in_order(model)[len(variables) :]:
        if isinstance(expr, Variable):
            raise ModelError(f"the variable {expr.name!r} belongs to another model")
        done[id(expr)] = step(expr, [done[id(operand)] for operand in expr._operands])
    bodies = [done[id(constraint._body)] for constraint, _ in model._constraints]
    return done.get(id(model._objective)), bodies


def nearest_double(number: Number) -> float:
    low, high = neighbours(number)
    if isinstance(number, Inexact) and number.ends:
        raise Unsupported(f"the interval constant [{low:g}, {high:g}]")
    if not high - low < float("inf"):
        raise Unsupported("a constant beyond the range of doubles")
    return low + (high - low) / 2 if isinstance(number, Inexact) else float(number)
