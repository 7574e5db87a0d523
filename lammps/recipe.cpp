#include "recipe.hpp"

#include "sharing.hpp"

#include "atom.h"
#include "fix.h"
#include "modify.h"

#include <algorithm>
#include <cmath>
#include <utility>

using namespace LAMMPS_NS;
using namespace NeighConst;

namespace nearkin_lammps {
namespace {

constexpr int derived = NP_COPY | NP_SKIP | NP_HALF_FULL | NP_TRIM;

constexpr std::pair<int, const char *> unsupported[] = {
    {derived, "it is derived from another list"},
    {NP_GHOST, "it has rows for ghost atoms"},
    {NP_RESPA, "it has inner lists for rRESPA"},
    {NP_ONESIDE, "it is a one-sided granular list"},
    {NP_BOND | NP_SSA, "it has a layout of its own"},
    {NP_INTEL | NP_KOKKOS_DEVICE | NP_KOKKOS_HOST, "it belongs to an accelerator package"},
    {NP_MULTI_OLD, "the neighbor style is multi/old"},
};

bool is_family_list(LAMMPS *lmp, const NeighList &list) {
    const auto fixes = lmp->modify->get_fix_by_style("^PERI_NEIGH$");
    return std::find(fixes.begin(), fixes.end(), list.requestor) != fixes.end();
}

/// The cutoffs of a granular pair style leave out some pairs, such as two frozen spheres. Those
/// are listed or not as the bins and the ghosts happen to fall, which only LAMMPS can repeat.
bool cutoffs_cover_radii(LAMMPS *lmp, double cutoff) {
    const Atom &atom = *lmp->atom;
    const Neighbor &neighbor = *lmp->neighbor;
    std::vector<double> own(atom.ntypes + 1, -HUGE_VAL), radii(own);
    for (int i = 0; i < atom.nlocal; ++i) {
        own[atom.type[i]] = std::max(own[atom.type[i]], atom.radius[i]);
    }
    MPI_Allreduce(own.data(), radii.data(), atom.ntypes + 1, MPI_DOUBLE, MPI_MAX, lmp->world);
    const bool by_type = neighbor.style == Neighbor::MULTI && !neighbor.finite_cut_flag;
    for (int a = 1; a <= atom.ntypes; ++a) {
        for (int b = 1; b <= atom.ntypes; ++b) {
            double covered = cutoff > 0 ? cutoff : neighbor.cutneighmax;
            if (by_type) {
                const int *const collection = neighbor.type2collection;
                covered = std::sqrt(neighbor.cutcollectionsq[collection[a]][collection[b]]);
            }
            // The two sides add the same lengths in different orders.
            if (radii[a] + radii[b] + neighbor.skin > covered * (1 + 1e-14)) return false;
        }
    }
    return true;
}

const char *obstacle(LAMMPS *lmp, const NeighList &list, int mask, double cutoff) {
    for (const auto &[bits, reason] : unsupported) {
        if (mask & bits) return reason;
    }
    if (list.occasional && !is_family_list(lmp, list)) {
        return "it is occasional, so it is built on demand from the bins of an earlier step";
    }
    if (lmp->neighbor->includegroup) return "neigh_modify include is set";
    if (lmp->atom->molecular == Atom::TEMPLATE)
        return "its special bonds are in molecule templates";
    if ((mask & NP_HALF) && (mask & NP_NEWTON)) {
        if (!lmp->atom->tag_enable) return "newton is on, and the atoms have no IDs";
        if (!Sharing::has_all_ghosts(lmp, cutoff))
            return "newton is on, and some ghosts are missing";
    }
    if ((mask & NP_MULTI) &&
        (cutoff > 0 || (lmp->neighbor->finite_cut_flag && !(mask & NP_SIZE)))) {
        return "its cutoffs are not those of the collections";
    }
    if ((mask & NP_SIZE) && (!lmp->atom->radius_flag || !cutoffs_cover_radii(lmp, cutoff))) {
        return "some spheres reach beyond the pair style's cutoff";
    }
    return nullptr;
}

/// LAMMPS keeps the rounded square of each cutoff. Its root is that cutoff again, to the last bit.
std::vector<double> cutoffs_of_types(LAMMPS *lmp) {
    std::vector<double> cutoffs;
    for (int a = 1; a <= lmp->atom->ntypes; ++a) {
        for (int b = 1; b <= lmp->atom->ntypes; ++b) {
            cutoffs.push_back(std::sqrt(lmp->neighbor->cutneighsq[a][b]));
        }
    }
    return cutoffs;
}

bool is_symmetric(const std::vector<double> &table, int width) {
    for (int a = 0; a < width; ++a) {
        for (int b = 0; b < a; ++b) {
            if (table[a * width + b] != table[b * width + a]) return false;
        }
    }
    return true;
}

} // namespace

bool is_derived(int mask) { return mask & derived; }

Decision decide(LAMMPS *lmp, const NeighList &list, int mask, double cutoff) {
    if (const char *const reason = obstacle(lmp, list, mask, cutoff)) return {reason, {}};
    Recipe recipe;
    if (mask & NP_HALF) recipe.pairing = mask & NP_NEWTON ? Pairing::newton : Pairing::half;
    if (!list.occasional) recipe.skin = lmp->neighbor->skin;
    if (mask & NP_SIZE) {
        recipe.sized = true;
        recipe.history = list.history;
        recipe.horizon = lmp->neighbor->skin;
    } else if (cutoff > 0) {
        recipe.horizon = cutoff;
    } else {
        std::vector<double> cutoffs = cutoffs_of_types(lmp);
        if (!is_symmetric(cutoffs, lmp->atom->ntypes)) return {"its cutoffs are not symmetric", {}};
        const auto [least, greatest] = std::minmax_element(cutoffs.begin(), cutoffs.end());
        recipe.horizon = *greatest;
        if (*least != *greatest) recipe.type_horizons = std::move(cutoffs);
    }
    return {"", recipe};
}

} // namespace nearkin_lammps
