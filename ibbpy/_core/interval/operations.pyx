"""The table of operations: from an opcode to its image, its reverse and its domain."""

from ibbpy._core.interval cimport elementary as fn
from ibbpy._core.interval cimport reverse as rev
from ibbpy._core.interval.arith cimport (
    absolute, at_least, entire, ival, maximum, minimum, span, square, square_root,
)


cdef ival apply_unary(Op op, ival x, ival constant) noexcept nogil:
    if op == INTEGER_POWER:
        return fn.integer_power(x, constant.hi())
    elif op == CONSTANT_POWER:
        return fn.real_power(x, constant)
    elif op == ROOT:
        return fn.root(x, constant.hi())
    elif op == NEG:
        return -x
    elif op == SQR:
        return square(x)
    elif op == SQRT:
        return square_root(x)
    elif op == ABS:
        return absolute(x)
    elif op == EXP:
        return fn.exp(x)
    elif op == LOG:
        return fn.log(x)
    elif op == XLOGX:
        return fn.xlogx(x)
    elif op == SIGN:
        return fn.sign(x)
    elif op == FLOOR:
        return fn.floor(x)
    elif op == CEIL:
        return fn.ceil(x)
    elif op == SIN:
        return fn.sin(x)
    elif op == COS:
        return fn.cos(x)
    elif op == TAN:
        return fn.tan(x)
    elif op == ASIN:
        return fn.asin(x)
    elif op == ACOS:
        return fn.acos(x)
    elif op == ATAN:
        return fn.atan(x)
    elif op == SINH:
        return fn.sinh(x)
    elif op == COSH:
        return fn.cosh(x)
    elif op == TANH:
        return fn.tanh(x)
    elif op == ASINH:
        return fn.asinh(x)
    elif op == ACOSH:
        return fn.acosh(x)
    elif op == ATANH:
        return fn.atanh(x)
    return entire()


cdef ival apply_binary(Op op, ival a, ival b) noexcept nogil:
    if op == ADD:
        return a + b
    elif op == SUB:
        return a - b
    elif op == MUL:
        return a * b
    elif op == DIV:
        return a / b
    elif op == POW:
        return fn.real_power(a, b)
    elif op == ATAN2:
        return fn.atan2(a, b)
    elif op == MIN:
        return minimum(a, b)
    elif op == MAX:
        return maximum(a, b)
    return entire()


cdef ival reverse_unary(Op op, ival z, ival x, ival constant) noexcept nogil:
    """Encloses the members of x whose image lies in z."""
    if op == INTEGER_POWER:
        return rev.integer_power_rev(z, x, constant.hi())
    elif op == CONSTANT_POWER:
        return rev.base_rev(z, x, constant)
    elif op == ROOT:
        return rev.root_rev(z, x, constant.hi())
    elif op == NEG:
        return x & -z
    elif op == SQR:
        return rev.abs_rev(square_root(z), x)
    elif op == SQRT:
        return x & square(z & at_least(0))
    elif op == ABS:
        return rev.abs_rev(z, x)
    elif op == EXP:
        return x & fn.log(z)
    elif op == LOG:
        return x & fn.exp(z)
    elif op == XLOGX:
        return rev.xlogx_rev(z, x)
    elif op == SIGN:
        return rev.sign_rev(z, x)
    elif op == FLOOR:
        return rev.floor_rev(z, x)
    elif op == CEIL:
        return -rev.floor_rev(-z, -x)
    elif op == SIN:
        return rev.sin_rev(z, x)
    elif op == COS:
        return rev.cos_rev(z, x)
    elif op == TAN:
        return rev.tan_rev(z, x)
    elif op == ASIN:
        return x & fn.sin(z & (span(-0.5, 0.5) * fn.pi()))
    elif op == ACOS:
        return x & fn.cos(z & (span(0, 1) * fn.pi()))
    elif op == ATAN:
        return rev.atan_rev(z, x)
    elif op == SINH:
        return x & fn.asinh(z)
    elif op == COSH:
        return rev.abs_rev(fn.acosh(z), x)
    elif op == TANH:
        return x & fn.atanh(z)
    elif op == ASINH:
        return x & fn.sinh(z)
    elif op == ACOSH:
        return x & fn.cosh(z & at_least(0))
    elif op == ATANH:
        return x & fn.tanh(z)
    return x


cdef void reverse_binary(Op op, ival z, ival& a, ival& b) noexcept nogil:
    """Narrows a and b to the members that can give a result in z."""
    if op == ADD:
        a &= z - b
        b &= z - a
    elif op == SUB:
        a &= z + b
        b &= a - z
    elif op == MUL:
        a = rev.factor_rev(z, b, a)
        b = rev.factor_rev(z, a, b)
    elif op == DIV:
        a &= z * b
        b = rev.factor_rev(a, z, b)
    elif op == POW:
        a = rev.base_rev(z, a, b)
        b = rev.exponent_rev(z, a, b)
    elif op == ATAN2:
        rev.atan2_rev(z, a, b)
    elif op == MIN:
        a = rev.min_rev(z, b, a)
        b = rev.min_rev(z, a, b)
    elif op == MAX:
        a = -rev.min_rev(-z, -b, -a)
        b = -rev.min_rev(-z, -a, -b)


cdef ival domain(Op op) noexcept nogil:
    """An interval outside which the first operand leaves the operation undefined."""
    if op in (SQRT, LOG, XLOGX, CONSTANT_POWER, POW):
        return at_least(0)
    elif op in (ASIN, ACOS, ATANH):
        return span(-1, 1)
    elif op == ACOSH:
        return at_least(1)
    return entire()


cdef Regularity regularity(Op op, ival z, ival a, ival b) noexcept nogil:
    """What holds for one operation with the image z. b is the second operand or the constant."""
    cdef bint defined = not z.is_empty()
    if op == DIV:
        defined &= not b.contains(0)
    elif op == INTEGER_POWER:
        defined &= b.lo() >= 0 or not a.contains(0)
    elif op in (CONSTANT_POWER, POW):
        defined &= a.lo() > 0 or (a.lo() == 0 and b.lo() > 0)
    elif op == ROOT:
        defined &= a.lo() >= 0 or fn.is_odd(b.hi())
    elif op in (LOG, XLOGX):
        defined &= a.lo() > 0
    elif op in (SQRT, ASIN, ACOS, ACOSH):
        defined &= a.inside(domain(op))
    elif op == ATANH:
        defined &= a.magnitude() < 1
    elif op == TAN:
        defined &= z.is_bounded()
    elif op == ATAN2:
        defined &= not (a.contains(0) and b.contains(0))
        if defined and b.lo() < 0 and a.lo() < 0 <= a.hi():
            return DEFINED  # the angle jumps on the negative axis
    elif op in (SIGN, FLOOR, CEIL):
        if defined and not z.is_point():
            return DEFINED
    return CONTINUOUS if defined else PARTIAL
