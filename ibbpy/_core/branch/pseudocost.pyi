from ibbpy._core.branch.bisector import Bisector
from ibbpy._core.worker.worker import Worker

class Pseudocost(Bisector):
    def __init__(self, worker: Worker, of: list[Bisector], period: int) -> None: ...
