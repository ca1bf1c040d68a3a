from ibbpy._core.interval.arith cimport ival


cpdef enum Op:
    # Leaves, and the weighted sum that stands for + and - on a tape.
    VARIABLE, CONSTANT, LINEAR
    # One operand. The first three also take a constant: the exponent, or the root's degree.
    INTEGER_POWER, CONSTANT_POWER, ROOT
    NEG, SQR, SQRT, EXP, LOG, XLOGX, ABS, SIGN, FLOOR, CEIL
    SIN, COS, TAN, ASIN, ACOS, ATAN, SINH, COSH, TANH, ASINH, ACOSH, ATANH
    # Two operands.
    ADD, SUB, MUL, DIV, POW, ATAN2, MIN, MAX
    # Three operands.
    CHI


# What is proved about a function on a box. Each level implies the ones before it.
cpdef enum Regularity:
    PARTIAL      # it may be undefined somewhere
    DEFINED
    CONTINUOUS   # so is every operation in it: differences are slopes times steps


cdef inline bint is_unary(Op op) noexcept nogil:
    return LINEAR < op < ADD


cdef inline bint is_binary(Op op) noexcept nogil:
    return ADD <= op < CHI


cdef ival apply_unary(Op op, ival x, ival constant) noexcept nogil
cdef ival apply_binary(Op op, ival a, ival b) noexcept nogil
cdef ival reverse_unary(Op op, ival z, ival x, ival constant) noexcept nogil
cdef void reverse_binary(Op op, ival z, ival& a, ival& b) noexcept nogil
cdef ival domain(Op op) noexcept nogil
cdef Regularity regularity(Op op, ival z, ival a, ival b) noexcept nogil
