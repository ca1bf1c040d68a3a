"""The open nodes, and the choice of the next one (Neveu, Trombettoni and Araya, 2016)."""

from libc.math cimport INFINITY

from ibbpy._core.search.storage cimport BY_BOUND, NodeHeap, NodePool
from ibbpy._core.support cimport now
from ibbpy._core.worker.component cimport Component
from ibbpy._core.worker.node cimport Node
from ibbpy._core.worker.worker cimport Worker


cdef class Selector(Component):
    """Holds every open node in order of bound, whichever order it serves them in."""

    def __init__(self, Worker worker):
        super().__init__(worker)
        self.by_bound = NodeHeap(BY_BOUND)

    cdef double priority(self, const Node* node) noexcept nogil:
        """The key in `by_priority`: the smallest is served first."""
        return node.bound

    cdef bint reserve(self, int extra) noexcept nogil:
        return self.by_bound.reserve(extra) and (
            self.by_priority is None or self.by_priority.reserve(extra)
        )

    cdef void push(self, Node* node) noexcept nogil:
        cdef double started = now()
        self.by_bound.push(node)
        if self.by_priority is not None:
            node.priority = self.priority(node)
            self.by_priority.push(node)
        self.seconds += now() - started

    cdef Node* pop(self) noexcept nogil:
        cdef double started = now()
        cdef Node* node = self.by_bound.nodes[0]
        if self.by_priority is not None:
            node = self.by_priority.nodes[0]
        self.remove(node)
        self.record(started)
        return node

    cdef void remove(self, Node* node) noexcept nogil:
        self.by_bound.remove(node)
        if self.by_priority is not None:
            self.by_priority.remove(node)

    cdef double lowest_bound(self) noexcept nogil:
        return self.by_bound.nodes[0].bound if self.by_bound.size else INFINITY

    cdef void drop_from(self, double cutoff, NodePool pool) noexcept nogil:
        """Frees the nodes whose bound has reached the cutoff."""
        cdef Node* node
        cdef int position
        for position in range(self.by_bound.size - 1, -1, -1):
            while position < self.by_bound.size and self.by_bound.nodes[position].bound >= cutoff:
                node = self.by_bound.nodes[position]
                self.remove(node)
                pool.release(node)


cdef class LowerBound(Selector):
    """Best first: the node with the smallest lower bound."""


cdef class FeasibleDiving(Selector):
    """Best first, and from there down through the child with the smaller lower bound."""

    def __init__(self, Worker worker):
        super().__init__(worker)
        self.dives = True
