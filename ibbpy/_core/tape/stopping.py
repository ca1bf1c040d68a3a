"""How Python code that prepares a search learns that it must stop.

A run sets a check for its own thread, which raises once the time is up. Each loop over a model
calls it, as the loops of the search call `Worker.should_stop`. Calling it from compiled code also
lets a Ctrl-C through.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")
_check: ContextVar[Callable[[], None]] = ContextVar("check", default=lambda: None)


class OutOfTime(Exception):
    pass


@contextmanager
def checked_by(check: Callable[[], None]) -> Iterator[None]:
    token = _check.set(check)
    try:
        yield
    finally:
        _check.reset(token)


def check_stop() -> None:
    _check.get()()


def watched(items: Iterable[T]) -> Iterator[T]:
    """The items, with a check before each."""
    check = _check.get()
    for item in items:
        check()
        yield item


def drained(stack: list[T]) -> Iterator[T]:
    """Pops the items, with a check before each. The stack may grow meanwhile."""
    check = _check.get()
    while stack:
        check()
        yield stack.pop()
