from ibbpy._core.interval.arith cimport ival
from ibbpy._core.linear.polytope cimport Polytope
from ibbpy._core.worker.component cimport Component


cdef class Relaxation(Component):
    cdef long long rows, prunes

    cdef bint relax(self, const ival* box, Polytope polytope) noexcept nogil
    cdef bint run(self, const ival* box, Polytope polytope) noexcept nogil
