from ibbpy._core.contract.contractor import Contractor
from ibbpy._core.worker.worker import Worker

class ThreeBCid(Contractor):
    def __init__(self, worker: Worker, of: list[Contractor], slices: int) -> None: ...

class Acid(ThreeBCid):
    def __init__(self, worker: Worker, of: list[Contractor], slices: int, ratio: float) -> None: ...
