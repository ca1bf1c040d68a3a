"""Elementary functions. Each encloses the image of the part of its argument in its domain."""

from libc cimport math as libm  # only for what is exact
from libc.float cimport DBL_EPSILON

from ibbpy._core.interval.arith cimport (
    absolute, at_least, at_most, empty, entire, ival, point, span, square, square_root,
)
from ibbpy._core.interval.kernels cimport (
    atan_image, exp_image, expm1_image, log_image, pow_between, sin_at_ends, sin_where_rising,
    tan_at_ends, xlogx_at_ends,
)

ctypedef ival (*Formula)(ival) noexcept nogil


cdef inline ival increasing(Formula f, ival x) noexcept nogil:
    """The image under an increasing f, from its ends: its formula may be loose on a wide x."""
    if x.is_empty() or x.is_point():
        return f(x)
    return span(f(span(x.lo(), x.lo())).lo(), f(span(x.hi(), x.hi())).hi())


cdef inline ival odd_at(Formula f, double x) noexcept nogil:
    return f(span(x, x)) if x >= 0 else -f(span(-x, -x))


cdef inline ival odd_increasing(Formula f, ival x) noexcept nogil:
    """The same for an odd function, which is f on the numbers >= 0."""
    if x.is_empty():
        return x
    cdef ival first = odd_at(f, x.lo())
    return first if x.is_point() else span(first.lo(), odd_at(f, x.hi()).hi())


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
    # x^y is exp(y ln x), so its extremes are at the corners where y ln x has its own.
    cdef double small = x.lo(), large = x.hi()
    if y.lo() < 0:
        small, large = large, small
    return pow_between(
        small, y.lo() if small >= 1 else y.hi(),
        large, y.hi() if large >= 1 else y.lo(),
    )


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
    return exp_image(x, 0)


cdef ival log(ival x) noexcept nogil:
    return log_image(x)


cdef ival xlogx(ival x) noexcept nogil:
    """x ln x falls from its limit 0 to -1/e at 1/e = 0.3678794411714423..., and then rises."""
    if not x.hi() > 0:
        return empty()
    x &= at_least(0)
    cdef ival image = xlogx_at_ends(x)
    if x.lo() <= 0.36787944117145 and x.hi() >= 0.36787944117144 and not x.is_point():
        image |= point(-0.3678794411714424)
    return image


cdef inline ival wave(ival x, bint is_cosine) noexcept nogil:
    """The image under sin or cos, which is (-1)^k at its k-th peak and monotone in between."""
    if x.is_empty():
        return x
    if x.is_point():
        return sin_at_ends(x, is_cosine) & span(-1, 1)
    cdef ival peaks = x / pi() - (0.0 if is_cosine else 0.5)
    cdef double first = libm.ceil(peaks.lo()), last = libm.floor(peaks.hi())
    if last > first:
        return span(-1, 1)
    cdef ival image = sin_at_ends(x, is_cosine)
    if last == first:
        image |= point(-1 if is_odd(first) else 1)
    return image & span(-1, 1)


cdef ival sin(ival x) noexcept nogil:
    return sin_where_rising(x) if x.inside(span(-1.5, 1.5)) else wave(x, False)


cdef ival cos(ival x) noexcept nogil:
    return point(1) if x.is_zero() else wave(x, True)


cdef ival tan(ival x) noexcept nogil:
    """Unbounded exactly when a pole is not ruled out."""
    if x.is_empty():
        return x
    cdef ival poles = x / pi() - 0.5
    if libm.ceil(poles.lo()) <= poles.hi() and not x.is_point():
        return entire()
    return tan_at_ends(x)


cdef ival atan(ival x) noexcept nogil:
    return atan_image(x)


cdef ival tangent_for_sine(ival x) noexcept nogil:
    if x.lo() == 1:
        return span(libm.INFINITY, libm.INFINITY)
    return x / square_root((point(1) - x) * (x + 1.0))


cdef ival asin(ival x) noexcept nogil:
    return atan(odd_increasing(tangent_for_sine, x & span(-1, 1)))


cdef ival acos(ival x) noexcept nogil:
    x &= span(-1, 1)
    if x.hi() == -1:
        return pi()
    return atan(square_root((point(1) - x) / (x + 1.0))) * 2.0


cdef ival upper_angles(ival y, ival x) noexcept nogil:
    """The angles of the points (x, y) other than the origin, for y >= 0."""
    cdef ival angles = atan(y / (x & at_least(0)))
    if x.lo() < 0:
        angles |= pi() - atan(y / (-x & at_least(0)))
    if x.contains(0) and y.hi() > 0:
        angles |= pi() * 0.5
    return angles


cdef ival atan2(ival y, ival x) noexcept nogil:
    cdef ival angles = upper_angles(y & at_least(0), x)
    if y.lo() < 0:
        angles |= -upper_angles(-y & at_least(0), x)
    return angles


cdef ival sinh(ival x) noexcept nogil:
    return expm1_image(x, -1) - expm1_image(-x, -1)


cdef ival cosh_at(ival x) noexcept nogil:
    return (exp_image(x, -1) + exp_image(-x, -1)) & at_least(1)


cdef ival cosh(ival x) noexcept nogil:
    return increasing(cosh_at, absolute(x))


cdef ival tanh_at(ival x) noexcept nogil:
    if x.lo() > 20:  # then 1 - tanh x < 2 e^-40 < 2^-53
        return point(1) - span(0, 0.5 * DBL_EPSILON)
    cdef ival growth = expm1_image(x * 2.0, 0)
    if x.lo() < 0.5:
        return growth / (growth + 2.0)
    return point(1) - point(2) / (growth + 2.0)


cdef ival tanh(ival x) noexcept nogil:
    return odd_increasing(tanh_at, x)


cdef ival log1p(ival x) noexcept nogil:
    """ln(1 + x) for a narrow x >= 0, by the mean value theorem from a double near 1 + x."""
    cdef ival total = x + 1.0, near = point(total.lo())
    return log(near) + (x - (near - 1.0)) / total


cdef inline ival area_far_out(ival x, double sign) noexcept nogil:
    """ln(x + sqrt(x^2 + sign)), without overflow."""
    return log(x) + log(square_root(point(sign) / square(x) + 1.0) + 1.0)


cdef ival asinh_at(ival x) noexcept nogil:
    if x.lo() >= 1:
        return area_far_out(x, 1)
    return log1p(x + square(x) / (square_root(square(x) + 1.0) + 1.0))


cdef ival asinh(ival x) noexcept nogil:
    return odd_increasing(asinh_at, x)


cdef ival acosh_at(ival x) noexcept nogil:
    if not x.lo() < 2:
        return area_far_out(x, -1)
    return log1p((x - 1.0) + square_root((x - 1.0) * (x + 1.0)))


cdef ival acosh(ival x) noexcept nogil:
    return increasing(acosh_at, x & at_least(1))


cdef ival atanh_at(ival x) noexcept nogil:
    return at_least(0) if x.lo() == 1 else log1p(x * 2.0 / (point(1) - x)) * 0.5


cdef ival atanh(ival x) noexcept nogil:
    if x.hi() <= -1 or x.lo() >= 1:
        return empty()
    return odd_increasing(atanh_at, x & span(-1, 1))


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
