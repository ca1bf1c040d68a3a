"""Recursion without the call stack: real models nest far deeper than Python allows."""

from collections.abc import Generator
from typing import Any, TypeVar

T = TypeVar("T")
# A recursive function written as a generator: `value = yield f(x)` stands for `value = f(x)`.
Recursive = Generator[Any, Any, T]


def run(call: Recursive[T]) -> T:
    stack = [call]
    value: Any = None
    while stack:
        try:
            stack.append(stack[-1].send(value))
            value = None
        except StopIteration as finished:
            stack.pop()
            value = finished.value
    result: T = value
    return result
