from libc.stdint cimport uint64_t
from libcpp.vector cimport vector


cdef extern from "ibbpy/_core/support.h" namespace "ibb" nogil:
    double now()
    bint grow[T](vector[T]& items, size_t size)

    cppclass Random:
        uint64_t state
        double uniform()
        bint coin()
