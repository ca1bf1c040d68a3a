from ibbpy._core.contract.contractor import Contractor
from ibbpy._core.worker.worker import Worker

class HansenSengupta(Contractor):
    def __init__(self, worker: Worker, ratio: float, sparse: bool = False) -> None: ...

class Krawczyk(HansenSengupta): ...
