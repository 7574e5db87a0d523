// Seeded choices, the same on every machine.
#pragma once

#include <cfloat>
#include <cmath>
#include <cstdint>
#include <initializer_list>
#include <utility>
#include <vector>

class Random {
public:
    explicit Random(uint64_t seed) : state_(seed) { state_ = next(); }

    // SplitMix64.
    uint64_t next() {
        uint64_t z = state_ += 0x9E3779B97F4A7C15;
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9;
        z = (z ^ z >> 27) * 0x94D049BB133111EB;
        return z ^ z >> 31;
    }

    int below(size_t end) { return int(next() % end); }
    int from(int least, int greatest) { return least + below(size_t(greatest - least) + 1); }
    double real(double low, double high) {
        return low + (high - low) * double(next() >> 11) * 0x1p-53;
    }
    double decades(double low, double high) { return std::pow(10, real(low, high)); }
    bool chance(double share) { return real(0, 1) < share; }
    double either_sign(double x) { return chance(0.5) ? x : -x; }

    template <class T> T pick(std::initializer_list<T> all) {
        return all.begin()[below(all.size())];
    }

    template <class T> void shuffle(std::vector<T> &all) {
        for (size_t k = all.size(); k > 1; k--) std::swap(all[k - 1], all[below(k)]);
    }

    // A number up to two representable steps from `x`.
    double beside(double x) {
        double toward = either_sign(INFINITY);
        for (int steps = below(3); steps > 0; steps--) x = std::nextafter(x, toward);
        return x;
    }

    // Some of these are legal.
    double hostile() {
        double x = pick<double>({NAN,
                                 INFINITY,
                                 DBL_MAX,
                                 1e300,
                                 1.0000001e150,
                                 1e150,
                                 1e149,
                                 FLT_MAX,
                                 0x1p53,
                                 0x1p31,
                                 0x1p29,
                                 0x1p24,
                                 FLT_MIN,
                                 1e-45,
                                 1e-150,
                                 1e-162,
                                 1e-300,
                                 DBL_MIN,
                                 1e-310,
                                 DBL_TRUE_MIN,
                                 0,
                                 decades(-323, 150)});
        return chance(0.25) ? -x : x;
    }

private:
    uint64_t state_;
};
