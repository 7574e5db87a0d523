// One nearkin index, and the list whose memory LAMMPS reads.
#pragma once

#include "recipe.hpp"

#include <nearkin.h>

#include <memory>

namespace nearkin_lammps {

/// The owned atoms, then ghosts. An atom's place is its id.
struct Atoms {
    int owned, count;
    const double *positions;
    const int *types;
    const double *radii;
};

/// Every call throws nearkin's message, as a `std::runtime_error`, if it fails.
class Search {
public:
    Search();

    /// Gives one row for each owned atom. Half rows hold the atoms that come later, so all ghosts.
    nearkin_view run(const Recipe &recipe, const Atoms &atoms, int type_count, int threads);

    /// The instruction set of the last search, a `NEARKIN_SIMD_` constant.
    int simd() const;

private:
    void load(const Atoms &atoms, int threads);

    template <class Handle> using Owner = std::unique_ptr<Handle, void (*)(Handle *)>;
    Owner<nearkin_index> index_{nullptr, nearkin_destroy};
    Owner<nearkin_list> list_{nullptr, nearkin_list_destroy};
    int threads_ = 0;
    bool has_radii_ = false;
    std::vector<int32_t> surplus_;
};

} // namespace nearkin_lammps
