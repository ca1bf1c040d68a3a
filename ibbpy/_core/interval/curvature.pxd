from ibbpy._core.interval.arith cimport ival
from ibbpy._core.interval.operations cimport Op


cdef ival second_slope(
    Op op, ival at, ival value, ival slope, ival x, ival constant
) noexcept nogil
