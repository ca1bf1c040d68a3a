// The only place that trusts the C library.
//
// Assumption: in round-to-nearest, each function used is within 4 ulps of the truth (glibc
// documents at most 2). Results are widened by 2^-50 of their size, which is at least 4 ulps,
// plus the least normal double for results that underflow.
#pragma once

#include "arith.h"

namespace ibb {

inline ival widened(double first, double second) {
    ival found = first <= second ? span(first, second) : span(second, first);
    Pair size = larger(found.v, -found.v);
    return {found.v + (size * twice(0x1p-50) + twice(DBL_MIN))};
}

// Encloses f(a) and f(b). Both must lie in the closed domain of f.
inline ival libm_hull(double (*f)(double), double a, double b) {
    bool same = pin(a == b);
    a = pin(a), b = pin(b);
    round_nearest();
    double first = pin(f(pin(a))), second = same ? first : pin(f(pin(b)));
    round_upward();
    return widened(pin(first), pin(second));
}

// Encloses f(a1, a2) and f(b1, b2).
inline ival libm_hull2(double (*f)(double, double), double a1, double a2, double b1, double b2) {
    bool same = pin(a1 == b1 && a2 == b2);
    a1 = pin(a1), a2 = pin(a2), b1 = pin(b1), b2 = pin(b2);
    round_nearest();
    double first = pin(f(pin(a1), a2)), second = same ? first : pin(f(pin(b1), b2));
    round_upward();
    return widened(pin(first), pin(second));
}

}  // namespace ibb
