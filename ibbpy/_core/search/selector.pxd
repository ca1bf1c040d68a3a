from ibbpy._core.search.storage cimport NodeHeap, NodePool
from ibbpy._core.worker.component cimport Component
from ibbpy._core.worker.node cimport Node


cdef class Selector(Component):
    cdef NodeHeap by_bound
    cdef NodeHeap by_priority   # None unless the selector has an order of its own
    cdef bint dives

    cdef double priority(self, const Node* node) noexcept nogil
    cdef bint reserve(self, int extra) noexcept nogil
    cdef void push(self, Node* node) noexcept nogil
    cdef Node* pop(self) noexcept nogil
    cdef void remove(self, Node* node) noexcept nogil
    cdef double lowest_bound(self) noexcept nogil
    cdef void drop_from(self, double cutoff, NodePool pool) noexcept nogil
