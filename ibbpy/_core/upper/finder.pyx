"""The base of finders. A finder only proposes: `offer` is the one door to the incumbent."""

from libc.math cimport isfinite
from libcpp.vector cimport vector

from ibbpy._core.interval.arith cimport ival, point
from ibbpy._core.interval.interval cimport read_box
from ibbpy._core.interval.operations cimport Regularity
from ibbpy._core.support cimport now
from ibbpy._core.tape.evaluator cimport Evaluator
from ibbpy._core.tape.tape cimport Function, row_at
from ibbpy._core.worker.component cimport Component
from ibbpy._core.worker.worker cimport Worker


cdef class Finder(Component):
    def __init__(self, Worker worker):
        super().__init__(worker)
        self.evaluator = Evaluator(self.tape)
        self.candidate.resize(self.tape.box_size)
        self.trial.resize(self.tape.box_size)

    cdef void search(self, const ival* box) noexcept nogil:
        """Puts points in `candidate`, and calls `offer` for each."""

    cdef void run(self, const ival* box) noexcept nogil:
        cdef double started = now()
        self.search(box)
        self.record(started)

    cdef bint offer(self) noexcept nogil:
        """Makes the candidate the incumbent, if intervals prove it feasible and better."""
        cdef const Function* row
        cdef int i, j
        for i in range(self.tape.variable_count):
            if not isfinite(self.candidate[i]):
                return False
            if self.tape.inner_box[i].is_empty():
                # No double is within the bounds, so the proof covers all that lies between them.
                self.trial[i] = self.tape.outer_box[i]
                self.candidate[i] = self.trial[i].centre()
            else:
                self.candidate[i] = self.tape.inner_box[i].clamp(self.candidate[i])
                self.trial[i] = point(self.candidate[i])
        cdef double value = self.evaluator.evaluate(&self.tape.objective, self.trial.data()).hi()
        if not value < self.worker.incumbent.value:
            return False
        if self.evaluator.grade(&self.tape.objective) == Regularity.PARTIAL:
            return False
        for j in range(self.tape.constraint_count):
            row = row_at(self.tape, j)
            if not self.evaluator.evaluate(row, self.trial.data()).inside(row.inner):
                return False
            if self.evaluator.grade(row) == Regularity.PARTIAL:
                return False
        self.worker.incumbent.improve(value, self.candidate.data())
        self.improvements += 1
        return True

    def counters(self):
        return {**super().counters(), "improvements": self.improvements}

    def apply(self, intervals):
        """Searches one box, y included."""
        cdef vector[ival] box
        read_box(intervals, self.tape.box_size, box)
        self.worker.enter()
        self.run(box.data())
        self.worker.leave()


cdef class Midpoint(Finder):
    """Tries the centre of the box."""

    cdef void search(self, const ival* box) noexcept nogil:
        cdef int i
        for i in range(self.tape.variable_count):
            self.candidate[i] = box[i].centre()
        self.offer()
