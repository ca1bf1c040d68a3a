// Two doubles in one register, with SSE2, NEON and scalar bodies.
#pragma once

#include "rounding.h"

#if defined(IBBPY_SSE2)
#include <emmintrin.h>
#elif defined(IBBPY_NEON)
#include <arm_neon.h>
#endif

static_assert(__FLT_EVAL_METHOD__ == 0, "the proofs need each operation rounded to a double");

namespace ibb {

// Each body offers + - * /, lane by lane or with a double for both lanes, and indexing.
// larger and smaller are unspecified on NaN.
#if defined(IBBPY_SSE2)
using Pair = __m128d;
inline Pair larger(Pair a, Pair b) { return _mm_max_pd(a, b); }
inline Pair smaller(Pair a, Pair b) { return _mm_min_pd(a, b); }
inline bool any_nan(Pair a, Pair b) { return _mm_movemask_pd(_mm_cmpunord_pd(a, b)); }
inline bool all_at_most(Pair a, Pair b) { return _mm_movemask_pd(_mm_cmple_pd(a, b)) == 3; }

#elif defined(IBBPY_NEON)
using Pair = float64x2_t;
inline bool both(uint64x2_t mask) { return mask[0] & mask[1]; }
inline Pair larger(Pair a, Pair b) { return vmaxq_f64(a, b); }
inline Pair smaller(Pair a, Pair b) { return vminq_f64(a, b); }
inline bool any_nan(Pair a, Pair b) { return !both(vceqq_f64(a, a) & vceqq_f64(b, b)); }
inline bool all_at_most(Pair a, Pair b) { return both(vcleq_f64(a, b)); }

#else
struct Pair {
    double first, second;
    Pair() = default;
    Pair(double both) : first(both), second(both) {}
    Pair(double first, double second) : first(first), second(second) {}
    double operator[](int lane) const { return lane ? second : first; }
};
inline Pair operator+(Pair a, Pair b) { return {a[0] + b[0], a[1] + b[1]}; }
inline Pair operator-(Pair a, Pair b) { return {a[0] - b[0], a[1] - b[1]}; }
inline Pair operator*(Pair a, Pair b) { return {a[0] * b[0], a[1] * b[1]}; }
inline Pair operator/(Pair a, Pair b) { return {a[0] / b[0], a[1] / b[1]}; }
inline Pair operator-(Pair a) { return {-a[0], -a[1]}; }
inline Pair larger(Pair a, Pair b) { return {a[0] > b[0] ? a[0] : b[0], a[1] > b[1] ? a[1] : b[1]}; }
inline Pair smaller(Pair a, Pair b) { return -larger(-a, -b); }
inline bool any_nan(Pair a, Pair b) { return a[0] != a[0] || a[1] != a[1] || b[0] != b[0] || b[1] != b[1]; }
inline bool all_at_most(Pair a, Pair b) { return a[0] <= b[0] && a[1] <= b[1]; }
#endif

inline Pair twice(double x) { return Pair{x, x}; }
inline Pair swapped(Pair a) { return Pair{a[1], a[0]}; }

}  // namespace ibb
