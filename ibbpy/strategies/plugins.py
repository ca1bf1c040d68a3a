"""Base classes for components written in Python, with the checks on what they return."""

from __future__ import annotations

import math
import operator
from abc import ABC, abstractmethod
from collections.abc import Callable
from numbers import Real
from typing import TYPE_CHECKING, Any, ClassVar

from ibbpy._core.interval.interval import Interval
from ibbpy._core.search import adapter
from ibbpy._core.worker.component import Component
from ibbpy._core.worker.worker import Worker
from ibbpy.errors import PluginError

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class Node:
    """A copy of one box of the search.

    `lower` and `upper` are arrays in the order of the model's variables. `objective` encloses the
    values still sought there, of the function being minimised: for a maximum, its negative.
    """

    def __init__(self, box: list[Interval], depth: int) -> None:
        import numpy as np

        self.lower: NDArray[np.float64] = np.array([x.lo for x in box[:-1]])
        self.upper: NDArray[np.float64] = np.array([x.hi for x in box[:-1]])
        self.objective = box[-1]
        self.depth = depth


class Plugin(ABC):
    """A new instance is made for each run, with the parameters of its table as keywords."""

    _adapter: ClassVar[Callable[[Worker, Callable[[list[Interval], int], Any]], Component]]

    def _adapt(self, worker: Worker) -> Component:
        count = worker.tape.variable_count
        return type(self)._adapter(worker, lambda box, depth: self._reply(Node(box, depth), count))

    @abstractmethod
    def _reply(self, node: Node, count: int) -> Any:
        """Asks the user's method, and puts its reply in the form that the adapter takes."""

    def _error(self, expected: str, reply: object) -> PluginError:
        return PluginError(f"{type(self).__name__} must return {expected}, not {reply!r:.200}")

    def _array(
        self, reply: Any, expected: str, *shape: int | None, allow_nan: bool = False
    ) -> NDArray[np.float64]:
        """The reply as floats, in the given shape. None stands for any length."""
        import numpy as np

        try:
            array = np.array(reply, dtype=float, ndmin=len(shape))
        except (TypeError, ValueError):
            raise self._error(expected, reply) from None
        fits = array.ndim == len(shape) and all(
            wanted in (None, size) for wanted, size in zip(shape, array.shape, strict=True)
        )
        if not fits or (np.isnan(array).any() and not allow_nan):
            raise self._error(expected, reply)
        return array


class Contractor(Plugin):
    """Shrinks a box. It is trusted: the answer is proved only if it loses no feasible point."""

    EMPTY: ClassVar[object] = object()
    _adapter = adapter.PythonContractor

    @abstractmethod
    def contract(self, node: Node) -> Any:
        """An (n, 2) array of lower and upper bounds, or `self.EMPTY` to discard the box."""

    def _reply(self, node: Node, count: int) -> Any:
        reply = self.contract(node)
        if reply is self.EMPTY:
            return True
        return self._array(reply, f"a ({count}, 2) array of bounds or self.EMPTY", count, 2).tolist()


class Relaxation(Plugin):
    """Gives rows to `polytope-hull`. It is trusted: every feasible point must satisfy them."""

    _adapter = adapter.PythonRelaxation

    @abstractmethod
    def relax(self, node: Node) -> Any:
        """A pair (A, b) that stands for A x <= b, or None for no rows."""

    def _reply(self, node: Node, count: int) -> Any:
        reply = self.relax(node)
        if reply is None:
            return []
        expected = f"None or a pair (A, b), with {count} columns in A and a number in b per row"
        if not (isinstance(reply, tuple | list) and len(reply) == 2):
            raise self._error(expected, reply)
        matrix = self._array(reply[0], expected, None, count)
        bounds = self._array(reply[1], expected, len(matrix))
        return [
            (row.nonzero()[0].tolist(), row[row != 0].tolist(), bound)
            for row, bound in zip(matrix, bounds.tolist(), strict=True)
        ]


class Bisector(Plugin):
    """Chooses the variable to split. If that one is too narrow, the widest is split instead."""

    _adapter = adapter.PythonBisector

    @abstractmethod
    def choose(self, node: Node) -> int:
        """The index of a variable."""

    def _reply(self, node: Node, count: int) -> Any:
        reply = self.choose(node)
        if not hasattr(reply, "__index__") or not 0 <= operator.index(reply) < count:
            raise self._error(f"an integer from 0 to {count - 1}", reply)
        return operator.index(reply)


class Selector(Plugin):
    """Orders the open nodes."""

    _adapter = adapter.PythonSelector

    @abstractmethod
    def priority(self, node: Node) -> float:
        """The node with the smallest priority is split next; ties go to the smaller bound."""

    def _reply(self, node: Node, count: int) -> Any:
        reply: object = self.priority(node)
        if not isinstance(reply, Real) or math.isnan(reply):
            raise self._error("a number", reply)
        return float(reply)


class Finder(Plugin):
    """Proposes points. Each is checked in interval arithmetic, so any guess is safe."""

    _adapter = adapter.PythonFinder

    @abstractmethod
    def propose(self, node: Node) -> Any:
        """A point, an array with one point per row, or None."""

    def _reply(self, node: Node, count: int) -> Any:
        reply = self.propose(node)
        if reply is None:
            return []
        expected = f"None or points of {count} coordinates"
        return self._array(reply, expected, None, count, allow_nan=True).tolist()
