"""A growing list of boxes that finds those that touch a given one.

A search meets neighbours in a row. So the hull of a run of boxes is small, and most are skipped.
"""

cimport cython

from ibbpy._core.interval.arith cimport empty, ival
from ibbpy._core.support cimport grow

# A run has 2^RUN_BITS members.
cdef int RUN_BITS = 3
cdef int LEVELS = 8


@cython.final
cdef class BoxIndex:
    def __init__(self, int dimension):
        self.dimension = dimension
        self.levels.resize(LEVELS)

    cdef bint reserve(self) noexcept nogil:
        """Makes room for one more box."""
        cdef size_t runs
        cdef int level
        for level in range(LEVELS):
            runs = (self.count >> RUN_BITS * level) + 1
            if not grow(self.levels[level], runs * self.dimension):
                return False
        return True

    cdef void append(self, const ival* box) noexcept nogil:
        cdef int i, level
        for level in range(LEVELS):
            if self.count % (1 << RUN_BITS * level) == 0:
                for i in range(self.dimension):
                    run_of(self, level, self.count)[i] = empty()
        self.widen(self.count, box)
        self.count += 1

    cdef void widen(self, int index, const ival* box) noexcept nogil:
        cdef int i, level
        for level in range(LEVELS):
            for i in range(self.dimension):
                run_of(self, level, index)[i] |= box[i]

    cdef void clear(self, int index) noexcept nogil:
        """Makes a box empty, so that it touches nothing."""
        cdef int i
        for i in range(self.dimension):
            run_of(self, 0, index)[i] = empty()

    cdef int next_touching(self, const ival* box, int start) noexcept nogil:
        """The first index from `start` on whose box touches this one, or -1."""
        cdef int level = 0, index = start
        while index < self.count:
            while level + 1 < LEVELS and index % (1 << RUN_BITS * (level + 1)) == 0:
                if 1 << RUN_BITS * level >= self.count:
                    break
                level += 1
            while touches(box, run_of(self, level, index), self.dimension):
                if level == 0:
                    return index
                level -= 1
            index += 1 << RUN_BITS * level
        return -1


cdef inline ival* run_of(BoxIndex boxes, int level, int index) noexcept nogil:
    return boxes.levels[level].data() + <size_t>(index >> RUN_BITS * level) * boxes.dimension
