# Upper bounds of the form 2^bits M^power, for an unknown M >= 1. Upward rounding keeps them bounds.

from libc.math cimport INFINITY, ilogb

from ibbpy._core.interval.arith cimport ival


cdef struct Order:
    double power    # -inf stands for the bound 0, and inf for none; otherwise it is not negative
    double bits     # not negative


# Bounds on a number and on its negative.
cdef struct Growth:
    Order up, down


cdef inline Order order_of(double bound) noexcept nogil:
    if bound <= 0 or not bound < INFINITY:
        return Order(-INFINITY if bound <= 0 else INFINITY, 0)
    return Order(0, max(0, ilogb(bound) + 1))


cdef inline Growth growth_of(ival x) noexcept nogil:
    return Growth(order_of(x.hi()), order_of(-x.lo()))


cdef inline Order greater(Order a, Order b) noexcept nogil:
    return Order(max(a.power, b.power), max(a.bits, b.bits))


cdef inline Order times(Order a, Order b) noexcept nogil:
    if a.power == -INFINITY or b.power == -INFINITY:
        return order_of(0)
    return Order(a.power + b.power, a.bits + b.bits)


cdef inline Order raised(Order a, double exponent) noexcept nogil:
    """For a positive exponent."""
    return Order(a.power * exponent, a.bits * exponent)


cdef inline Growth negated(Growth a) noexcept nogil:
    return Growth(a.down, a.up)


cdef inline Growth joined(Growth a, Growth b) noexcept nogil:
    return Growth(greater(a.up, b.up), greater(a.down, b.down))


cdef inline Growth product(Growth a, Growth b) noexcept nogil:
    return Growth(
        greater(times(a.up, b.up), times(a.down, b.down)),
        greater(times(a.up, b.down), times(a.down, b.up)),
    )
