from collections.abc import Sequence

from ibbpy._core.worker.component import Component
from ibbpy._core.worker.worker import Worker

class Isolator(Component):
    def __init__(self, worker: Worker, is_fixed: Sequence[bool]) -> None: ...
