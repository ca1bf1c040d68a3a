"""Minibex values: a scalar is an expression, and anything larger is a Matrix."""

import math
from functools import partial, reduce
from itertools import product
from typing import NamedTuple

from ibbpy._core.interval.operations import Op
from ibbpy.errors import ModelError
from ibbpy.model.expression import Expr, apply

Shape = tuple[int, ...]


class Matrix(NamedTuple):
    """Entries by rows. The shape is (rows, columns), or (count, rows, columns) for an array."""

    shape: Shape
    entries: list[Expr]


Value = Expr | Matrix


def make(shape: Shape, entries: list[Expr]) -> Value:
    return entries[0] if len(entries) == 1 else Matrix(shape, entries)


def as_matrix(value: Value) -> Matrix:
    return value if isinstance(value, Matrix) else Matrix((1, 1), [value])


def describe(shape: Shape) -> str:
    return "a scalar" if math.prod(shape) == 1 else f"a {'x'.join(map(str, shape))} matrix"


def scalar(value: Value) -> Expr:
    if isinstance(value, Matrix):
        raise ModelError(f"expected a scalar, found {describe(value.shape)}")
    return value


def fitted(value: Value, shape: Shape) -> list[Expr]:
    """The entries of a value for the given shape. A scalar stands for each of them."""
    if not isinstance(value, Matrix):
        return [value] * math.prod(shape)
    if value.shape != shape:
        raise ModelError(f"expected {describe(shape)}, found {describe(value.shape)}")
    return value.entries


def paired(left: Value, right: Value) -> tuple[Shape, list[tuple[Expr, Expr]]]:
    shape = as_matrix(left if isinstance(left, Matrix) else right).shape
    return shape, list(zip(fitted(left, shape), fitted(right, shape), strict=True))


def entrywise(op: Op, left: Value, right: Value) -> Value:
    if isinstance(left, Expr) and isinstance(right, Expr):
        return apply(op, left, right)
    shape, pairs = paired(left, right)
    return make(shape, [apply(op, a, b) for a, b in pairs])


def add(op: Op, left: Value, right: Value) -> Value:
    if isinstance(left, Matrix) != isinstance(right, Matrix):
        raise ModelError("cannot add or subtract a scalar and a vector or matrix")
    return entrywise(op, left, right)


def multiply(left: Value, right: Value) -> Value:
    if isinstance(left, Expr) or isinstance(right, Expr):
        return entrywise(Op.MUL, left, right)
    if len(left.shape) != 2 or left.shape[1:] != right.shape[:-1]:
        raise ModelError(f"cannot multiply {describe(left.shape)} by {describe(right.shape)}")
    (rows, inner), columns = left.shape, right.shape[1]
    entries = [
        total([left.entries[i * inner + k] * right.entries[k * columns + j] for k in range(inner)])
        for i, j in product(range(rows), range(columns))
    ]
    return make((rows, columns), entries)


def total(terms: list[Expr]) -> Expr:
    return reduce(partial(apply, Op.ADD), terms)


def transpose(value: Value) -> Value:
    shape, entries = as_matrix(value)
    if len(shape) != 2:
        raise ModelError("cannot transpose an array of matrices")
    rows, columns = shape
    return make((columns, rows), [e for j in range(columns) for e in entries[j::columns]])


def stack(values: list[Value]) -> Value:
    """(a; b): rows under one another, or an array if each is a whole matrix."""
    shapes = [as_matrix(value).shape for value in values]
    entries = [entry for value in values for entry in as_matrix(value).entries]
    if any(len(shape) != 2 or shape[1] != shapes[0][1] for shape in shapes):
        raise ModelError("the parts of this vector or matrix differ in size")
    if len(set(shapes)) == 1 and min(shapes[0]) > 1:
        return Matrix((len(values), *shapes[0]), entries)
    return Matrix((sum(shape[0] for shape in shapes), shapes[0][1]), entries)


def side_by_side(values: list[Value]) -> Value:
    """(a, b): columns next to one another."""
    columns = as_matrix(stack([transpose(value) for value in values]))
    height = columns.shape[-1]
    return transpose(Matrix((len(columns.entries) // height, height), columns.entries))


def select(value: Value, indices: list[int | range | None]) -> Value:
    """Indices count from 1, and None is a whole axis. One index picks an entry or a row."""
    shape, entries = as_matrix(value)
    if len(indices) > len(shape):
        raise ModelError(f"{describe(shape)} cannot take {len(indices)} indices")
    if len(indices) == 1 and len(shape) == 2 and shape[0] == 1:
        indices = [1, *indices]
    axes = []
    for size, index in zip(shape, indices + [None] * len(shape), strict=False):
        axis = range(1, size + 1) if index is None else index
        axis = range(axis, axis + 1) if isinstance(axis, int) else axis
        if not axis:
            raise ModelError(f"the range {axis.start}:{axis.stop - 1} is empty")
        if axis[0] < 1 or axis[-1] > size:
            wrong = axis[0] if axis[0] < 1 else axis[-1]
            raise ModelError(f"the index {wrong} is outside the range 1 to {size}")
        axes.append(axis)
    positions = [0]
    for size, axis in zip(shape, axes, strict=True):
        positions = [position * size + i - 1 for position in positions for i in axis]
    selected = tuple(map(len, axes))
    return make(
        selected[1:] if selected[:-2] == (1,) else selected, [entries[p] for p in positions]
    )
