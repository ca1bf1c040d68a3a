"""Derivatives and curvature of the operations found on a tape.

z is always the image of the operands. The results hold where the operation is continuous on them;
at a kink, a derivative covers every slope between two members of the operand.
"""

from libc cimport math as libm

from ibbpy._core.interval cimport elementary as fn
from ibbpy._core.interval.arith cimport entire, ival, point, span, square, square_root
from ibbpy._core.interval.operations cimport Op


cdef inline ival nonempty(ival slope) noexcept nogil:
    # A formula is empty where the slope is infinite, as for sqrt on [0, 0].
    return entire() if slope.is_empty() else slope


cdef inline int definite_sign(ival x) noexcept nogil:
    return 1 if x.lo() >= 0 else -1 if x.hi() <= 0 else 0


cdef inline ival power_derivative(ival x, ival exponent) noexcept nogil:
    return exponent * fn.real_power(x, exponent - 1.0)


cdef ival derivative(Op op, ival z, ival x, ival constant) noexcept nogil:
    cdef ival one = point(1), slope = entire()
    if op == Op.SQR:
        slope = x * 2.0
    elif op == Op.INTEGER_POWER:
        slope = constant * fn.integer_power(x, constant.hi() - 1)
    elif op == Op.CONSTANT_POWER:
        slope = power_derivative(x, constant)
    elif op == Op.ROOT:
        slope = one / (constant * fn.integer_power(z, constant.hi() - 1))
    elif op == Op.SQRT:
        slope = point(0.5) / z
    elif op == Op.EXP:
        slope = z
    elif op == Op.LOG:
        slope = one / x
    elif op == Op.XLOGX:
        slope = fn.log(x) + one
    elif op == Op.ABS:
        slope = point(definite_sign(x)) if definite_sign(x) else span(-1, 1)
    elif op in (Op.SIGN, Op.FLOOR, Op.CEIL):
        slope = point(0) if z.is_point() else entire()
    elif op == Op.SIN:
        slope = fn.cos(x)
    elif op == Op.COS:
        slope = -fn.sin(x)
    elif op == Op.TAN:
        slope = one + square(z)
    elif op == Op.ASIN:
        slope = one / square_root(one - square(x))
    elif op == Op.ACOS:
        slope = -one / square_root(one - square(x))
    elif op == Op.ATAN:
        slope = one / (one + square(x))
    elif op == Op.SINH:
        slope = fn.cosh(x)
    elif op == Op.COSH:
        slope = fn.sinh(x)
    elif op == Op.TANH:
        slope = one - square(z)
    elif op == Op.ASINH:
        slope = one / square_root(square(x) + one)
    elif op == Op.ACOSH:
        slope = one / square_root(square(x) - one)
    elif op == Op.ATANH:
        slope = one / (one - square(x))
    return nonempty(slope)


cdef void partial_derivatives(Op op, ival z, ival a, ival b, ival* partials) noexcept nogil:
    cdef ival by_a = entire(), by_b = entire()
    if op == Op.MUL:
        by_a, by_b = b, a
    elif op == Op.DIV:
        by_a, by_b = point(1) / b, -z / b
    elif op == Op.POW:
        by_a, by_b = power_derivative(a, b), z * fn.log(a)
    elif op == Op.ATAN2:
        by_a, by_b = b / (square(a) + square(b)), -a / (square(a) + square(b))
    elif op in (Op.MIN, Op.MAX):
        if a.hi() <= b.lo() or b.hi() <= a.lo():
            by_a = point((a.hi() <= b.lo()) == (op == Op.MIN))
        else:
            by_a = span(0, 1)
        by_b = point(1) - by_a
    partials[0], partials[1] = nonempty(by_a), nonempty(by_b)


cdef int curvature(Op op, ival z, ival x, ival constant) noexcept nogil:
    """1 if the operation is proved convex on x, -1 if concave, and otherwise 0."""
    if op in (Op.SQR, Op.EXP, Op.XLOGX, Op.ABS, Op.COSH):
        return 1
    elif op in (Op.SQRT, Op.LOG, Op.ACOSH):
        return -1
    elif op == Op.INTEGER_POWER:
        return definite_sign(x) if fn.is_odd(constant.hi()) else 1
    elif op == Op.CONSTANT_POWER:
        return definite_sign(constant * (constant - 1.0))
    elif op in (Op.SIN, Op.COS):
        return -definite_sign(z)
    elif op in (Op.TAN, Op.SINH, Op.ASIN, Op.ATANH):
        return definite_sign(z)
    elif op in (Op.ROOT, Op.ACOS, Op.ATAN, Op.TANH, Op.ASINH):
        return -definite_sign(x)
    return 0


cdef double tangent_point(Op op, double slope, ival x, ival constant) noexcept nogil:
    """A member of x where the derivative is near `slope`. It is a guess, and proves nothing."""
    cdef double guess = x.centre(), exponent = constant.hi()
    if op == Op.EXP:
        guess = libm.log(slope)
    elif op == Op.LOG:
        guess = 1 / slope
    elif op == Op.XLOGX:
        guess = libm.exp(slope - 1)
    elif op == Op.SQRT:
        guess = 0.25 / (slope * slope)
    elif op in (Op.INTEGER_POWER, Op.CONSTANT_POWER):
        guess = libm.pow(libm.fabs(slope / exponent), 1 / (exponent - 1))
        guess = -guess if x.centre() < 0 else guess
    return guess if x.lo() < guess < x.hi() else x.centre()
