from collections.abc import Sequence

from ibbpy._core.interval.interval import Interval
from ibbpy._core.tape.evaluator import Evaluator

class Jacobian(Evaluator):
    def gradients(self, intervals: Sequence[Interval]) -> list[dict[int, Interval]]: ...
