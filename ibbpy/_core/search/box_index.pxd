from libcpp.vector cimport vector

from ibbpy._core.interval.arith cimport ival


cdef class BoxIndex:
    cdef int dimension
    cdef int count
    cdef vector[vector[ival]] levels    # the boxes, the hulls of runs of them, and so on up

    cdef bint reserve(self) noexcept nogil
    cdef void append(self, const ival* box) noexcept nogil
    cdef void widen(self, int index, const ival* box) noexcept nogil
    cdef void clear(self, int index) noexcept nogil
    cdef int next_touching(self, const ival* box, int start) noexcept nogil


cdef inline const ival* box_at(BoxIndex boxes, int index) noexcept nogil:
    return boxes.levels[0].data() + <size_t>index * boxes.dimension


cdef inline bint is_within(const ival* box, const ival* other, int dimension) noexcept nogil:
    cdef int i
    for i in range(dimension):
        if not box[i].inside(other[i]):
            return False
    return True


cdef inline bint touches(const ival* box, const ival* other, int dimension) noexcept nogil:
    cdef int i
    for i in range(dimension):
        if (box[i] & other[i]).is_empty():
            return False
    return True
