"""lsmear (Araya and Neveu, 2017): the smear of a Lagrangian, with multipliers from an LP."""

from libcpp.vector cimport vector

from ibbpy._core.branch.bisector cimport Bisector
from ibbpy._core.interval.arith cimport ival, point
from ibbpy._core.linear.program cimport LinearProgram
from ibbpy._core.linear.simplex cimport Status
from ibbpy._core.tape.jacobian cimport Jacobian, gradient_of
from ibbpy._core.tape.smear cimport smear
from ibbpy._core.tape.tape cimport Function, row_at
from ibbpy._core.worker.node cimport Node
from ibbpy._core.worker.worker cimport Worker


cdef class LsmearMidpointGradient(Bisector):
    """Splits by the smear of the Lagrangian, with multipliers from an LP at the midpoint."""

    cdef Bisector fallback
    cdef int period                 # the fallback also takes each period-th level of the tree
    cdef Jacobian at_midpoint
    cdef LinearProgram lp
    cdef vector[ival] midpoint
    cdef vector[int] sources        # per row of the LP: the constraint that it linearises
    cdef vector[ival] derivatives   # of the Lagrangian

    def __init__(self, Worker worker, Bisector fallback not None, int period):
        super().__init__(worker)
        self.fallback, self.period = fallback, period
        self.at_midpoint = Jacobian(self.tape)
        self.lp = LinearProgram(worker)
        self.midpoint.resize(self.tape.box_size)
        self.sources.resize(2 * self.tape.constraint_count)
        self.derivatives.resize(self.tape.box_size)

    cdef int choose(self, const Node* node) noexcept nogil:
        cdef int i, variable = -1
        if self.period and node.depth % self.period == 0:
            return self.fallback.run(node)
        if self.linearise(node.box) and self.lp.minimize() == Status.OPTIMAL:
            self.differentiate_lagrangian(node.box)
            for i in range(self.tape.variable_count):
                self.scores[i] = smear(self.derivatives[i], node.box[i])
            variable = self.best_score(node.box)
        if variable < 0 or self.is_narrow(variable, node.box):
            return self.fallback.run(node)
        return variable

    cdef bint linearise(self, const ival* box) noexcept nogil:
        """Loads the tangent LP, with the free y eliminated. False if there is none."""
        cdef const Function* row = row_at(self.tape, self.tape.constraint_count)
        cdef int i, k
        for i in range(self.tape.box_size):
            if i != self.tape.goal and not box[i].is_bounded():
                return False
            self.midpoint[i] = point(box[i].centre())
            self.lp.cost[i] = 0
        self.at_midpoint.update(self.midpoint.data())
        if not self.at_midpoint.values[row.root].is_bounded():
            return False
        for k in range(row.variable_count - 1):
            self.lp.cost[row.variables[k]] = gradient_of(self.at_midpoint, row)[k].centre()
        self.lp.polytope.clear()
        for i in range(self.tape.constraint_count):
            self.add_tangent(i, box)
        return self.lp.load(box, for_proof=False)

    cdef void add_tangent(self, int index, const ival* box) noexcept nogil:
        cdef const Function* row = row_at(self.tape, index)
        cdef const ival* gradient = gradient_of(self.at_midpoint, row)
        cdef ival allowed = row.outer - self.at_midpoint.values[row.root]
        cdef int k, first = self.lp.polytope.row_count
        for k in range(row.variable_count):
            allowed += gradient[k] * self.midpoint[row.variables[k]]
        self.lp.polytope.add_row(row.variable_count, row.variables, gradient, allowed, box)
        for k in range(first, self.lp.polytope.row_count):
            self.sources[k] = index

    cdef void differentiate_lagrangian(self, const ival* box) noexcept nogil:
        cdef int i
        self.worker.jacobian.update(box)
        for i in range(self.tape.box_size):
            self.derivatives[i] = point(0)
        self.add_gradient(self.tape.constraint_count, 1)
        for i in range(self.lp.polytope.row_count):
            if self.lp.multipliers[i] != 0:
                self.add_gradient(self.sources[i], -self.lp.multipliers[i])

    cdef void add_gradient(self, int index, double multiplier) noexcept nogil:
        """The multipliers of the bounds cancel the LP's own gradients, so those are subtracted."""
        cdef const Function* row = row_at(self.tape, index)
        cdef const ival* over_box = gradient_of(self.worker.jacobian, row)
        cdef const ival* tangent = gradient_of(self.at_midpoint, row)
        cdef int k
        if row.is_linear:
            return
        for k in range(row.variable_count):
            self.derivatives[row.variables[k]] += (over_box[k] - tangent[k].centre()) * multiplier
