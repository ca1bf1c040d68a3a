// Loops over dense rows. Where the processor has AVX2, a wider copy of each is chosen at load time.
// Neither copy fuses or reorders operations, so both give the same bits.
#pragma once

#include <cstddef>

#if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
#define IBBPY_WIDE static __attribute__((unused, target_clones("avx2", "default")))
#else
#define IBBPY_WIDE inline
#endif

namespace ibb {

// Subtracts factors[i] times `line` from each row i of the matrix.
IBBPY_WIDE void subtract_outer(double* __restrict matrix, const double* __restrict factors,
                               int rows, const double* __restrict line, int width) {
    for (int i = 0; i < rows; ++i) {
        double factor = factors[i], *row = matrix + std::size_t(i) * width;
        if (factor != 0)
            for (int j = 0; j < width; ++j) row[j] -= factor * line[j];
    }
}

IBBPY_WIDE void add_multiple(double* __restrict total, double factor,
                             const double* __restrict line, int width) {
    if (factor != 0)
        for (int j = 0; j < width; ++j) total[j] += factor * line[j];
}

}  // namespace ibb
