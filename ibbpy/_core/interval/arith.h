// Interval arithmetic. Everything here assumes upward rounding.
//
// An interval is stored as (-lo, hi), so rounding both lanes up rounds it outward. The empty set
// is (NaN, NaN), and every operation passes it on. No lane is ever -inf, so sums never make a NaN.
#pragma once

#include <cfloat>
#include <cmath>

#include "pair.h"

namespace ibb {

struct ival {
    Pair v;

    double lo() const { return -v[0]; }
    double hi() const { return v[1]; }
    bool is_empty() const { return v[0] != v[0]; }
    bool is_point() const { return lo() == hi(); }
    bool is_zero() const { return v[0] == 0 && v[1] == 0; }
    bool is_bounded() const { return all_at_most(v, twice(DBL_MAX)); }
    bool contains(double x) const { return lo() <= x && x <= hi(); }
    // False when either is empty, so that an undefined value never passes for a feasible one.
    bool inside(ival other) const { return all_at_most(v, other.v); }
    double width() const { return v[0] + v[1]; }
    double magnitude() const { return v[0] > v[1] ? v[0] : v[1]; }
    double clamp(double x) const { return x < lo() ? lo() : x > hi() ? hi() : x; }
    // A finite member: the midpoint, or the member nearest to 0 if there is none.
    double centre() const { return clamp(is_bounded() ? 0.5 * lo() + 0.5 * hi() : 0.0); }
};

inline ival empty() { return {twice(NAN)}; }
inline ival entire() { return {twice(INFINITY)}; }
inline ival span(double lo, double hi) {
    return lo <= hi ? ival{larger(Pair{-lo, hi}, twice(-DBL_MAX))} : empty();
}
inline ival at_least(double lo) { return span(lo, INFINITY); }
inline ival at_most(double hi) { return span(-INFINITY, hi); }
// An infinity or a NaN comes from a heuristic that failed: it stands for any number.
inline ival point(double x) { return std::fabs(x) <= DBL_MAX ? ival{Pair{-x, x}} : entire(); }

inline ival operator&(ival a, ival b) {
    ival common{smaller(a.v, b.v)};
    return any_nan(a.v, b.v) || common.lo() > common.hi() ? empty() : common;
}

inline ival operator|(ival a, ival b) {
    return a.is_empty() ? b : b.is_empty() ? a : ival{larger(a.v, b.v)};
}

inline ival operator-(ival a) { return {swapped(a.v)}; }
inline ival operator+(ival a, ival b) { return {a.v + b.v}; }
inline ival operator-(ival a, ival b) { return a + -b; }

// An infinite bound is not a member, so 0 * inf counts as 0.
inline Pair nan_to_zero(Pair p) { return Pair{p[0] == p[0] ? p[0] : 0, p[1] == p[1] ? p[1] : 0}; }

// The second lanes of p, q, r and s are the four products of bounds, and the first lanes are their
// negatives, each rounded up.
inline ival operator*(ival a, ival b) {
    Pair flipped = swapped(a.v), minus_lo = twice(b.v[0]), hi = twice(b.v[1]);
    Pair p = a.v * hi, q = flipped * -hi, r = a.v * -minus_lo, s = flipped * minus_lo;
    if (__builtin_expect(any_nan(p, q) || any_nan(r, s), 0)) {
        if (any_nan(a.v, b.v)) return empty();
        p = nan_to_zero(p), q = nan_to_zero(q), r = nan_to_zero(r), s = nan_to_zero(s);
    }
    return {larger(larger(p, q), larger(r, s))};
}

inline ival operator*(ival a, double c) {
    if (c > 0 && c <= DBL_MAX) return {a.v * twice(c)};
    if (c < 0 && c >= -DBL_MAX) return {swapped(a.v) * twice(-c)};
    return a * point(c);
}

// The hull of the quotients by the nonzero members of b.
inline ival operator/(ival a, ival b) {
    if (any_nan(a.v, b.v) || b.is_zero()) return empty();
    if (b.hi() <= 0) a = -a, b = -b;
    if (b.lo() < 0) return a.is_zero() ? a : entire();
    // Now b >= 0: a positive lane is largest over b.lo, any other over b.hi.
    double least = std::fabs(b.lo());
    return {a.v / Pair{a.v[0] > 0 ? least : b.hi(), a.v[1] > 0 ? least : b.hi()}};
}

inline ival operator+(ival a, double c) { return a + point(c); }
inline ival operator-(ival a, double c) { return a - point(c); }
inline ival operator/(ival a, double c) { return a / point(c); }
inline void operator+=(ival& a, ival b) { a = a + b; }
inline void operator-=(ival& a, ival b) { a = a - b; }
inline void operator&=(ival& a, ival b) { a = a & b; }
inline void operator|=(ival& a, ival b) { a = a | b; }

inline ival absolute(ival a) {
    if (a.is_empty()) return a;
    double nearest = a.v[0] < a.v[1] ? a.v[0] : a.v[1];
    return {Pair{nearest < 0 ? nearest : 0, a.magnitude()}};
}

inline ival square(ival a) {
    a = absolute(a);
    return {a.v * Pair{a.lo(), a.hi()}};
}

inline ival square_root(ival a) {
    a &= at_least(0);
    if (a.is_empty()) return a;
    // The root rounded up is exact if its square is a.lo; if not, the double before it is below.
    double above = std::sqrt(a.lo());
    double minus_lo = above * above == a.lo() ? -above : -above + DBL_MIN;
    return {Pair{minus_lo, std::sqrt(a.hi())}};
}

inline ival minimum(ival a, ival b) {
    return any_nan(a.v, b.v) ? empty() : ival{Pair{larger(a.v, b.v)[0], smaller(a.v, b.v)[1]}};
}

inline ival maximum(ival a, ival b) { return -minimum(-a, -b); }

}  // namespace ibb
