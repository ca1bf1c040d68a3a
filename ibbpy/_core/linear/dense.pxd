cdef extern from "ibbpy/_core/linear/dense.h" namespace "ibb" nogil:
    void subtract_outer(
        double* matrix, const double* factors, int rows, const double* line, int width
    )
    void add_multiple(double* total, double factor, const double* line, int width)
