"""NumPy arrays of expressions. This module, and so NumPy, is imported on first use."""

import math
import operator
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ibbpy._core.interval.operations import Op
from ibbpy.errors import ModelError
from ibbpy.model import functions
from ibbpy.model.expression import NUMPY_FUNCTIONS, as_expression, is_scalar

_OPERATIONS = NUMPY_FUNCTIONS | {
    "add": Op.ADD, "subtract": Op.SUB, "multiply": Op.MUL, "divide": Op.DIV, "negative": Op.NEG,
    "power": Op.POW, "float_power": Op.POW, "absolute": Op.ABS, "fabs": Op.ABS, "sign": Op.SIGN,
    "floor": Op.FLOOR, "ceil": Op.CEIL, "minimum": Op.MIN, "maximum": Op.MAX,
}  # fmt: skip


def _on_expression(function: Callable[..., Any]) -> Callable[..., Any]:
    return lambda first, *others: function(as_expression(first), *others)


UFUNCS: dict[str, Callable[..., Any]] = {
    **{name: partial(functions.call, op) for name, op in _OPERATIONS.items()},
    "less_equal": _on_expression(operator.le),
    "greater_equal": _on_expression(operator.ge),
    "equal": _on_expression(operator.eq),
    "less": _on_expression(operator.lt),
    "greater": _on_expression(operator.gt),
    "not_equal": _on_expression(operator.ne),
    "positive": as_expression,
    "conjugate": as_expression,
    "square": functions.sqr,
    "cbrt": lambda x: functions.root(x, 3),
    "reciprocal": lambda x: 1 / as_expression(x),
    "hypot": lambda x, y: functions.sqrt(functions.sqr(x) + functions.sqr(y)),
    "exp2": lambda x: 2 ** as_expression(x),
    "expm1": lambda x: functions.exp(x) - 1,
    "log1p": lambda x: functions.log(as_expression(x) + 1),
    "log2": lambda x: functions.log(x) / functions.log(2),
    "log10": lambda x: functions.log(x) / functions.log(10),
}


class ExprArray(np.ndarray[Any, Any]):
    """An array of expressions, whose comparisons give arrays of constraints."""

    __array_priority__ = 1.0

    def __array_ufunc__(self, ufunc: Any, method: Any, *inputs: Any, **options: Any) -> Any:
        return apply_ufunc(ufunc, method, inputs, options)

    def __bool__(self) -> bool:
        # The first entry raises the error that explains a chained comparison.
        return all(self.flat)


def _plain(value: Any) -> Any:
    """An array of objects that NumPy will not hand back to __array_ufunc__."""
    return np.asarray(value, dtype=object)


def _wrapped(result: Any) -> Any:
    if not isinstance(result, np.ndarray):
        return result
    return result.view(ExprArray) if result.ndim else result.item()


def _is_traced(value: Any) -> bool:
    """Whether it is from ibbpy.model.tracing, whose values wrap expressions and stay wrapped."""
    return hasattr(type(value), "_elementwise")


def elementwise(function: Callable[..., Any], *operands: Any) -> Any:
    arrays = [_plain(operand) for operand in operands]
    for array in arrays:
        for item in array.flat:
            if _is_traced(item):
                return item._elementwise(function, *operands)
            if not is_scalar(item):
                raise ModelError(f"expected an expression or a number, got {type(item).__name__}")
    return _wrapped(np.frompyfunc(function, len(arrays), 1)(*arrays))


def apply_ufunc(ufunc: Any, method: str, inputs: tuple[Any, ...], options: dict[str, Any]) -> Any:
    if any(map(_is_traced, inputs)):
        return NotImplemented
    name = ufunc.__name__
    if name in UFUNCS:
        # Sums and products keep their identity, so that they work over no elements too.
        identity = {"identity": ufunc.identity} if name in ("add", "multiply") else {}
        ufunc = np.frompyfunc(UFUNCS[name], ufunc.nin, 1, **identity)
    elif name != "matmul":
        raise TypeError(f"np.{name} is not an operation that a model can hold")
    if "out" in options:
        if any(array.dtype != object for array in options["out"]):
            raise TypeError("an array of numbers cannot hold expressions: write a = a + x")
        options["out"] = tuple(map(_plain, options["out"]))
    # Rounding outward overflows and underflows on purpose; NumPy would warn about it.
    with np.errstate(all="ignore"):
        return _wrapped(getattr(ufunc, method)(*map(_plain, inputs), **options))


def size_of(shape: Any) -> int:
    """Without making the array. It is 0 for a shape that is not valid, which is refused later."""
    try:
        lengths = list(map(operator.index, shape if np.iterable(shape) else [shape]))
    except TypeError:
        return 0
    return math.prod(lengths) if min(lengths, default=0) >= 0 else 0


def build_array(
    shape: Any, make: Callable[[tuple[int, ...], Any, Any], Any], lower: Any, upper: Any
) -> Any:
    """An array of make(index, lower, upper), with the bounds broadcast to its shape."""
    try:
        array = np.empty(shape, dtype=object)
        lowers, uppers = (np.broadcast_to(_plain(bound), array.shape) for bound in (lower, upper))
    except (TypeError, ValueError, MemoryError):
        raise ModelError(f"the shape {shape!r} is not valid, or the bounds do not fit it") from None
    for index in np.ndindex(array.shape):
        array[index] = make(index, lowers[index], uppers[index])
    return _wrapped(array)
