from ibbpy._core.contract.contractor cimport Contractor
from ibbpy._core.linear.hull cimport Hull
from ibbpy._core.relax.relaxation_set cimport RelaxationSet


cdef class PolytopeHull(Contractor):
    cdef RelaxationSet relaxations
    cdef Hull hull
    cdef long long fill_work
