from ibbpy._core.interval.arith cimport ival
from ibbpy._core.interval.operations cimport Op


cdef ival derivative(Op op, ival z, ival x, ival constant) noexcept nogil
cdef void partial_derivatives(Op op, ival z, ival a, ival b, ival* partials) noexcept nogil
cdef int curvature(Op op, ival z, ival x, ival constant) noexcept nogil
cdef double tangent_point(Op op, double slope, ival x, ival constant) noexcept nogil
