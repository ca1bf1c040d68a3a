from ibbpy._core.contract.contractor import Contractor
from ibbpy._core.worker.worker import Worker

class OuterApproximation(Contractor):
    def __init__(self, worker: Worker, rounds: int, ratio: float, generosity: float) -> None: ...
