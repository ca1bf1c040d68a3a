// sin(k pi/64 + r) = S + C r + S (cos r - 1) + C (sin r - r), where S and C are tabled.
#pragma once

#include "angle.h"

namespace ibb {

// sin(x + quarters pi/2).
inline Estimate sin_estimate(const Angle& x, unsigned quarters) {
    const double* c = INVERSE_FACTORIAL;
    auto tabled = [&](unsigned quarter, int part) {
        return Pair{SIN_TABLE[(x.steps[0] + 32 * quarter) & 127][part],
                    SIN_TABLE[(x.steps[1] + 32 * quarter) & 127][part]};
    };
    Pair sine = tabled(quarters, 0), cosine = tabled(quarters + 1, 0);
    // C = whole + part, with `whole` one of -1, 0 and 1. Then |part| < 0.58 |S|, so near a zero of
    // the sine the large term, whole * r, is not rounded. The difference is exact.
    Pair whole = nearest_integer(cosine), part = (cosine - whole) + tabled(quarters + 1, 1);
    Pair head = sine + whole * x.head;
    Pair lost = (sine - head) + whole * x.head;  // S = 0 or |S| > |r|

    Pair r = x.head + x.tail, z = square_or_zero(r);
    Pair even = (sine * z) * ((z * c[4] - c[2]) - (z * z) * c[6]);
    Pair odd = (cosine * r * z) * ((z * c[5] - c[3]) - (z * z) * c[7]);
    Pair tail = part * r + (even + (odd + (whole * x.tail + (lost + tabled(quarters, 1)))));
    // Errors, in units of u |S|:
    //   0.058 from part * r, which is below 0.0143 |S| and has four roundings, the last sum included,
    //   0.015 for cutting the cosine before r^8 / 8!,  0.004 from `even` and the low parts.
    // And in units of u |r|:
    //   0.016 from the four sums that hold x.tail,  0.008 from the reduction,
    //   0.002 for cutting the sine before r^9 / 9!,  0.002 from `odd`.
    // Each total is under 1/8.
    return {head, tail, (size(sine) + size(r)) * 0x1p-55 + x.doubt};
}

// The next three take a bounded x, and enclose the values at its ends.
inline ival sin_where_rising(ival x) { return between(sin_estimate(reduced(ends(x)), 0)); }

inline ival sin_at_ends(ival x, unsigned quarters) {
    Estimate e = sin_estimate(reduced(ends(x)), quarters);
    return {larger(of_lane(e, 0).v, of_lane(e, 1).v)};
}

inline ival tan_at_ends(ival x) {
    Angle angle = reduced(ends(x));
    Estimate sine = sin_estimate(angle, 0), cosine = sin_estimate(angle, 1);
    return of_lane(sine, 0) / of_lane(cosine, 0) | of_lane(sine, 1) / of_lane(cosine, 1);
}

}  // namespace ibb
