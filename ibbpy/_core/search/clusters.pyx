"""The boxes that stay unknown, merged wherever they touch.

A singular root, a pole or a tail that overflows can leave more boxes of width eps_x than a search
could ever list. So each box too small to split marks out a zone around it, in which the search
gives up on what it cannot decide at once. The more such boxes a cluster has, the wider the zone.
"""

cimport cython
from libc.float cimport DBL_MAX
from libc.math cimport fabs
from libc.string cimport memcpy

from ibbpy._core.interval.arith cimport empty, ival, span
from ibbpy._core.search.box_index cimport BoxIndex, box_at
from ibbpy._core.support cimport grow
from ibbpy._core.tape.tape cimport Tape, unit_of

# A zone's relative radius is the cube of (the cluster's count of boxes / FULL_COUNT). The cube
# keeps it tiny for a small cluster, and lets a curve end after some hundreds.
cdef double FULL_COUNT = 3000
cdef double WIDEST_REACH = 0.5


@cython.final
cdef class Clusters:
    def __init__(self, Tape tape not None, double eps_x):
        self.tape, self.eps_x = tape, eps_x
        self.hulls = BoxIndex(tape.variable_count)
        self.zone.resize(tape.box_size, empty())
        self.merged.resize(tape.box_size)
        self.probe.resize(tape.box_size)

    cdef bint reserve(self) noexcept nogil:
        return self.hulls.reserve() and grow(self.atoms, self.hulls.count + 1)

    cdef void add(self, const ival* box, bint is_atom) noexcept nogil:
        """Room must have been reserved. Rounding frays a cluster, so near boxes merge as well."""
        cdef long long atoms = is_atom
        cdef int i, index, home = -1
        memcpy(self.merged.data(), box, self.tape.box_size * sizeof(ival))
        while True:
            self.surround(self.merged.data(), self.reach(atoms), self.probe.data())
            index = self.hulls.next_touching(self.probe.data(), 0)
            if index < 0 or self.atoms[index] < 0:
                break
            for i in range(self.tape.variable_count):
                self.merged[i] |= box_at(self.hulls, index)[i]
            atoms, home = atoms + self.atoms[index], index
            self.hulls.clear(index)
            self.atoms[index] = -1
        if home < 0:
            home = self.hulls.count
            self.hulls.append(self.merged.data())
        self.hulls.widen(home, self.merged.data())
        self.atoms[home] = atoms
        if is_atom:
            self.surround(box, self.reach(atoms), self.zone.data())

    cdef double reach(self, long long atoms) noexcept nogil:
        """The relative radius of a zone. It never exceeds the size of the cluster in hand."""
        cdef double size = 0, share = atoms / FULL_COUNT
        cdef ival x
        cdef int i
        for i in range(self.tape.variable_count):
            x = self.merged[i]
            if x.width() > 0 and self.tape.rows_using[i].size():
                size = max(size, x.width() / (unit_of(self.tape, i) + fabs(x.clamp(0))))
        return min(share * share * share, size, WIDEST_REACH)

    cdef void surround(self, const ival* box, double share, ival* wider) noexcept nogil:
        cdef double unit, below, above
        cdef int i
        for i in range(self.tape.variable_count):
            unit = unit_of(self.tape, i)
            below = self.eps_x + share * min(unit + fabs(box[i].lo()), DBL_MAX)
            above = self.eps_x + share * min(unit + fabs(box[i].hi()), DBL_MAX)
            wider[i] = box[i] + span(-below, above)
