// Which of LAMMPS's lists nearkin can build exactly, and what each must hold.
#pragma once

#include "neigh_list.h"
#include "neighbor.h"

#include <string>
#include <vector>

namespace nearkin_lammps {

/// Which rows list a pair.
enum class Pairing {
    full,   ///< those of both atoms
    half,   ///< one row on each rank that owns one of the atoms: newton off
    newton, ///< one row on one rank
};

struct Recipe {
    Pairing pairing = Pairing::full;
    /// Atoms are spheres, and the horizon is the skin between them.
    bool sized = false;
    /// Members that touch the row's atom carry the history bit.
    bool history = false;
    double horizon = 0;
    /// In place of `horizon` where the types differ: one for each pair of types.
    std::vector<double> type_horizons;
    /// How much of a horizon lies beyond the forces' cutoff.
    double skin = 0;
};

/// A recipe, unless there is a reason to leave the list to LAMMPS.
struct Decision {
    std::string reason;
    Recipe recipe;
};

/// `mask` holds the `NP_` bits of the list's stock builder, and `cutoff` is the list's own, or 0.
/// All ranks must call it, and all get the same answer.
Decision decide(LAMMPS_NS::LAMMPS *lmp, const LAMMPS_NS::NeighList &list, int mask, double cutoff);

/// Whether LAMMPS makes a list with this mask out of another.
bool is_derived(int mask);

} // namespace nearkin_lammps
