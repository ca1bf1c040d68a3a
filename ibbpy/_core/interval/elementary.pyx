"""Elementary functions. Each encloses the image of the part of its argument in its domain."""

from libc cimport math as libm

from ibbpy._core.interval.arith cimport (
    absolute, at_least, at_most, empty, entire, ival, point, span, square_root,
)

ctypedef double (*RealFunction)(double) noexcept nogil
ctypedef double (*RealFunction2)(double, double) noexcept nogil


cdef extern from "ibbpy/_core/interval/libm.h" namespace "ibb" nogil:
    ival libm_hull(RealFunction f, double a, double b)
    ival libm_hull2(RealFunction2 f, double a1, double a2, double b1, double b2)


cdef inline ival increasing(RealFunction f, ival x, double anchor, double value) noexcept nogil:
    """The image under an increasing f with f(anchor) = value, which the margin must not cross."""
    if x.is_empty():
        return x
    cdef ival image = libm_hull(f, x.lo(), x.hi())
    if x.lo() >= anchor:
        image &= at_least(value)
    if x.hi() <= anchor:
        image &= at_most(value)
    return image


cdef inline double directed_power(double base, long long n, double side) noexcept nogil:
    """base^n for base >= 0 and n >= 1: rounded up if side is 1, and down if it is -1."""
    cdef double result = 1
    while True:
        if n & 1:
            result = side * ((side * result) * base)
        n >>= 1
        if n == 0:
            return result
        base = side * ((side * base) * base)


cdef inline double signed_power_up(double base, long long n) noexcept nogil:
    return directed_power(base, n, 1) if base >= 0 else -directed_power(-base, n, -1)


cdef ival integer_power(ival x, double n) noexcept nogil:
    if x.is_empty():
        return x
    if n == 0:
        return point(1)
    if n < 0:
        return point(1) / integer_power(x, -n)
    if not is_odd(n):
        x = absolute(x)
    return span(-signed_power_up(-x.lo(), <long long>n), signed_power_up(x.hi(), <long long>n))


cdef ival real_power(ival x, ival y) noexcept nogil:
    x &= at_least(0)
    if x.is_empty() or y.is_empty():
        return empty()
    if x.hi() == 0:
        return x if y.hi() > 0 else empty()
    if y.lo() < 0 < y.hi():
        return real_power(x, y & at_most(0)) | real_power(x, y & at_least(0))
    if x.is_point() and x.lo() == 1:
        return x
    # x^y is exp(y ln x), so its extremes are at the corners where y ln x has its own.
    cdef double small = libm.fabs(x.lo()), large = x.hi()
    if y.lo() < 0:
        small, large = large, small
    cdef ival image = libm_hull2(
        libm.pow,
        small, y.lo() if small >= 1 else y.hi(),
        large, y.hi() if large >= 1 else y.lo(),
    )
    return image & at_least(0)


cdef ival root(ival x, double n) noexcept nogil:
    """The real n-th root for n >= 1. An odd root takes negative numbers."""
    if n == 1:
        return x
    if n == 2:
        return square_root(x)
    cdef ival exponent = point(1) / n
    if is_odd(n):
        return real_power(x, exponent) | -real_power(-x, exponent)
    return real_power(x, exponent)


cdef ival exp(ival x) noexcept nogil:
    return increasing(libm.exp, x, 0, 1) & at_least(0)


cdef ival log(ival x) noexcept nogil:
    return increasing(libm.log, x & at_least(0), 1, 0) if x.hi() > 0 else empty()


cdef inline ival xlogx_at(double x) noexcept nogil:
    return point(0) if x == 0 else log(span(x, x)) * span(x, x)


cdef ival xlogx(ival x) noexcept nogil:
    """x ln x falls from its limit 0 to -1/e at 1/e = 0.3678794411714423..., and then rises."""
    if not x.hi() > 0:
        return empty()
    x &= at_least(0)
    if x.is_point():
        return xlogx_at(x.lo())
    cdef ival image = xlogx_at(x.lo()) | xlogx_at(x.hi())
    if x.lo() <= 0.36787944117145 and x.hi() >= 0.36787944117144:
        image |= point(-0.3678794411714424)
    return image


