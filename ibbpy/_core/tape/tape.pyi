from ibbpy._core.interval.interval import Interval
from ibbpy._core.interval.operations import Op

class Tape:
    def __init__(
        self,
        bounds: list[tuple[Interval, Interval]],
        steps: list[tuple[Op, tuple[int, ...], tuple[Interval, ...], Interval]],
        constraints: list[tuple[int, Interval, Interval]],
        objective: int,
    ) -> None: ...
    @property
    def variable_count(self) -> int: ...
    @property
    def constraint_count(self) -> int: ...
    @property
    def box_size(self) -> int: ...
    @property
    def box(self) -> list[Interval]: ...
    @property
    def step_count(self) -> int: ...
