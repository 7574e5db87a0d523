// Prints "VERSION: 0 2", the family of the middle one of three points.
#include <nearkin.hpp>

#include <cstdio>

int main() {
    const double xyz[3][3] = {{0, 0, 0}, {1, 0, 0}, {2, 0, 0}};
    nearkin::Index index;
    index.insert(xyz);
    const nearkin::List families = index.family_search({1.5, NEARKIN_SORTED});
    std::printf("%s:", nearkin_version());
    for (int j : families[1]) std::printf(" %d", j);
}
