from collections.abc import Sequence

from ibbpy._core.interval.interval import Interval
from ibbpy._core.interval.operations import Regularity
from ibbpy._core.tape.tape import Tape

class Evaluator:
    def __init__(self, tape: Tape) -> None: ...
    def enclose(self, row: int, intervals: Sequence[Interval]) -> tuple[Interval, Regularity]: ...
