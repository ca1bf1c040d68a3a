from ibbpy._core.interval.arith cimport ival


cdef extern from "ibbpy/_core/interval/kernels/pow.h" namespace "ibb" nogil:
    ival exp_image(ival x, int shift)
    ival expm1_image(ival x, int shift)
    ival log_image(ival x)
    ival xlogx_at_ends(ival x)
    ival pow_between(double x1, double y1, double x2, double y2)


cdef extern from "ibbpy/_core/interval/kernels/sin.h" namespace "ibb" nogil:
    ival sin_where_rising(ival x)
    ival sin_at_ends(ival x, unsigned quarters)
    ival tan_at_ends(ival x)


cdef extern from "ibbpy/_core/interval/kernels/atan.h" namespace "ibb" nogil:
    ival atan_image(ival x)
