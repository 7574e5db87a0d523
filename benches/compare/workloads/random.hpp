// Seeded random numbers that are the same with every compiler.
#pragma once

#include "harness/answer.hpp"

#include <array>

using Point = std::array<double, 3>;

class Random {
public:
    explicit Random(uint64_t seed) : state_(scramble(seed)) {}

    double between(double low, double high) {
        return low + (high - low) * 0x1p-53 * static_cast<double>(next() >> 11);
    }
    Point point(double low, double high) {
        return {between(low, high), between(low, high), between(low, high)};
    }
    int32_t below(int64_t count) { return static_cast<int32_t>(next() % count); }

private:
    uint64_t next() { return scramble(state_ += 0x9e3779b97f4a7c15); }

    uint64_t state_;
};
