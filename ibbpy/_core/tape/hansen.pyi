from collections.abc import Sequence

from ibbpy._core.interval.interval import Interval
from ibbpy._core.tape.evaluator import Evaluator

class HansenMatrix(Evaluator):
    def rows(
        self, centre: Sequence[Interval], intervals: Sequence[Interval]
    ) -> list[dict[int, Interval]]: ...
