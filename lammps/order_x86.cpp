// `Order::arrange` for points with one cutoff, a vector of members at a time. Stores stay in
// the row, and reach no member that has yet to be loaded.
#ifdef __x86_64__

#include "order.hpp"

#include "atom.h"

#include <immintrin.h>

#include <algorithm>
#include <array>
#include <cstring>

namespace nearkin_lammps {
namespace {

constexpr int position_bytes = 0x00ffffff;
/// A difference of sketches has none of these bits when the tags' step is 0 or -128.
constexpr int deciding_bits = 0x7f000000;

int word(const void *sketch) {
    int value;
    std::memcpy(&value, sketch, sizeof value);
    return value;
}

/// For each mask of 8 lanes, those lanes in order, a byte each.
constexpr auto lanes_of_masks = [] {
    std::array<uint64_t, 256> table{};
    for (unsigned mask = 0; mask < 256; ++mask) {
        for (int lane = 7; lane >= 0; --lane) {
            if (mask >> lane & 1) table[mask] = table[mask] << 8 | lane;
        }
    }
    return table;
}();

[[gnu::target("avx2")]] __m256i compress(unsigned mask, __m256i values) {
    return _mm256_permutevar8x32_epi32(
        values, _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(lanes_of_masks[mask])));
}

[[gnu::target("avx2")]] unsigned signs(__m256i values) {
    return _mm256_movemask_ps(_mm256_castsi256_ps(values));
}

} // namespace

/// Settles the lanes in `ties`, of the vector that begins at the member `first`.
unsigned Order::shared_lanes(const Row &row, int first, unsigned kept, unsigned ties) const {
    for (kept &= ~ties; ties != 0; ties &= ties - 1) {
        const int lane = __builtin_ctz(ties);
        kept |= unsigned(sharing_->keeps(row.atom, row.members[first + lane])) << lane;
    }
    return kept;
}

[[gnu::target("avx512f,avx512bw,avx512dq,popcnt")]] void Order::arrange_avx512(Row &row) {
    const __m512i own = _mm512_set1_epi32(word(&sketches_[row.atom]));
    const __m512i cutoff = _mm512_set1_epi32(squares_[0]);
    const __m512i first_shared = _mm512_set1_epi32(sharing_ ? atom_->nlocal : INT32_MAX);
    const Sketch *const sketches = sketches_.data();
    int *const start = row.members, *near = start, *far = far_.data();
    for (int first = 0, count = row.count; first < count; first += 16) {
        const __mmask16 live = (1u << std::min(count - first, 16)) - 1;
        const __m512i members = _mm512_maskz_loadu_epi32(live, start + first);
        const __m512i steps =
            _mm512_sub_epi8(_mm512_mask_i32gather_epi32(own, live, members, sketches, 4), own);

        const __mmask16 ghosts = _mm512_mask_cmpge_epi32_mask(live, members, first_shared);
        const unsigned ties =
            _mm512_mask_testn_epi32_mask(ghosts, steps, _mm512_set1_epi32(deciding_bits));
        unsigned kept = live & ~(ghosts & _mm512_movepi32_mask(steps));
        if (ties != 0) kept = shared_lanes(row, first, kept, ties);

        const __m512i lengths = _mm512_abs_epi8(steps & _mm512_set1_epi32(position_bytes));
        const __m512i squares =
            _mm512_madd_epi16(_mm512_maddubs_epi16(lengths, lengths), _mm512_set1_epi16(1));
        const unsigned inside = _mm512_cmplt_epi32_mask(squares, cutoff);
        _mm512_mask_storeu_epi32(near, live,
                                 _mm512_mask_compress_epi32(members, kept & inside, members));
        _mm512_storeu_si512(far, _mm512_mask_compress_epi32(members, kept & ~inside, members));
        near += __builtin_popcount(kept & inside);
        far += __builtin_popcount(kept & ~inside);
    }
    row.count = int(std::copy(far_.data(), far, near) - start);
}

[[gnu::target("avx2,popcnt")]] void Order::arrange_avx2(Row &row) {
    const __m256i own = _mm256_set1_epi32(word(&sketches_[row.atom]));
    const __m256i cutoff = _mm256_set1_epi32(squares_[0]);
    const __m256i last_unshared = _mm256_set1_epi32(sharing_ ? atom_->nlocal - 1 : INT32_MAX);
    const __m256i lanes = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7), zero = _mm256_setzero_si256();
    const auto *const sketches = reinterpret_cast<const int *>(sketches_.data());
    int *const start = row.members, *near = start, *far = far_.data();
    for (int first = 0, count = row.count; first < count; first += 8) {
        const __m256i live = _mm256_cmpgt_epi32(_mm256_set1_epi32(count - first), lanes);
        const __m256i members = _mm256_maskload_epi32(start + first, live);
        const __m256i steps = _mm256_sub_epi8(_mm256_i32gather_epi32(sketches, members, 4), own);

        const __m256i ghosts = _mm256_cmpgt_epi32(members, last_unshared);
        const unsigned ties =
            signs(ghosts & _mm256_cmpeq_epi32(steps & _mm256_set1_epi32(deciding_bits), zero));
        unsigned kept = signs(live & ~(ghosts & steps));
        if (ties != 0) kept = shared_lanes(row, first, kept, ties);

        const __m256i lengths = _mm256_abs_epi8(steps & _mm256_set1_epi32(position_bytes));
        const __m256i squares =
            _mm256_madd_epi16(_mm256_maddubs_epi16(lengths, lengths), _mm256_set1_epi16(1));
        const unsigned inside = signs(_mm256_cmpgt_epi32(cutoff, squares));
        // A store under a mask is slow on AMD's CPUs, and seldom needed.
        if (const __m256i nearer = compress(kept & inside, members); near + 8 <= start + count) {
            _mm256_storeu_si256(reinterpret_cast<__m256i *>(near), nearer);
        } else {
            _mm256_maskstore_epi32(near, live, nearer);
        }
        _mm256_storeu_si256(reinterpret_cast<__m256i *>(far), compress(kept & ~inside, members));
        near += __builtin_popcount(kept & inside);
        far += __builtin_popcount(kept & ~inside);
    }
    row.count = int(std::copy(far_.data(), far, near) - start);
}

} // namespace nearkin_lammps

#endif
