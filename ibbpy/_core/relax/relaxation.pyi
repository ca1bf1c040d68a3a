from collections.abc import Sequence

from ibbpy._core.interval.interval import Interval
from ibbpy._core.worker.component import Component

class Relaxation(Component):
    def apply(
        self, intervals: Sequence[Interval]
    ) -> list[tuple[dict[int, Interval], Interval]] | None: ...
