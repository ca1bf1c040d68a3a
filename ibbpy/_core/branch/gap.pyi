from ibbpy._core.branch.bisector import Bisector
from ibbpy._core.worker.worker import Worker

class RelaxationGap(Bisector):
    def __init__(self, worker: Worker, fallback: Bisector) -> None: ...
