from libcpp.vector cimport vector


cdef class Incumbent:
    cdef double abs_eps, rel_eps
    cdef readonly double value      # proved: some feasible point is at least this good
    cdef readonly double cutoff     # boxes that cannot go below this leave the gap closed
    cdef readonly vector[double] point
    cdef long long improvements

    cdef void improve(self, double value, const double* point) noexcept nogil
