// The order of members among points. A pair style tests each against its cutoff at every step, and
// about a third fail. In a random order, the CPU's wrong guesses take a good part of its time.
#pragma once

#include "recipe.hpp"
#include "sharing.hpp"

#include <cstdint>

namespace nearkin_lammps {

class Order {
public:
    /// Readies it for the atoms as they are now. `simd` is a `NEARKIN_SIMD_` constant, and changes
    /// only the speed. `sharing` may be null, and must outlive the rows' passes.
    void prepare(const LAMMPS_NS::Atom &atom, const Recipe &recipe, const Sharing *sharing,
                 int simd);

    /// Applies the sharing, and moves the members that seem to be within the cutoff to the front.
    void arrange(Row &row);

private:
    /// An atom in one word: a rough position, modulo 256 steps, and the low byte of its tag. The
    /// horizon is under 128 steps, so differences between neighbours fit in a signed byte.
    struct alignas(4) Sketch {
        uint8_t position[3], tag;
    };

    template <class Test> void partition(Row &row, Test is_near);
    void arrange_avx2(Row &row);
    void arrange_avx512(Row &row);
    unsigned shared_lanes(const Row &row, int first, unsigned kept, unsigned ties) const;

    const LAMMPS_NS::Atom *atom_ = nullptr;
    const Sharing *sharing_ = nullptr;
    int simd_ = 0;
    std::vector<Sketch> sketches_;
    /// The squared cutoff in steps, or one for each pair of types.
    std::vector<int> squares_;
    /// A row's other members, while it is being arranged.
    std::vector<int> far_;
};

} // namespace nearkin_lammps
