from ibbpy._core.interval.operations cimport Op
from ibbpy._core.tape.tape cimport Function, Step, Tape


cdef inline long long work_of(Tape tape, const Function* function) noexcept nogil:
    """What one sweep over a function costs, in units of one cheap step."""
    cdef long long work = 2 + function.variable_count // 2
    cdef const Step* step
    cdef int i
    for i in range(function.step_count):
        step = tape.steps.data() + function.steps[i]
        if step.op == Op.LINEAR:
            work += 1 + (step.b - step.a) // 2
        elif step.op in (Op.CONSTANT, Op.MUL, Op.SQR, Op.DIV, Op.ABS, Op.SQRT, Op.INTEGER_POWER):
            work += 1
        else:
            work += 8  # most of these are elementary functions
    return work
