// e^x = 2^(k/64) e^r, where x = k ln(2)/64 + r and |r| < 0.0055.
#pragma once

#include "estimate.h"

namespace ibb {

// Beyond these, e^x and e^x / 2 have the same enclosures as at these.
constexpr double EXP_LEAST = -760, EXP_GREATEST = 720;

// The value is 2^exponent times the significand.
struct Scaled {
    Estimate significand;
    int exponent[2];
};

// e^(x + extra + d), for x within the limits above, |extra| < 2^-14 and any |d| <= doubt < 2^-30.
// The caller counts u |extra| in `doubt`.
inline Scaled exp_estimate(Pair x, Pair extra, Pair doubt) {
    const double* c = INVERSE_FACTORIAL;
    Pair k = nearest_integer(x * STEPS_PER_EXP_UNIT);
    // |k| < 2^17 and EXP_STEP[0] has 36 bits, so their product is exact. If k != 0 then
    // |x| > 2^-8, so the first difference is a multiple of 2^-60 below 2^-7: exact too.
    // |EXP_STEP[1]| <= 2^-43, so r errs by less than u |r| + 2^-93 |k|.
    Pair r = (x - k * EXP_STEP[0]) + (extra - k * EXP_STEP[1]);
    Pair z = square_or_zero(r);
    Pair bend = z * ((c[2] + r * c[3]) + z * ((c[4] + r * c[5]) + z * c[6]));

    int first = int(k[0]), second = int(k[1]);
    const double *a = EXP_TABLE[first & 63], *b = EXP_TABLE[second & 63];
    Pair head{a[0], b[0]}, low{a[1], b[1]};
    // Errors, in units of u head |r|:
    //   1.01 from r,  1 from head * r,  1.01 from the last sum,  0.51 for leaving out low (e^r - 1),
    //   0.03 for cutting the series before r^7 / 7!,  0.03 from `bend` and its product and sum.
    // That is under 4. The table and `low` add less than 2^-102, and nothing when k = 0.
    Pair tail = head * r + (head * bend + low);
    // The value is below 1.01 head, and e^d - 1 is below 1.01 |d|.
    Pair error = head * (size(r) * 0x1p-50 + (size(k) * 0x1p-90 + doubt * 1.03125));
    return {{head, tail, error}, {first >> 6, second >> 6}};
}

// p 2^exponent, rounded up. It takes two steps where 2^exponent is not a double.
inline Pair scaled_up(Pair p, int first, int second) {
    if (usually(std::abs(first) <= 1022 && std::abs(second) <= 1022))
        return p * Pair{power_of_two(first), power_of_two(second)};
    Pair half{power_of_two(first / 2), power_of_two(second / 2)};
    return p * half * Pair{power_of_two(first - first / 2), power_of_two(second - second / 2)};
}

inline ival between(const Scaled& e, int shift = 0) {
    return {scaled_up(between(e.significand).v, e.exponent[0] + shift, e.exponent[1] + shift)};
}

// 2^shift e^x, for a shift of 0 or -1.
inline ival exp_image(ival x, int shift) {
    if (x.is_empty()) return x;
    Pair within = clamped(ends(x), EXP_LEAST, EXP_GREATEST);
    return between(exp_estimate(within, twice(0), twice(0)), shift);
}

// 2^shift (e^x - 1), without cancellation near 0.
inline ival expm1_image(ival x, int shift) {
    if (x.is_empty()) return x;
    // No double lies between -1 and e^-50 - 1, so a lower bound at -50 holds below it too.
    Scaled e = exp_estimate(clamped(ends(x), -50, EXP_GREATEST), twice(0), twice(0));
    const Estimate& s = e.significand;
    Pair one = scaled_up(twice(1), -e.exponent[0], -e.exponent[1]);  // exact
    Pair bounds = (outward(s.head) - outward(one)) + (outward(s.tail) + s.error);
    return {scaled_up(bounds, e.exponent[0] + shift, e.exponent[1] + shift)};
}

}  // namespace ibb
