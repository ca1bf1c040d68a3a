"""How far an operation strays from a tangent, as a multiple of the square of the step."""

from ibbpy._core.interval cimport elementary as fn
from ibbpy._core.interval.arith cimport entire, ival, point, square
from ibbpy._core.interval.calculus cimport derivative
from ibbpy._core.interval.operations cimport Op, apply_unary


cdef ival second_slope(
    Op op, ival at, ival value, ival slope, ival x, ival constant
) noexcept nogil:
    """Encloses (f(t) - value - slope (t - at)) / (t - at)^2 for t in x, which holds `at`.

    f must be continuous on x. The quotient is a mean of f'' / 2 between `at` and t, so where f'' is
    monotone, its extremes are at the ends of x.
    """
    if op == Op.SQR:
        return point(1)
    if not (x.is_bounded() and has_monotone_curvature(op, x, constant)):
        return second_derivative(op, x, constant) * 0.5
    return (
        end_slope(op, at, value, slope, point(x.lo()), constant)
        | end_slope(op, at, value, slope, point(x.hi()), constant)
    )


cdef ival end_slope(Op op, ival at, ival value, ival slope, ival end, ival constant) noexcept nogil:
    cdef ival step = end - at, quotient = entire()
    if not step.contains(0):
        quotient = (apply_unary(op, end, constant) - value - slope * step) / square(step)
        if quotient.width() < 1e-3 * quotient.magnitude():
            return quotient
    return quotient & (second_derivative(op, at | end, constant) * 0.5)


cdef bint has_monotone_curvature(Op op, ival x, ival constant) noexcept nogil:
    if op == Op.INTEGER_POWER:
        return fn.is_odd(constant.hi()) or x.lo() >= 0 or x.hi() <= 0
    if op == Op.SIN or op == Op.COS:
        return not derivative(op, entire(), x, constant).contains(0)
    return op in (Op.EXP, Op.LOG, Op.XLOGX, Op.SQRT, Op.CONSTANT_POWER, Op.SINH)


cdef ival second_derivative(Op op, ival x, ival constant) noexcept nogil:
    """Any number, for the operations that have no rule here."""
    cdef ival z, bend = entire()
    if op == Op.INTEGER_POWER and constant.magnitude() < 1e15:
        bend = constant * (constant - 1.0) * fn.integer_power(x, constant.hi() - 2)
    elif op == Op.CONSTANT_POWER:
        bend = constant * (constant - 1.0) * fn.real_power(x, constant - 2.0)
    elif op == Op.SQRT:
        bend = point(-0.25) / (x * apply_unary(op, x, constant))
    elif op == Op.LOG:
        bend = point(-1) / square(x)
    elif op == Op.XLOGX:
        bend = point(1) / x
    elif op in (Op.EXP, Op.SINH, Op.COSH):
        bend = apply_unary(op, x, constant)
    elif op in (Op.SIN, Op.COS):
        bend = -apply_unary(op, x, constant)
    elif op == Op.ATAN:
        bend = x * -2.0 / square(square(x) + 1.0)
    elif op in (Op.TAN, Op.TANH):
        z = apply_unary(op, x, constant)
        bend = z * derivative(op, z, x, constant) * (2.0 if op == Op.TAN else -2.0)
    return entire() if bend.is_empty() else bend
