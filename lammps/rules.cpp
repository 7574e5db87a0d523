#include "rules.hpp"

#include "atom.h"
#include "domain.h"
#include "neighbor.h"

#include <algorithm>

using namespace LAMMPS_NS;

namespace nearkin_lammps {

Exclusions::Exclusions(LAMMPS *lmp) {
    const Neighbor &neighbor = *lmp->neighbor;
    if (const int width = lmp->atom->ntypes + 1; neighbor.nex_type > 0) {
        types_.assign(width, std::vector<char>(width));
    }
    for (int k = 0; k < neighbor.nex_type; ++k) {
        const int one = neighbor.ex1_type[k], other = neighbor.ex2_type[k];
        types_[one][other] = types_[other][one] = true;
    }
    for (int k = 0; k < neighbor.nex_group; ++k) {
        groups_.push_back({neighbor.ex1_bit[k], neighbor.ex2_bit[k]});
    }
    for (int k = 0; k < neighbor.nex_mol; ++k) {
        molecules_.push_back({neighbor.ex_mol_bit[k], neighbor.ex_mol_intra[k] != 0});
    }
}

void Exclusions::apply(const Atom &atom, Row &row) const {
    if (!types_.empty()) {
        const char *const barred = types_[atom.type[row.atom]].data();
        row.keep_if([&](int j) { return !barred[atom.type[j]]; });
    }
    const int own_groups = atom.mask[row.atom];
    int barred = 0;
    for (const auto &[one, other] : groups_) {
        barred |= (own_groups & one ? other : 0) | (own_groups & other ? one : 0);
    }
    if (barred) row.keep_if([&](int j) { return !(atom.mask[j] & barred); });
    for (const Molecules &rule : molecules_) {
        if (!(own_groups & rule.group)) continue;
        const tagint own = atom.molecule[row.atom];
        row.keep_if([&](int j) {
            return !(atom.mask[j] & rule.group) || (atom.molecule[j] == own) != rule.within;
        });
    }
}

void mark_contacts(const Atom &atom, Row &row) {
    const double *const x = atom.x[0], *const own = x + 3 * size_t(row.atom);
    const double own_radius = atom.radius[row.atom];
    int *const members = row.members;
    for (int k = 0, count = row.count, touching = 0; k < count; ++k) {
        const size_t j = members[k];
        const double dx = x[3 * j] - own[0], dy = x[3 * j + 1] - own[1], dz = x[3 * j + 2] - own[2];
        const double contact = own_radius + atom.radius[j];
        const int touches = dx * dx + dy * dy + dz * dz < contact * contact;
        members[k] = members[touching];
        members[touching] = int(j) | touches << HISTBITS;
        touching += touches;
    }
}

void apply_special_bonds(LAMMPS *lmp, Row &row) {
    enum Treatment { dropped, plain, marked };
    const Atom &atom = *lmp->atom;
    // The tags of the 1-2, 1-3 and 1-4 neighbours follow one another, and these are their ends.
    const int *const ends = atom.nspecial[row.atom];
    if (ends[2] == 0) return;
    const tagint *const begin = atom.special[row.atom], *const end = begin + ends[2];

    // Few members are special, and their low bits rule out most of the rest.
    bool suspect[256] = {};
    std::for_each(begin, end, [&](tagint tag) { suspect[tag & 255] = true; });
    int kept = 0;
    for (int k = 0; k < row.count; ++k) {
        unsigned member = row.members[k];
        const int j = member & NEIGHMASK;
        const tagint tag = atom.tag[j];
        const tagint *const found = suspect[tag & 255] ? std::find(begin, end, tag) : end;
        if (found != end) {
            const unsigned level = 1 + (found - begin >= ends[0]) + (found - begin >= ends[1]);
            const double *const a = atom.x[row.atom], *const b = atom.x[j];
            // A bond leads to the nearest image. The others are ordinary neighbours.
            if (!lmp->domain->minimum_image_check(a[0] - b[0], a[1] - b[1], a[2] - b[2])) {
                const int treatment = lmp->neighbor->special_flag[level];
                if (treatment == dropped) continue;
                if (treatment == marked) member |= level << SBBITS;
            }
        }
        row.members[kept++] = int(member);
    }
    row.count = kept;
}

} // namespace nearkin_lammps
