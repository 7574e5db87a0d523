// What a search found, in a form that does not depend on the order of rows or members.
#pragma once

#include <cstdint>
#include <span>

/// A bijection that spreads each input bit over the output (the SplitMix64 finaliser).
inline uint64_t scramble(uint64_t x) {
    x += 0x9e3779b97f4a7c15;
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
    x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
    return x ^ (x >> 31);
}

/// Half lists differ in which of its two rows holds a pair, so their pairs count as unordered.
enum class Pairs { ordered, unordered };

struct Answer {
    int64_t entries = 0;
    /// The sum over pairs of the product of a hash of the row and a hash of the member.
    uint64_t checksum = 0;

    void add_row(int32_t row, std::span<const int32_t> members, Pairs pairs = Pairs::ordered) {
        uint64_t sum = 0;
        for (const int32_t member : members) sum += scramble(member) | 1;
        checksum += (scramble(pairs == Pairs::ordered ? ~row : row) | 1) * sum;
        entries += std::ssize(members);
    }

    void add_count(int32_t row, int32_t count) {
        checksum += scramble(row) * count;
        entries += count;
    }

    bool operator==(const Answer &) const = default;
};
