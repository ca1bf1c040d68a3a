"""The names that a part of a Minibex file can see. No step costs more as loops nest deeper."""

from collections.abc import Iterator
from typing import NamedTuple

from ibbpy.formats.minibex.matrices import Value
from ibbpy.formats.minibex.syntax import Function


class Closure(NamedTuple):
    function: Function
    horizon: int  # how many constants and functions came before it


Meaning = Value | Closure


class Scope:
    def __init__(self) -> None:
        self._names: dict[str, Meaning] = {}
        self._hidden: list[tuple[str, Meaning | None]] = []  # what each definition replaced
        self._shared: dict[str, tuple[int, Meaning]] = {}  # constants and functions, numbered
        self.horizon = 0  # how many of those are in sight

    def get(self, name: str) -> Meaning | None:
        if name in self._names:
            return self._names[name]
        number, meaning = self._shared.get(name, (0, None))
        return meaning if number < self.horizon else None

    def __contains__(self, name: str) -> bool:
        return self.get(name) is not None

    def __iter__(self) -> Iterator[str]:
        return (name for name in [*self._names, *self._shared] if name in self)

    def define(self, name: str, meaning: Meaning) -> None:
        self._hidden.append((name, self._names.get(name)))
        self._names[name] = meaning

    def share(self, name: str, meaning: Meaning) -> None:
        """Defines a name that later functions see too."""
        self._shared[name] = self.horizon, meaning
        self.horizon += 1

    def mark(self) -> int:
        return len(self._hidden)

    def forget_since(self, mark: int) -> None:
        while len(self._hidden) > mark:
            name, meaning = self._hidden.pop()
            if meaning is None:
                del self._names[name]
            else:
                self._names[name] = meaning

    def inside(self, closure: Closure) -> "Scope":
        """What the body of a function starts with."""
        inner = Scope()
        inner._shared, inner.horizon = self._shared, closure.horizon
        return inner
