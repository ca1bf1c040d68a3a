"""A bounded simplex method on a dense condensed tableau, for small scaled LPs.

The dual method finds the first vertex, and the primal method goes on from there for each new cost.
It works in plain floats and nothing that it returns is trusted.
"""

cimport cython
from libc.math cimport INFINITY, fabs, isfinite
from libc.string cimport memset

from ibbpy._core.support cimport grow
from ibbpy._core.worker.worker cimport Worker

cdef double FEASIBILITY_TOLERANCE = 1e-11
cdef double OPTIMALITY_TOLERANCE = 1e-10
cdef double PIVOT_TOLERANCE = 1e-10
# What cancellation leaves behind. Kept, it would fill a sparse tableau.
cdef double NOISE = 1e-14


@cython.final
cdef class DenseSimplex:
    def __init__(self, Worker worker not None):
        self.worker = worker

    cdef bint load(self, const LpProblem* problem) noexcept nogil:
        """Starts from the basis of all rows. False if there is no memory for the tableau."""
        cdef int i, j, k, m = problem.row_count, n = problem.column_count
        self.problem, self.m, self.n, self.is_feasible = problem, m, n, False
        if not (
            grow(self.tableau, <size_t>m * n + 1) and grow(self.reduced, n)
            and grow(self.basic, m) and grow(self.nonbasic, n)
        ):
            return False
        memset(self.tableau.data(), 0, sizeof(double) * m * n)
        for i in range(m):
            self.basic[i] = Slot(n + i, 0, problem.lower[n + i], problem.upper[n + i])
            for k in range(problem.starts[i], problem.starts[i + 1]):
                self.tableau[problem.columns[k] * m + i] = problem.values[k]
        for j in range(n):
            self.nonbasic[j] = Slot(j, 0, problem.lower[j], problem.upper[j])
        return True

    cdef Status solve(self) noexcept nogil:
        cdef Status status
        if not self.is_feasible:
            self.start_dual()
            status = self.run_dual()
            if status != Status.OPTIMAL:
                return status
            self.is_feasible = True
        self.price()
        status = self.run_primal()
        self.write_solution()
        return status

    cdef void start_dual(self) noexcept nogil:
        """Puts each column at the bound that its cost prefers, which is dual feasible.

        A cost that prefers an infinite bound is set aside, and ties are perturbed against cycling.
        The primal method then restores the true costs.
        """
        cdef Slot* slot
        cdef double cost, nudge
        cdef int j
        self.price()
        for j in range(self.n):
            slot, cost = self.nonbasic.data() + j, self.reduced[j]
            nudge = 1e-7 * (1 + (j * 37 % 64) / 64.0)
            if isfinite(slot.lower) and (cost >= 0 or not isfinite(slot.upper)):
                self.move(j, slot.lower)
                self.reduced[j] = max(cost, 0.0) + nudge
            elif isfinite(slot.upper):
                self.move(j, slot.upper)
                self.reduced[j] = min(cost, 0.0) - nudge
            else:
                self.reduced[j] = 0

    cdef Status run_dual(self) noexcept nogil:
        cdef const Slot* basic = self.basic.data()
        cdef double worst, violation, direction
        cdef int i, row, column, iteration
        for iteration in range(1, 4 * (self.m + self.n) + 50):
            if iteration % 16 == 0 and self.worker.should_stop():
                return Status.UNFINISHED
            row, worst = -1, FEASIBILITY_TOLERANCE
            for i in range(self.m):
                violation = max(basic[i].lower - basic[i].value, basic[i].value - basic[i].upper)
                if violation > worst:
                    row, worst = i, violation
            if row < 0:
                return Status.OPTIMAL
            direction = 1 if basic[row].value < basic[row].lower else -1
            column = self.dual_entering(row, direction)
            if column < 0:
                self.write_ray(row, direction)
                return Status.INFEASIBLE
            self.exchange(row, column, basic[row].lower if direction > 0 else basic[row].upper)
        return Status.FAILED

    cdef int dual_entering(self, int row, double direction) noexcept nogil:
        """Harris's ratio test: the largest pivot among the columns whose cost vanishes first."""
        cdef const double* entries = self.tableau.data() + row
        cdef double rate, limit = INFINITY, largest = 0
        cdef int j, chosen = -1
        for j in range(self.n):
            rate = direction * entries[j * self.m]
            if fabs(rate) > PIVOT_TOLERANCE and can_move(self.nonbasic.data() + j, rate):
                limit = min(limit, (fabs(self.reduced[j]) + OPTIMALITY_TOLERANCE) / fabs(rate))
        for j in range(self.n):
            rate = direction * entries[j * self.m]
            if fabs(rate) > max(largest, PIVOT_TOLERANCE):
                if fabs(self.reduced[j]) <= limit * fabs(rate):
                    if can_move(self.nonbasic.data() + j, rate):
                        chosen, largest = j, fabs(rate)
        return chosen

    cdef void price(self) noexcept nogil:
        cdef const double* cost = self.problem.cost
        cdef int i, j, variable
        for j in range(self.n):
            variable = self.nonbasic[j].variable
            self.reduced[j] = cost[variable] if variable < self.n else 0
        for i in range(self.m):
            variable = self.basic[i].variable
            if variable < self.n and cost[variable] != 0:
                for j in range(self.n):
                    self.reduced[j] += cost[variable] * self.tableau[j * self.m + i]

    cdef Status run_primal(self) noexcept nogil:
        cdef const Slot* slot
        cdef double steepest, direction, target
        cdef int j, row, column, iteration
        for iteration in range(1, 4 * (self.m + self.n) + 50):
            if iteration % 16 == 0 and self.worker.should_stop():
                return Status.UNFINISHED
            column, steepest = -1, OPTIMALITY_TOLERANCE
            for j in range(self.n):
                if fabs(self.reduced[j]) > steepest:
                    if can_move(self.nonbasic.data() + j, -self.reduced[j]):
                        column, steepest = j, fabs(self.reduced[j])
            if column < 0:
                return Status.OPTIMAL
            direction = -1 if self.reduced[column] > 0 else 1
            row = self.primal_leaving(column, direction)
            if row >= 0:
                slot = self.basic.data() + row
                direction *= self.tableau[column * self.m + row]
                self.exchange(row, column, slot.upper if direction > 0 else slot.lower)
                continue
            slot = self.nonbasic.data() + column
            target = slot.upper if direction > 0 else slot.lower
            if not isfinite(target):
                return Status.UNBOUNDED
            self.move(column, target)
        return Status.FAILED

    cdef int primal_leaving(self, int column, double direction) noexcept nogil:
        """Harris's ratio test. -1 if the column reaches its own bound before any row does."""
        cdef const double* entries = self.tableau.data() + column * self.m
        cdef const Slot* basic = self.basic.data()
        cdef double own = room(self.nonbasic.data() + column, direction)
        cdef double rate, slack, limit = own, largest = PIVOT_TOLERANCE
        cdef int i, chosen = -1
        for i in range(self.m):
            rate = direction * entries[i]
            slack = room(basic + i, rate) + FEASIBILITY_TOLERANCE
            if slack < limit * fabs(rate) and fabs(rate) > PIVOT_TOLERANCE:
                limit = slack / fabs(rate)
        if limit >= own:
            return -1
        for i in range(self.m):
            rate = direction * entries[i]
            if fabs(rate) > largest and room(basic + i, rate) <= limit * fabs(rate):
                chosen, largest = i, fabs(rate)
        return chosen

    cdef void move(self, int column, double target) noexcept nogil:
        cdef const double* entries = self.tableau.data() + column * self.m
        cdef Slot* basic = self.basic.data()
        cdef double step = target - self.nonbasic[column].value
        cdef int i
        self.nonbasic[column].value = target
        if step != 0:
            for i in range(self.m):
                basic[i].value += step * entries[i]

    cdef void exchange(self, int row, int column, double bound) noexcept nogil:
        """Moves the column until the row is at `bound`, and swaps their roles."""
        cdef int i, j, m = self.m
        cdef double* entering = self.tableau.data() + column * m
        cdef double* other
        cdef double inverse = 1 / entering[row], factor
        self.move(column, self.nonbasic[column].value + (bound - self.basic[row].value) * inverse)
        self.basic[row].value = bound
        for i in range(m):
            entering[i] = entering[i] if fabs(entering[i]) >= NOISE else 0
        if fabs(self.reduced[column]) < NOISE:
            self.reduced[column] = 0
        self.basic[row], self.nonbasic[column] = self.nonbasic[column], self.basic[row]
        for j in range(self.n):
            other = self.tableau.data() + j * m
            if fabs(other[row]) < NOISE:
                other[row] = 0
            elif j != column:
                factor = other[row] * inverse
                for i in range(m):
                    other[i] -= factor * entering[i]
                other[row] = -factor
                self.reduced[j] -= factor * self.reduced[column]
        for i in range(m):
            entering[i] *= inverse
        entering[row] = inverse
        self.reduced[column] *= inverse
        self.worker.lp_counters.pivots += 1

    cdef void write_solution(self) noexcept nogil:
        cdef int i, j, variable
        for i in range(self.m):
            variable = self.basic[i].variable
            if variable < self.n:
                self.problem.point[variable] = self.basic[i].value
            else:
                self.problem.multipliers[variable - self.n] = 0
        for j in range(self.n):
            variable = self.nonbasic[j].variable
            if variable < self.n:
                self.problem.point[variable] = self.nonbasic[j].value
            else:
                self.problem.multipliers[variable - self.n] = self.reduced[j]

    cdef void write_ray(self, int row, double direction) noexcept nogil:
        """The row of the tableau is a combination of the LP's rows that cannot be satisfied."""
        cdef int j
        for j in range(self.n):
            self.reduced[j] = -direction * self.tableau[j * self.m + row]
        self.write_solution()
        if self.basic[row].variable >= self.n:
            self.problem.multipliers[self.basic[row].variable - self.n] = direction


cdef inline double room(const Slot* slot, double direction) noexcept nogil:
    return max(0.0, slot.upper - slot.value if direction > 0 else slot.value - slot.lower)


cdef inline bint can_move(const Slot* slot, double direction) noexcept nogil:
    return slot.value < slot.upper if direction > 0 else slot.value > slot.lower
