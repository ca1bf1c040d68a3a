"""Reverse operations: each encloses the members of x whose image can lie in z."""

from libc cimport math as libm

from ibbpy._core.interval.arith cimport at_least, at_most, empty, ival, point, span
from ibbpy._core.interval.elementary cimport (
    acos, asin, atan, cos, integer_power, is_odd, log, pi, real_power, root, sin, tan, xlogx,
)


cdef ival factor_through_zero_rev(ival product, ival other, ival x) noexcept nogil:
    if product.contains(0):
        return x
    return (x & (product / (other & at_least(0)))) | (x & (product / (other & at_most(0))))


cdef ival integer_power_rev(ival z, ival x, double n) noexcept nogil:
    if n == 0:
        return x if z.contains(1) else empty()
    if n < 0:
        return (
            integer_power_rev(point(1) / (z & at_least(0)), x, -n)
            | integer_power_rev(point(1) / (z & at_most(0)), x, -n)
        )
    return x & root(z, n) if is_odd(n) else abs_rev(root(z, n), x)


cdef ival root_rev(ival z, ival x, double n) noexcept nogil:
    return x & integer_power(z if is_odd(n) else z & at_least(0), n)


cdef ival base_rev(ival z, ival x, ival y) noexcept nogil:
    if y.contains(0) and z.contains(1):
        return x & at_least(0)
    return (
        (x & real_power(z, point(1) / (y & at_least(0))))
        | (x & real_power(z, point(1) / (y & at_most(0))))
    )


cdef ival exponent_rev(ival z, ival x, ival y) noexcept nogil:
    cdef ival exponents = factor_rev(log(z), log(x), y)
    if x.contains(0) and z.contains(0):
        exponents |= y & at_least(0)
    return exponents


cdef double xlogx_guess(double z, bint rising) noexcept nogil:
    """Roughly the x with x ln x = z on the falling or the rising branch, by Newton's method."""
    cdef double distance = libm.sqrt(2 * (1 + libm.M_E * z)), x, previous
    if rising:
        x = (1 + distance) / libm.M_E if z < 3 else z / libm.log(z)
    else:
        x = (1 - distance) / libm.M_E if z < -0.3 else z / libm.log(-z) / 2
    for _ in range(8):
        previous = x
        x = (z + x) / (1 + libm.log(x))
        if libm.fabs(x - previous) < 1e-7 * x:
            break
    return x


cdef inline ival xlogx_cut(ival z, ival x, double end, bint is_lower) noexcept nogil:
    """Moves one end of x to where x ln x enters z, if intervals confirm the part cut off."""
    cdef ival at_end = xlogx(span(end, end)) if end > 0 else point(0)
    cdef bint above = at_end.lo() > z.hi()
    if not (above or at_end.hi() < z.lo()):
        return x
    cdef double cut = xlogx_guess(z.hi() if above else z.lo(), above != is_lower)
    cut *= 1 - 1e-12 if is_lower else 1 + 1e-12
    if not x.contains(cut):
        return x
    cdef ival left = span(x.lo(), cut), right = span(cut, x.hi())
    if (xlogx(left if is_lower else right) & z).is_empty():
        return right if is_lower else left
    return x


cdef ival xlogx_rev(ival z, ival x) noexcept nogil:
    x &= at_least(0)
    if (xlogx(x) & z).is_empty():
        return empty()
    x = xlogx_cut(z, x, x.lo(), True)
    return xlogx_cut(z, x, x.hi(), False)


cdef double first_branch(ival even, ival odd, double start) noexcept nogil:
    """A lower bound on the members >= start of the branches k pi + (odd if k is odd else even).

    The true branches lie within pi of k pi and in the order of k, so the first to reach `start`
    has the least such member.
    """
    if libm.fabs(start) > 1e15:
        return start
    cdef double k = libm.floor((point(start) / pi()).lo()) - 1
    cdef ival branch
    while True:
        branch = pi() * k + (odd if is_odd(k) else even)
        if branch.hi() >= start:
            return max(start, branch.lo())
        k += 1


cdef ival periodic_rev(ival even, ival odd, ival x) noexcept nogil:
    if even.is_empty() or x.is_empty():
        return empty()
    return span(first_branch(even, odd, x.lo()), -first_branch(-even, -odd, -x.hi()))


cdef ival sin_rev(ival z, ival x) noexcept nogil:
    cdef ival angle = asin(z)
    return periodic_rev(angle, -angle, x)


cdef ival cos_rev(ival z, ival x) noexcept nogil:
    cdef ival angle = acos(z)
    return periodic_rev(angle, pi() - angle, x)


cdef ival tan_rev(ival z, ival x) noexcept nogil:
    cdef ival angle = atan(z)
    return periodic_rev(angle, angle, x)


cdef ival atan_rev(ival z, ival x) noexcept nogil:
    cdef double edge = (pi() * 0.5).lo()  # the last double before the pole
    if not (z.lo() <= edge and z.hi() >= -edge):
        return empty()
    if z.lo() >= -edge:
        x &= at_least(tan(point(z.lo())).lo())
    if z.hi() <= edge:
        x &= at_most(tan(point(z.hi())).hi())
    return x


cdef void atan2_rev(ival z, ival& y, ival& x) noexcept nogil:
    """A point at the angle z is (r cos z, r sin z) for some r > 0."""
    z &= span(-1, 1) * pi()
    cdef ival cosine = cos(z), sine = sin(z)
    cdef ival radius = factor_rev(y, sine, factor_rev(x, cosine, at_least(0)))
    if radius.is_zero():
        radius = empty()
    x &= radius * cosine
    y &= radius * sine


cdef ival sign_rev(ival z, ival x) noexcept nogil:
    cdef ival kept = x & point(0) if z.contains(0) else empty()
    if z.contains(-1) and x.lo() < 0:
        kept |= x & at_most(0)
    if z.contains(1) and x.hi() > 0:
        kept |= x & at_least(0)
    return kept


cdef ival floor_rev(ival z, ival x) noexcept nogil:
    cdef ival integers = span(libm.ceil(z.lo()), libm.floor(z.hi()))
    if libm.floor(x.lo()) > integers.hi():
        return empty()
    return x & (integers + span(0, 1))


cdef ival min_rev(ival z, ival other, ival x) noexcept nogil:
    """Either x is the minimum, or `other` is and x is above it."""
    return (x & z & at_most(other.hi())) | (x & at_least((other & z).lo()))


cdef void chi_rev(ival z, ival& condition, ival& then, ival& otherwise) noexcept nogil:
    """A branch is narrowed only when the other is ruled out, as only then must it be defined."""
    cdef bint then_fits = condition.lo() <= 0 and not (then & z).is_empty()
    cdef bint otherwise_fits = condition.hi() > 0 and not (otherwise & z).is_empty()
    if then_fits and not otherwise_fits:
        condition &= at_most(0)
        then &= z
    elif otherwise_fits and not then_fits:
        condition &= at_least(0)
        otherwise &= z
    elif not then_fits:
        condition = empty()
