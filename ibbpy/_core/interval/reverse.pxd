from ibbpy._core.interval.arith cimport at_least, ival


cdef inline ival factor_rev(ival product, ival other, ival x) noexcept nogil:
    """The members of x that, times some member of `other`, lie in `product`."""
    if other.contains(0):
        return factor_through_zero_rev(product, other, x)
    return x & (product / other)


cdef inline ival abs_rev(ival z, ival x) noexcept nogil:
    z &= at_least(0)
    return (x & z) | (x & -z)


cdef ival factor_through_zero_rev(ival product, ival other, ival x) noexcept nogil
cdef ival integer_power_rev(ival z, ival x, double n) noexcept nogil
cdef ival root_rev(ival z, ival x, double n) noexcept nogil
cdef ival base_rev(ival z, ival x, ival y) noexcept nogil
cdef ival exponent_rev(ival z, ival x, ival y) noexcept nogil
cdef ival xlogx_rev(ival z, ival x) noexcept nogil
cdef ival sin_rev(ival z, ival x) noexcept nogil
cdef ival cos_rev(ival z, ival x) noexcept nogil
cdef ival tan_rev(ival z, ival x) noexcept nogil
cdef ival atan_rev(ival z, ival x) noexcept nogil
cdef void atan2_rev(ival z, ival& y, ival& x) noexcept nogil
cdef ival sign_rev(ival z, ival x) noexcept nogil
cdef ival floor_rev(ival z, ival x) noexcept nogil
cdef ival min_rev(ival z, ival other, ival x) noexcept nogil
cdef void chi_rev(ival z, ival& condition, ival& then, ival& otherwise) noexcept nogil
