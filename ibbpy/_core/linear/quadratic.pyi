from collections.abc import Sequence

from ibbpy._core.tape.tape import Tape
from ibbpy._core.worker.worker import Worker

class QuadraticProgram:
    def __init__(
        self, worker: Worker, column_count: int, rows: Sequence[Sequence[int]]
    ) -> None: ...
    @staticmethod
    def for_tape(worker: Worker, tape: Tape) -> QuadraticProgram: ...
    def minimize(
        self,
        factor: Sequence[Sequence[float]],
        cost: Sequence[float],
        rows: Sequence[Sequence[float]],
        lower: Sequence[float],
        upper: Sequence[float],
    ) -> tuple[list[float], list[float]] | None: ...
