from ibbpy._core.interval.arith cimport ival, span


cdef inline ival pi() noexcept nogil:
    return span(3.141592653589793115997963468544185161590576171875,
                3.141592653589793560087173318606801331043243408203125)


cdef inline bint is_odd(double n) noexcept nogil:
    return <long long>n & 1


cdef ival integer_power(ival x, double n) noexcept nogil
cdef ival real_power(ival x, ival y) noexcept nogil
cdef ival root(ival x, double n) noexcept nogil
cdef ival exp(ival x) noexcept nogil
cdef ival log(ival x) noexcept nogil
cdef ival xlogx(ival x) noexcept nogil
cdef ival sin(ival x) noexcept nogil
cdef ival cos(ival x) noexcept nogil
cdef ival tan(ival x) noexcept nogil
cdef ival asin(ival x) noexcept nogil
cdef ival acos(ival x) noexcept nogil
cdef ival atan(ival x) noexcept nogil
cdef ival atan2(ival y, ival x) noexcept nogil
cdef ival sinh(ival x) noexcept nogil
cdef ival cosh(ival x) noexcept nogil
cdef ival tanh(ival x) noexcept nogil
cdef ival asinh(ival x) noexcept nogil
cdef ival acosh(ival x) noexcept nogil
cdef ival atanh(ival x) noexcept nogil
cdef ival sign(ival x) noexcept nogil
cdef ival floor(ival x) noexcept nogil
cdef ival ceil(ival x) noexcept nogil
cdef ival chi(ival condition, ival then, ival otherwise) noexcept nogil
