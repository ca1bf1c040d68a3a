from collections.abc import Callable

from ibbpy._core.branch.bisector import Bisector
from ibbpy._core.contract.contractor import Contractor
from ibbpy._core.search.selector import Selector
from ibbpy._core.worker.worker import Worker

class Search:
    def __init__(
        self, worker: Worker, contractor: Contractor, bisector: Bisector, selector: Selector
    ) -> None: ...
    def join(self, leader: Search) -> None: ...
    def assist(self) -> None: ...
    def run(
        self,
        seconds: float,
        node_limit: float,
        memory_bytes: float,
        on_poll: Callable[[], None] | None = None,
    ) -> str: ...
    @property
    def nodes(self) -> int: ...
    @property
    def open_nodes(self) -> int: ...
