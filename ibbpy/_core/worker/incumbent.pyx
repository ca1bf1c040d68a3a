"""The best point proved feasible so far."""

cimport cython
from libc.math cimport INFINITY, fabs

from ibbpy._core.interval.arith cimport point as exactly


@cython.final
cdef class Incumbent:
    def __init__(self, int variable_count, double abs_eps, double rel_eps):
        self.abs_eps, self.rel_eps = abs_eps, rel_eps
        self.value = self.cutoff = INFINITY
        self.point.resize(variable_count)

    cdef void improve(self, double value, const double* point) noexcept nogil:
        cdef size_t i
        self.value = value
        for i in range(self.point.size()):
            self.point[i] = point[i]
        self.improvements += 1
        # Dividing by 1 + rel_eps makes the relative gap hold against either bound.
        cdef double share = (exactly(self.rel_eps) / (exactly(self.rel_eps) + 1.0)).lo()
        cdef double gap = max(self.abs_eps, (exactly(fabs(value)) * share).lo())
        self.cutoff = min(self.cutoff, (exactly(value) - gap).hi())
