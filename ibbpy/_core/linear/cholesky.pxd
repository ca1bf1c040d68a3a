from libcpp.vector cimport vector

from ibbpy._core.interval.arith cimport ival


cdef class Cholesky:
    cdef int n
    cdef vector[ival] form          # in: Q, as the weights of u_i u_j for j <= i, by rows
    cdef vector[double] factor      # L, by rows
    cdef vector[double] inverse     # of L, by rows

    cdef bint allocate(self) noexcept nogil
    cdef double size(self) noexcept nogil
    cdef bint factorise(self, double shift) noexcept nogil
    cdef double least_shift(self, double least) noexcept nogil
    cdef void invert(self) noexcept nogil
    cdef ival remainder(self, const ival* u) noexcept nogil
    cdef ival add_tangent(self, const double* at, ival* slopes) noexcept nogil
    cdef ival reach(self, int i, double radius, const ival* u, const double* at) noexcept nogil
