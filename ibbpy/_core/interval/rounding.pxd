cdef extern from "ibbpy/_core/interval/rounding.h" namespace "ibb" nogil:
    ctypedef struct FpState:
        pass

    FpState fp_state()
    FpState enter_core()
    void restore(FpState state)
    void round_upward()
    void round_nearest()
    T pin[T](T value)
