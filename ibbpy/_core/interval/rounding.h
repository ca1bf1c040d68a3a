// The floating-point state. The core runs with upward rounding, gradual underflow and no traps.
#pragma once

#if defined(__SSE2__) && defined(__x86_64__) && !defined(IBBPY_SCALAR)
#define IBBPY_SSE2
#elif defined(__aarch64__) && !defined(IBBPY_SCALAR)
#define IBBPY_NEON
#else
#include <cfenv>
#endif

namespace ibb {

#if defined(IBBPY_SSE2)
using FpState = unsigned;
inline FpState fp_state() {
    FpState state;
    asm volatile("stmxcsr %0" : "=m"(state) : : "memory");
    return state;
}
inline void restore(FpState state) { asm volatile("ldmxcsr %0" : : "m"(state) : "memory"); }
inline void round_upward() { restore(0x5fbf); }
inline void round_nearest() { restore(0x1fbf); }

#elif defined(IBBPY_NEON)
struct FpState { unsigned long control, status; };
inline void set_control(unsigned long bits) { asm volatile("msr fpcr, %0" : : "r"(bits) : "memory"); }
inline FpState fp_state() {
    FpState state;
    asm volatile("mrs %0, fpcr; mrs %1, fpsr" : "=r"(state.control), "=r"(state.status) : : "memory");
    return state;
}
inline void restore(FpState state) {
    set_control(state.control);
    asm volatile("msr fpsr, %0" : : "r"(state.status) : "memory");
}
inline void round_upward() { set_control(1ul << 22); }
inline void round_nearest() { set_control(0); }

#else
using FpState = std::fenv_t;
inline FpState fp_state() { FpState state; std::fegetenv(&state); return state; }
inline void restore(FpState state) { std::fesetenv(&state); }
inline void round_nearest() { std::fesetenv(FE_DFL_ENV); }
inline void round_upward() { round_nearest(); std::fesetround(FE_UPWARD); }
#endif

// Compilers move arithmetic across a change of mode. They cannot move it across a pin.
template <class T>
inline T pin(T value) {
    asm volatile("" : "+m"(value) : : "memory");
    return value;
}

// Enters the core, and returns the state to restore on the way out.
inline FpState enter_core() {
    FpState caller = fp_state();
    round_upward();
    return caller;
}

}  // namespace ibb
