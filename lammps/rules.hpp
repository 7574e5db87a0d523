// What LAMMPS asks of a row besides distance. Each rule edits the row where it lies.
#pragma once

#include "pointers.h"

#include <vector>

namespace nearkin_lammps {

struct Row {
    int atom;
    int *members;
    int count;

    template <class Test> void keep_if(Test test) {
        int kept = 0;
        for (int k = 0, end = count; k < end; ++k) {
            const int member = members[k];
            members[kept] = member;
            kept += test(member);
        }
        count = kept;
    }
};

/// Those of `neigh_modify exclude`, as they stood when the run was set up.
class Exclusions {
public:
    Exclusions() = default;
    explicit Exclusions(LAMMPS_NS::LAMMPS *lmp);

    bool empty() const { return types_.empty() && groups_.empty() && molecules_.empty(); }
    void apply(const LAMMPS_NS::Atom &atom, Row &row) const;

private:
    struct Groups {
        int one, other;
    };
    struct Molecules {
        int group;
        bool within;
    };
    /// By both types, which count from 1.
    std::vector<std::vector<char>> types_;
    std::vector<Groups> groups_;
    std::vector<Molecules> molecules_;
};

/// Sets the history bit of the members that overlap the row's atom, and moves them to the front.
/// They must have no bits yet.
void mark_contacts(const LAMMPS_NS::Atom &atom, Row &row);

/// Drops or marks the row's 1-2, 1-3 and 1-4 neighbours, as `special_bonds` says.
void apply_special_bonds(LAMMPS_NS::LAMMPS *lmp, Row &row);

} // namespace nearkin_lammps
