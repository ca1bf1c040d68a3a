cdef extern from "ibbpy/_core/interval/arith.h" namespace "ibb" nogil:
    cppclass ival:
        double lo() const
        double hi() const
        bint is_empty() const
        bint is_point() const
        bint is_zero() const
        bint is_bounded() const
        bint contains(double x) const
        bint inside(ival other) const
        double width() const
        double magnitude() const
        double clamp(double x) const
        double centre() const

        ival operator&(ival)
        ival operator|(ival)
        ival operator-()
        ival operator+(ival)
        ival operator-(ival)
        ival operator*(ival)
        ival operator/(ival)
        ival operator+(double)
        ival operator-(double)
        ival operator*(double)
        ival operator/(double)

    ival empty()
    ival entire()
    ival span(double lo, double hi)
    ival at_least(double lo)
    ival at_most(double hi)
    ival point(double x)

    ival absolute(ival a)
    ival square(ival a)
    ival square_root(ival a)
    ival minimum(ival a, ival b)
    ival maximum(ival a, ival b)
