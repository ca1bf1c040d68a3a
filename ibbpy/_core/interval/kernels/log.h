// ln x = e ln 2 - ln c + ln(1 + r), where x = 2^e m, r = m c - 1 and c is a short number near 1/m.
#pragma once

#include "estimate.h"

namespace ibb {

struct LogCell {
    double exponent, significand, centre;  // e, m, and m rounded to 8 bits, which is in [0.75, 1.5)
    const double* row;                     // c, and -ln c in two parts
};

inline LogCell log_cell(double x) {
    int shift = 0;
    if (!usually(x >= DBL_MIN)) x *= 0x1p54, shift = 54;
    std::uint64_t centre = rounded_bits(x, 8);
    std::uint64_t exponent = (centre - bits_of(0.75)) & (std::uint64_t(0xfff) << 52);
    return {double((std::int64_t(exponent) >> 52) - shift),
            from_bits(bits_of(x) - exponent), from_bits(centre - exponent),
            LOG_TABLE[(centre >> 45) & 127]};
}

// For finite x > 0. The tail is below |head| / 64, and the error below 2^-55 |head|.
inline Estimate log_estimate(Pair x) {
    const double* n = INVERSE;
    LogCell a = log_cell(x[0]), b = log_cell(x[1]);
    Pair e{a.exponent, b.exponent}, centre{a.centre, b.centre}, c{a.row[0], b.row[0]};
    // Exact: c has 8 bits, and m - centre 45. Both terms are multiples of 2^-60, and |r| < 0.0066.
    Pair r = (Pair{a.significand, b.significand} - centre) * c + (centre * c - 1.0);
    // Exact: multiples of 2^-42 below 2^10. Either w = 0, or |w| >= max(2^-8, |e| / 4).
    Pair w = e * LN2[0] + Pair{a.row[1], b.row[1]};
    Pair head = w + r;
    // Exact again: multiples of 2^-60 below 2^-7.
    Pair lost = (w - head) + r;
    // Its terms are below 2^-34 |w|, so it errs by less than 2^-80 |w|, the last sum included.
    Pair low = lost + (e * LN2[1] + Pair{a.row[2], b.row[2]});
    // The series is below 0.503 r^2. It errs by 5.1 u of that: z, two sums, the product and the
    // last sum. Cutting it before r^9 / 9 adds 0.3 u r^2. That is under 4 u r^2.
    Pair z = r * r;
    Pair far = (r * n[5] - n[4]) + z * ((r * n[7] - n[6]) - z * n[8]);
    Pair tail = low + z * ((r * n[3] - n[2]) + z * far);
    return {head, tail, z * 0x1p-50 + size(w) * 0x1p-80};
}

inline ival log_image(ival x) {
    if (!(x.hi() > 0)) return empty();
    ival image = between(log_estimate(clamped(ends(x), 0x1p-1074, DBL_MAX)));
    return {Pair{x.lo() > 0 ? image.v[0] : INFINITY, x.hi() <= DBL_MAX ? image.v[1] : INFINITY}};
}

// For x >= 0, encloses x ln x or its limit at the ends of x.
inline ival xlogx_at_ends(ival x) {
    Estimate e = log_estimate(clamped(ends(x), 0x1p-1074, DBL_MAX));
    return of_lane(e, 0) * span(x.lo(), x.lo()) | of_lane(e, 1) * span(x.hi(), x.hi());
}

}  // namespace ibb
