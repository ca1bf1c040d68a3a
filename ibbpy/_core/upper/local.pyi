from ibbpy._core.upper.finder import Finder
from ibbpy._core.worker.worker import Worker

class Local(Finder):
    def __init__(
        self, worker: Worker, starts: int, iterations: int, steps: int, patience: int, early: bool
    ) -> None: ...
