// x^y = e^(y ln x). The exponent is kept to over 60 bits, since e^t magnifies its error by |t|.
#pragma once

#include "exp.h"
#include "log.h"

namespace ibb {

// The product of two of these is exact, or underflows.
inline Pair first_26_bits(Pair p) {
    constexpr std::uint64_t mask = ~std::uint64_t(0) << 27;
    return Pair{from_bits(bits_of(p[0]) & mask), from_bits(bits_of(p[1]) & mask)};
}

// For finite x > 0. A result far outside the doubles is replaced by one with the same enclosure.
inline Scaled pow_estimate(Pair x, Pair y) {
    y = clamped(y, -0x1p70, 0x1p70);  // |ln x| > 2^-54 unless x = 1, so these are far outside
    Estimate log = log_estimate(x);
    Pair log_high = first_26_bits(log.head + log.tail), y_high = first_26_bits(y);
    Pair log_low = (log.head - log_high) + log.tail;  // the difference is exact
    Pair t = y_high * log_high;
    // |extra| < 2^-23.9 |t|. It errs by 3 u of that, and exp_estimate adds 1 u: under 2^-73 |t|.
    Pair extra = (y - y_high) * log_high + y * log_low;
    Pair doubt = size(y) * log.error + (size(t) * 0x1p-73 + DBL_MIN);  // DBL_MIN for underflow
    if (usually(all_at_most(size(t), twice(EXP_GREATEST)))) return exp_estimate(t, extra, doubt);
    Pair within = clamped(t, EXP_LEAST, EXP_GREATEST);
    Pair kept{double(within[0] == t[0]), double(within[1] == t[1])};
    return exp_estimate(within, extra * kept, doubt * kept);
}

inline bool pow_is_trivial(double x, double y) { return y == 0 || x == 0 || x == 1 || x > DBL_MAX; }

// The value or the limit, where pow_is_trivial.
inline double trivial_pow(double x, double y) {
    return y == 0 || x == 1 ? 1 : (x > 1) == (y > 0) ? INFINITY : 0;
}

// From below x1^y1 to above x2^y2, for bases in [0, inf].
inline ival pow_between(double x1, double y1, double x2, double y2) {
    bool first = pow_is_trivial(x1, y1), second = pow_is_trivial(x2, y2);
    Pair x{first ? 2 : x1, second ? 2 : x2}, y{first ? 1 : y1, second ? 1 : y2};
    ival image = between(pow_estimate(x, y));
    if (usually(!first && !second)) return image;
    double lo = first ? trivial_pow(x1, y1) : image.lo();
    return span(lo, second ? trivial_pow(x2, y2) : image.hi());
}

}  // namespace ibb