cdef inline ival wave(RealFunction f, ival x, double peak) noexcept nogil:
    """The image under sin or cos, which is (-1)^k at (k + peak) pi and monotone in between."""
    if x.is_empty():
        return x
    cdef ival turns = x / pi() - peak
    cdef double first = libm.ceil(turns.lo()), last = libm.floor(turns.hi())
    if last > first and not x.is_point():
        return span(-1, 1)
    cdef ival image = libm_hull(f, x.lo(), x.hi())
    if last == first and not x.is_point():
        image |= point(-1 if is_odd(first) else 1)
    return image & span(-1, 1)


cdef ival sin(ival x) noexcept nogil:
    if x.inside(span(-1.5, 1.5)):
        return increasing(libm.sin, x, 0, 0)
    return wave(libm.sin, x, 0.5)


cdef ival cos(ival x) noexcept nogil:
    return point(1) if x.is_zero() else wave(libm.cos, x, 0)


cdef ival tan(ival x) noexcept nogil:
    """Unbounded exactly when a pole is not ruled out."""
    if x.is_empty():
        return x
    if x.inside(span(-1.5, 1.5)):
        return increasing(libm.tan, x, 0, 0)
    cdef ival poles = x / pi() - 0.5
    if libm.ceil(poles.lo()) <= poles.hi() and not x.is_point():
        return entire()
    return libm_hull(libm.tan, x.lo(), x.hi())


cdef inline ival within_right_angle(ival angle) noexcept nogil:
    return angle & (span(-0.5, 0.5) * pi())


cdef ival asin(ival x) noexcept nogil:
    return within_right_angle(increasing(libm.asin, x & span(-1, 1), 0, 0))


cdef ival acos(ival x) noexcept nogil:
    x &= span(-1, 1)
    if x.is_empty():
        return x
    if x.lo() == 1:
        return point(0)
    return libm_hull(libm.acos, x.lo(), x.hi()) & span(0, pi().hi())


cdef ival atan(ival x) noexcept nogil:
    return within_right_angle(increasing(libm.atan, x, 0, 0))


cdef ival upper_angles(ival y, ival x) noexcept nogil:
    """The angles of the points (x, y) other than the origin, for y >= 0."""
    if y.is_empty() or x.is_empty():
        return empty()
    if y.hi() == 0:
        return (pi() if x.lo() < 0 else empty()) | (point(0) if x.hi() > 0 else empty())
    # The angle falls as x grows. It grows with y on the right, and falls with y on the left.
    cdef double low = libm.fabs(y.lo())
    cdef ival angles = libm_hull2(
        libm.atan2,
        low if x.hi() > 0 else y.hi(), x.hi(),
        low if x.lo() < 0 else y.hi(), x.lo(),
    )
    return angles & span(0, pi().hi())


cdef ival atan2(ival y, ival x) noexcept nogil:
    cdef ival angles = upper_angles(y & at_least(0), x)
    if y.lo() < 0:
        angles |= -upper_angles(-y & at_least(0), x)
    return angles


cdef ival sinh(ival x) noexcept nogil:
    return increasing(libm.sinh, x, 0, 0)


cdef ival cosh(ival x) noexcept nogil:
    return increasing(libm.cosh, absolute(x), 0, 1)


cdef ival tanh(ival x) noexcept nogil:
    return increasing(libm.tanh, x, 0, 0) & span(-1, 1)


cdef ival asinh(ival x) noexcept nogil:
    return increasing(libm.asinh, x, 0, 0)


cdef ival acosh(ival x) noexcept nogil:
    return increasing(libm.acosh, x & at_least(1), 1, 0)


cdef ival atanh(ival x) noexcept nogil:
    if x.hi() <= -1 or x.lo() >= 1:
        return empty()
    return increasing(libm.atanh, x & span(-1, 1), 0, 0)


cdef ival sign(ival x) noexcept nogil:
    if x.is_empty():
        return x
    return span((x.lo() > 0) - (x.lo() < 0), (x.hi() > 0) - (x.hi() < 0))


cdef ival floor(ival x) noexcept nogil:
    return span(libm.floor(x.lo()), libm.floor(x.hi()))


cdef ival ceil(ival x) noexcept nogil:
    return -floor(-x)


cdef ival chi(ival condition, ival then, ival otherwise) noexcept nogil:
    """`then` where condition <= 0, else `otherwise`. The branch not taken may be undefined."""
    return (
        (then if condition.lo() <= 0 else empty()) | (otherwise if condition.hi() > 0 else empty())
    )
