// What the kernels share. Each works on two arguments at once, in upward rounding.
//
// Their error bounds use these facts, with u = 2^-52:
// - One operation errs by less than u times its result, and a tabled number by u/2.
// - A multiple of 2^e that is at most 2^(e + 53) in size is a double, so computing it is exact.
// - So is a - b when a and b are within a factor of 2.
// - If |a| >= |b| or a = 0, and s is a + b rounded, then a - s is exact: either s is, or s is within
//   a factor of 2 of a. So (a - s) + b recovers what s lost, to within u^2 |s|.
#pragma once

#include <cstdint>
#include <cstring>

#include "../arith.h"
#include "tables.h"

namespace ibb {

// In each lane, the true value is within `error` of head + tail.
struct Estimate {
    Pair head, tail, error;
};

inline Pair outward(Pair p) { return Pair{-p[0], p[1]}; }

// From below the first lane's value to above the second's.
inline ival between(const Estimate& e) { return {outward(e.head) + (outward(e.tail) + e.error)}; }

inline ival of_lane(const Estimate& e, int lane) {
    return between({twice(e.head[lane]), twice(e.tail[lane]), twice(e.error[lane])});
}

inline Pair ends(ival x) { return outward(x.v); }
inline Pair size(Pair p) { return larger(p, -p); }

// A branch that is nearly always taken costs less than waiting for a result.
inline bool usually(bool condition) { return __builtin_expect(condition, true); }

inline Pair clamped(Pair p, double lo, double hi) {
    if (usually(all_at_most(twice(lo), p) && all_at_most(p, twice(hi)))) return p;
    return smaller(larger(p, twice(lo)), twice(hi));
}

// For |p| < 2^22, an integer within 1/2 + 2^-30 of p. Near 1.5 * 2^52 the doubles are the integers.
inline Pair nearest_integer(Pair p) { return ((p - 0.5) + 0x1.8p52) - 0x1.8p52; }

// p^2, or 0 where it would be negligible beside |p|. No series in it then underflows.
inline Pair square_or_zero(Pair p) {
    if (!usually(all_at_most(twice(0x1p-200), size(p))))
        p = Pair{std::fabs(p[0]) < 0x1p-200 ? 0 : p[0], std::fabs(p[1]) < 0x1p-200 ? 0 : p[1]};
    return p * p;
}

inline std::uint64_t bits_of(double x) {
    std::uint64_t bits;
    std::memcpy(&bits, &x, sizeof bits);
    return bits;
}

inline double from_bits(std::uint64_t bits) {
    double x;
    std::memcpy(&x, &bits, sizeof x);
    return x;
}

// For -1022 <= exponent <= 1023.
inline double power_of_two(int exponent) { return from_bits(std::uint64_t(exponent + 1023) << 52); }

// The bits of the number nearest to x > 0 that has so few significant bits.
inline std::uint64_t rounded_bits(double x, int significant) {
    std::uint64_t unit = std::uint64_t(1) << (53 - significant);
    return (bits_of(x) + unit / 2) & -unit;
}

}  // namespace ibb
