from ibbpy._core.tape.tape cimport Tape
from ibbpy._core.worker.worker cimport Worker


cdef class Component:
    cdef Worker worker
    cdef Tape tape
    cdef long long calls
    cdef double seconds

    cdef void record(self, double started) noexcept nogil
