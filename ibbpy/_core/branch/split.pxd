from libc.float cimport DBL_MAX
from libc.math cimport INFINITY

from ibbpy._core.interval.arith cimport ival


cdef inline double outward(double end) noexcept nogil:
    """A cut for [end, inf). The steps grow so that a few dozen of them reach the last double."""
    if end < 0:
        return 0
    return min(DBL_MAX, 10 * end + 10 if end < 1e16 else end * (end / 1e15))


cdef inline double cut_point(ival x) noexcept nogil:
    if x.hi() == INFINITY:
        return outward(x.lo())
    if x.lo() == -INFINITY:
        return -outward(-x.hi())
    return x.centre()


cdef inline bint is_splittable(ival x, double least_width) noexcept nogil:
    return x.width() > least_width and x.lo() < cut_point(x) < x.hi()
