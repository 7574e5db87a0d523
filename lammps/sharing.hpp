// With newton on, a pair of an owned atom and a ghost is seen twice: once from each end, on two
// ranks or across a periodic boundary. Exactly one end may keep it.
#pragma once

#include "rules.hpp"

namespace nearkin_lammps {

class Sharing {
public:
    /// Whether both ends are sure to see each pair of a list with this cutoff of its own, or 0.
    static bool has_all_ghosts(LAMMPS_NS::LAMMPS *lmp, double cutoff);

    /// For the atoms as they are now.
    explicit Sharing(LAMMPS_NS::LAMMPS *lmp);

    /// If so, the step from the low byte of the atom's tag to that of the ghost's, as a signed
    /// byte, decides all pairs but those where it is 0 or -128. The atom keeps a positive step.
    bool goes_by_tags() const { return !reduced_; }

    bool keeps(int atom, int ghost) const;

    /// Drops the ghosts whose pair the other end keeps.
    void apply(Row &row) const;

private:
    LAMMPS_NS::LAMMPS *lmp_;
    /// With `comm_modify reduce/multi`, only the atom of the smaller collection sees the other.
    bool reduced_;
};

} // namespace nearkin_lammps
