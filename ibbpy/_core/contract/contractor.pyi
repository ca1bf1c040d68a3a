from ibbpy._core.interval.interval import Interval
from ibbpy._core.worker.component import Component
from ibbpy._core.worker.worker import Worker

class Contractor(Component):
    def apply(self, intervals: list[Interval]) -> list[Interval] | None: ...

class Sequence(Contractor):
    def __init__(self, worker: Worker, of: list[Contractor]) -> None: ...

class Fixpoint(Sequence):
    def __init__(self, worker: Worker, of: list[Contractor], ratio: float) -> None: ...
