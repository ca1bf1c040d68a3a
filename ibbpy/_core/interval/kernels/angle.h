// Reduces any finite double to x = k pi/64 + r, with |r| < 0.02456.
#pragma once

#include "estimate.h"

namespace ibb {

// r is within 2^-59 |head| + doubt of head + tail, and |tail| <= 2^-8 |head|.
struct Angle {
    unsigned steps[2];  // k, modulo a multiple of 128
    Pair head, tail, doubt;
};

using Wide = unsigned __int128;

// 64 bits of 1 / 2pi, from the one that is worth 2^-(first + 1), for -64 <= first <= 1099.
inline std::uint64_t turn_bits(int first) {
    const std::uint64_t* words = TURNS_PER_RADIAN + (first + 64) / 64;
    return std::uint64_t((Wide(words[0]) << 64 | words[1]) >> (64 - (first + 64) % 64));
}

// The fraction of x / 2pi, in units of 2^-128 and to within two of them, for finite |x| > 2^-6.
// With x = m 2^e and m an integer, the bits of 1 / 2pi down to 2^-e give whole turns. The next 192
// leave out less than m 2^-192 < 2^-139. (Payne and Hanek's method.)
inline Wide fraction_of_turn(double x) {
    std::uint64_t bits = bits_of(std::fabs(x)), hidden = std::uint64_t(1) << 52;
    Wide m = (bits & (hidden - 1)) | hidden;
    int e = int(bits >> 52) - 1075;
    Wide turns = (m * turn_bits(e) << 64) + m * turn_bits(e + 64) + (m * turn_bits(e + 128) >> 64);
    return x < 0 ? -turns : turns;
}

struct Remainder {
    unsigned steps;
    double head, tail, doubt;
};

[[gnu::noinline]] inline Remainder remainder_in_integers(double x) {
    Wide turns = fraction_of_turn(x);
    unsigned steps = unsigned((turns + (Wide(1) << 120)) >> 121);
    Wide rest = turns - (Wide(steps) << 121);
    bool is_negative = rest >> 127;
    rest = (is_negative ? -rest : rest) | 1;  // so three units in all, or under 2^-123 radians
    std::uint64_t upper = std::uint64_t(rest >> 64);
    int zeros = upper ? __builtin_clzll(upper) : 64 + __builtin_clzll(std::uint64_t(rest));
    rest <<= zeros;
    // Its first 26 bits and the next 53, exactly. TURN[0] has 27, so the head is exact. The tail is
    // below 2^-24 |head|, and errs by less than 2^-73 |head|.
    double unit = (is_negative ? -1 : 1) * power_of_two(-26 - zeros);
    double high = double(std::int64_t(rest >> 102)) * unit;
    double low = double(std::int64_t(rest << 26 >> 75)) * (unit * 0x1p-53);
    return {steps, high * TURN[0], high * TURN[1] + low * (TURN[0] + TURN[1]), 0x1p-123};
}

inline Angle reduced(Pair x) {
    // For |x| <= 2^16, |k| < 2^21. The first two parts of pi/64 have 32 bits, so their products are
    // exact. If k != 0 then |x| > 2^-6, so `a` is a multiple of 2^-58 below 2^-5: exact too.
    Pair k = nearest_integer(x * STEPS_PER_RADIAN);
    Pair a = x - k * ANGLE_STEP[0], b = k * ANGLE_STEP[1];
    // Both are multiples of 2^-68, and |b| <= 2^-16. So the head is exact, or |a| > |b|.
    Pair head = a - b;
    // |ANGLE_STEP[2]| <= 2^-69, so this errs by less than 2^-119.5 |k| + 2 u^2 |head|.
    Pair tail = ((a - head) - b) - k * ANGLE_STEP[2];
    auto lane = [&](int i) -> Remainder {
        if (std::fabs(x[i]) <= 0x1p16 && std::fabs(head[i]) >= 0x1p-60 * std::fabs(k[i]))
            return {unsigned(int(k[i])), head[i], tail[i], 0};
        return remainder_in_integers(x[i]);
    };
    Remainder p = lane(0), q = lane(1);
    return {{p.steps, q.steps}, Pair{p.head, q.head}, Pair{p.tail, q.tail}, Pair{p.doubt, q.doubt}};
}

}  // namespace ibb
