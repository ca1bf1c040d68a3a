// Shows the kernels' estimates to test_kernels.py, before rounding outward hides a faulty bound.
#include <string_view>

#include "ibbpy/_core/interval/kernels/atan.h"
#include "ibbpy/_core/interval/kernels/pow.h"
#include "ibbpy/_core/interval/kernels/sin.h"

using namespace ibb;

static Scaled estimate_of(std::string_view name, Pair x, Pair y) {
    if (name == "exp") return exp_estimate(x, twice(0), twice(0));
    if (name == "pow") return pow_estimate(x, y);
    if (name == "log") return {log_estimate(x), {0, 0}};
    if (name == "atan") return {atan_estimate(x), {0, 0}};
    return {sin_estimate(reduced(x), name == "cos"), {0, 0}};
}

// Writes the head, tail, error and exponent of each lane.
extern "C" void estimate(const char* name, const double* x, const double* y, double* out) {
    FpState caller = enter_core();
    Scaled found = pin(estimate_of(name, pin(Pair{x[0], x[1]}), pin(Pair{y[0], y[1]})));
    restore(caller);
    for (int lane = 0; lane < 2; ++lane) {
        const Estimate& e = found.significand;
        for (double part : {e.head[lane], e.tail[lane], e.error[lane], double(found.exponent[lane])})
            *out++ = part;
    }
}
