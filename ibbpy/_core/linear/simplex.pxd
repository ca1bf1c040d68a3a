from libcpp.vector cimport vector

from ibbpy._core.worker.worker cimport Worker


cpdef enum Status:
    OPTIMAL, INFEASIBLE, UNBOUNDED, UNFINISHED, FAILED


# Minimise cost . t subject to lower <= (t, A t) <= upper, with A in compressed rows.
cdef struct LpProblem:
    int column_count
    int row_count
    const int* starts
    const int* columns
    const double* values
    const double* lower     # the columns and then the rows
    const double* upper
    const double* cost
    double* point           # out: t
    double* multipliers     # out: the duals, or a Farkas ray; positive against a row's lower bound


# A variable of the LP, in its place in the tableau.
cdef struct Slot:
    int variable
    double value, lower, upper


cdef class DenseSimplex:
    cdef Worker worker
    cdef const LpProblem* problem
    cdef int m, n
    cdef vector[double] tableau     # by columns: basic = tableau . nonbasic
    cdef vector[double] reduced     # the reduced cost of each column
    cdef vector[Slot] basic
    cdef vector[Slot] nonbasic
    cdef bint is_feasible

    cdef bint load(self, const LpProblem* problem) noexcept nogil
    cdef Status solve(self) noexcept nogil
    cdef void start_dual(self) noexcept nogil
    cdef Status run_dual(self) noexcept nogil
    cdef int dual_entering(self, int row, double direction) noexcept nogil
    cdef void price(self) noexcept nogil
    cdef Status run_primal(self) noexcept nogil
    cdef int primal_leaving(self, int column, double direction) noexcept nogil
    cdef void move(self, int column, double target) noexcept nogil
    cdef void exchange(self, int row, int column, double bound) noexcept nogil
    cdef void write_solution(self) noexcept nogil
    cdef void write_ray(self, int row, double direction) noexcept nogil
