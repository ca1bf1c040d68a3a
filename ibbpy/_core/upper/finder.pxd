from libcpp.vector cimport vector

from ibbpy._core.interval.arith cimport ival
from ibbpy._core.tape.evaluator cimport Evaluator
from ibbpy._core.worker.component cimport Component


cdef class Finder(Component):
    cdef Evaluator evaluator
    cdef vector[double] candidate
    cdef vector[ival] trial
    cdef long long improvements

    cdef void search(self, const ival* box) noexcept nogil
    cdef void run(self, const ival* box) noexcept nogil
    cdef bint offer(self) noexcept nogil
