"""Which constraints have emptied boxes."""

cimport cython


@cython.final
cdef class Blame:
    """A refutation names its rows as suspects. They count only if a whole node is discarded."""

    def __init__(self, int row_count):
        self.weights.resize(row_count, 1)
        self.suspects.resize(row_count)
        self.is_suspect.resize(row_count)

    cdef void acquit(self) noexcept nogil:
        while self.suspect_count:
            self.suspect_count -= 1
            self.is_suspect[self.suspects[self.suspect_count]] = False

    cdef void suspect(self, int row) noexcept nogil:
        """Ignores a row that the model lacks: -1 for a plane, or one that a derived tape added."""
        if 0 <= row < <int>self.weights.size() and not self.is_suspect[row]:
            self.is_suspect[row] = True
            self.suspects[self.suspect_count] = row
            self.suspect_count += 1

    cdef void convict(self) noexcept nogil:
        cdef int k
        for k in range(self.suspect_count):
            self.weights[self.suspects[k]] += 1
        self.acquit()
