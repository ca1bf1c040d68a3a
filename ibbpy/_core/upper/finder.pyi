from collections.abc import Sequence

from ibbpy._core.interval.interval import Interval
from ibbpy._core.worker.component import Component

class Finder(Component):
    def apply(self, intervals: Sequence[Interval]) -> None: ...

class Midpoint(Finder): ...
