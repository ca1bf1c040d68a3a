from libcpp.vector cimport vector

from ibbpy._core.interval.arith cimport ival
from ibbpy._core.search.box_index cimport BoxIndex
from ibbpy._core.tape.tape cimport Tape


cdef class Clusters:
    cdef Tape tape
    cdef double eps_x
    cdef BoxIndex hulls
    cdef vector[long long] atoms    # per hull: its boxes that were too small to split; -1 if merged
    cdef vector[ival] zone          # the surroundings of the last such box
    cdef vector[ival] merged, probe

    cdef bint reserve(self) noexcept nogil
    cdef void add(self, const ival* box, bint is_atom) noexcept nogil
    cdef double reach(self, long long atoms) noexcept nogil
    cdef void surround(self, const ival* box, double share, ival* wider) noexcept nogil
