// The C tests' harness, and what the C++ tests add to it.
#pragma once

#include <nearkin.hpp>

#include <array>
#include <cstdlib>
#include <vector>

extern "C" {
#include "../c/check.h"
}

using Ids = std::vector<int32_t>;
using Points = std::vector<std::array<double, 3>>;

// The statement must throw a nearkin::Error with this status, and this text in its message.
#define CHECK_THROWS(expected, text, ...)                                                          \
    do {                                                                                           \
        try {                                                                                      \
            (void)(__VA_ARGS__);                                                                   \
            FAIL("%s did not throw", #__VA_ARGS__);                                                \
        } catch (const nearkin::Error &error) {                                                    \
            CHECK_CONTAINS(error.what(), text);                                                    \
            CHECK_EQ(error.status(), expected);                                                    \
        }                                                                                          \
    } while (false)
#define CHECK_REFUSED(text, ...) CHECK_THROWS(NEARKIN_INVALID_ARGUMENT, text, __VA_ARGS__)

template <class Range> Ids ids_of(const Range &range) { return Ids(range.begin(), range.end()); }

// Points at 0, 1, 2... along x.
inline Points line_of(int count) {
    Points points;
    for (int i = 0; i < count; i++) points.push_back({1.0 * i, 0, 0});
    return points;
}

// The family of point i in such a line, within a whole number of spacings.
inline Ids family_in_line(int i, int count, int spacings) {
    Ids family;
    for (int j = 0; j < count; j++)
        if (j != i && std::abs(j - i) <= spacings) family.push_back(j);
    return family;
}

inline nearkin::Index index_of(const nearkin::Objects &objects, int dimension = 3) {
    nearkin::Options options;
    options.dimension = dimension;
    nearkin::Index index(options);
    index.insert(objects);
    return index;
}
