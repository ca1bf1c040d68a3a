from collections.abc import Sequence

from ibbpy._core.interval.interval import Interval

class Cholesky:
    def __init__(self, n: int) -> None: ...
    def enclose(
        self,
        form: Sequence[float | Interval],
        factor: Sequence[float],
        intervals: Sequence[float | Interval],
        at: Sequence[float],
        radius: float,
    ) -> tuple[Interval, Interval, list[Interval], list[Interval]]: ...
