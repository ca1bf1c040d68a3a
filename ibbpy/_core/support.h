// What nogil code needs from the C++ library: a clock, random numbers and fallible growth.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <new>
#include <vector>

namespace ibb {

inline double now() {
    using namespace std::chrono;
    return 1e-9 * duration_cast<nanoseconds>(steady_clock::now().time_since_epoch()).count();
}

// SplitMix64: the same stream on every platform, unlike the standard distributions.
struct Random {
    std::uint64_t state = 0;

    std::uint64_t next() {
        std::uint64_t z = state += 0x9e3779b97f4a7c15;
        z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
        z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
        return z ^ (z >> 31);
    }
    double uniform() { return std::int64_t(next() >> 11) * 0x1p-53; }
    bool coin() { return next() >> 63; }
};

// Makes room for `size` items, or returns false: the node loop has no way to raise.
template <class T>
inline bool grow(std::vector<T>& items, std::size_t size) {
    if (size <= items.size()) return true;
    try {
        items.resize(std::max(size, items.size() + items.size() / 2));
    } catch (const std::bad_alloc&) {
        return false;
    }
    return true;
}

}  // namespace ibb
