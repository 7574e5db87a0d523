#include "builder.hpp"

#include "atom.h"
#include "comm.h"

#include <algorithm>
#include <optional>

using namespace LAMMPS_NS;

namespace nearkin_lammps {

int Builder::fill(LAMMPS *lmp, const Recipe &recipe, const Exclusions &exclusions,
                  NeighList &list) {
    const Atom &atom = *lmp->atom;
    const int owned = atom.nlocal, count = owned + atom.nghost;
    const Atoms atoms{owned, count, count ? atom.x[0] : nullptr, atom.type,
                      recipe.sized ? atom.radius : nullptr};
    const nearkin_view view = search_.run(recipe, atoms, atom.ntypes, lmp->comm->nthreads);

    std::optional<Sharing> sharing;
    if (recipe.pairing == Pairing::newton) sharing.emplace(lmp);
    if (!recipe.sized) order_.prepare(atom, recipe, sharing ? &*sharing : nullptr, search_.simd());
    list.grow(owned, count);
    int longest = 0;
    for (int i = 0; i < owned; ++i) {
        // Without a skin, nearkin never reads the members again, so they are ours to change.
        Row row{i, const_cast<int *>(view.members) + view.first[i], view.count[i]};
        if (!exclusions.empty()) exclusions.apply(atom, row);
        if (!recipe.sized) order_.arrange(row);
        else if (sharing) sharing->apply(row);
        if (recipe.history) mark_contacts(atom, row);
        if (atom.molecular == Atom::MOLECULAR) apply_special_bonds(lmp, row);
        list.ilist[i] = i;
        list.firstneigh[i] = row.members;
        list.numneigh[i] = row.count;
        longest = std::max(longest, row.count);
    }
    list.inum = owned;
    list.gnum = 0;
    return longest;
}

} // namespace nearkin_lammps
