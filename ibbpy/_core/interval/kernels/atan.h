// atan t = atan c + atan q, where q = (t - c) / (1 + t c) and |q| <= 2^-5.
// c is 0 below 2^-5, infinite from 2^5, and otherwise t rounded to 5 bits.
#pragma once

#include "estimate.h"

namespace ibb {

struct AtanCell {
    double numerator, denominator;  // of q
    const double* row;              // atan c in two parts
};

inline AtanCell atan_cell(double t) {
    if (t < 0x1p-5) return {t, 1, ATAN_TABLE[0]};
    if (t >= 0x1p5) return {-1, t, ATAN_TABLE[162]};
    std::uint64_t bits = rounded_bits(t, 5);
    double c = from_bits(bits);
    return {t - c, 1 + t * c, ATAN_TABLE[1 + ((bits - bits_of(0x1p-5)) >> 48)]};  // t - c is exact
}

inline Estimate atan_estimate(Pair x) {
    const double* n = INVERSE;
    AtanCell a = atan_cell(std::fabs(x[0])), b = atan_cell(std::fabs(x[1]));
    Pair q = Pair{a.numerator, b.numerator} / Pair{a.denominator, b.denominator};
    Pair base{a.row[0], b.row[0]}, head = base + q;
    Pair lost = (base - head) + q;  // base = 0 or base > |q|
    Pair z = square_or_zero(q), w = z * z;
    Pair bend = (q * z) * ((z * n[5] - n[3]) + w * ((z * n[9] - n[7]) - w * n[11]));
    Pair tail = bend + (lost + Pair{a.row[1], b.row[1]});
    // If c = 0, q is exact. If not, it has three roundings, and |q| < head / 29 because
    // |t - c| <= c / 32 and c / (1 + c^2) < atan c. That makes 0.104 u head. `bend` is below
    // 0.00033 |q| and has eight roundings, and cutting it before q^13 / 13 adds 0.0004 u |q|.
    // The total is under u head / 8.
    Pair sign{std::copysign(1.0, x[0]), std::copysign(1.0, x[1])};
    return {head * sign, tail * sign, head * 0x1p-55};
}

inline ival atan_image(ival x) { return x.is_empty() ? x : between(atan_estimate(ends(x))); }

}  // namespace ibb
