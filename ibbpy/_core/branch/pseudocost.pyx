"""A choice among other bisectors by pseudocosts: what earlier splits of a variable have gained."""

from cpython.ref cimport PyObject
from libc.math cimport sqrt
from libcpp.vector cimport vector

from ibbpy._core.branch.bisector cimport Bisector
from ibbpy._core.interval.arith cimport ival
from ibbpy._core.interval.shrinkage cimport mean_shrinkage, shrinkage
from ibbpy._core.worker.node cimport Node
from ibbpy._core.worker.worker cimport Worker

cdef double MEMORY = 8  # in splits of one variable
# A child gains mostly by its bound, and by this share for what its variables lose.
cdef double VOLUME_SHARE = 1 / 6.0


cdef class Pseudocost(Bisector):
    """Of the variables that other bisectors propose, the one whose splits have gained most."""

    cdef tuple owned
    cdef vector[PyObject*] advisers
    cdef int period
    cdef vector[double] gains   # per variable: a running mean
    cdef vector[double] trials

    def __init__(self, Worker worker, of, int period):
        super().__init__(worker)
        self.owned, self.period = tuple(of), period
        for adviser in self.owned:
            self.advisers.push_back(<PyObject*><Bisector?>adviser)
            self.reads_relaxation |= (<Bisector>adviser).reads_relaxation
        self.gains.resize(self.tape.box_size, 1)  # so that each is tried
        self.trials.resize(self.tape.box_size)

    cdef int choose(self, const Node* node) noexcept nogil:
        cdef int i, variable, best = -1, count = self.advisers.size()
        if count and self.period and (node.depth + 1) % self.period == 0:
            # Each adviser has its turn, or one that is right only in the long run would have none.
            return (<Bisector>self.advisers[node.depth // self.period % count]).run(node)
        for i in range(count):
            variable = (<Bisector>self.advisers[i]).run(node)
            if variable >= 0 and (best < 0 or self.gains[variable] > self.gains[best]):
                best = variable
        return best

    cdef void review(
        self, int variable, const ival* parent, const Node* first, const Node* second
    ) noexcept nogil:
        cdef double gain = sqrt(self.gain_of(parent, first) * self.gain_of(parent, second))
        self.trials[variable] = min(self.trials[variable] + 1, MEMORY)
        self.gains[variable] += (gain - self.gains[variable]) / self.trials[variable]

    cdef double gain_of(self, const ival* parent, const Node* child) noexcept nogil:
        cdef int goal = self.tape.goal
        if child == NULL:
            return 1
        return (
            (1 - VOLUME_SHARE) * shrinkage(parent[goal], child.box[goal])
            + VOLUME_SHARE * mean_shrinkage(parent, child.box, goal)
        )
