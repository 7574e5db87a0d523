#include "sharing.hpp"

#include "atom.h"
#include "comm.h"
#include "domain.h"
#include "neighbor.h"

#include <cmath>

using namespace LAMMPS_NS;

namespace nearkin_lammps {
namespace {

struct CommAccess : Comm {
    static constexpr int Comm::*reduces = &CommAccess::multi_reduce;
    static constexpr int Comm::*only_group = &CommAccess::bordergroup;
};

/// Two images of one atom lie whole periods apart. The box is upper triangular, so on the last
/// axis where they differ they do so by its length or more, whatever has been rounded.
bool is_later_image(const Domain &domain, const double *own, const double *image) {
    for (int axis = 2; axis >= 0; --axis) {
        const double step = image[axis] - own[axis];
        if (std::fabs(step) > domain.prd_half[axis]) return step > 0;
    }
    return false;
}

} // namespace

bool Sharing::has_all_ghosts(LAMMPS *lmp, double cutoff) {
    return lmp->comm->*CommAccess::only_group == 0 &&
           cutoff <= std::fmax(lmp->neighbor->cutneighmax, lmp->comm->cutghostuser);
}

Sharing::Sharing(LAMMPS *lmp)
    : lmp_(lmp), reduced_(lmp->comm->mode == Comm::MULTI && lmp->comm->*CommAccess::reduces) {
    if (reduced_) lmp->neighbor->build_collection(0);
}

bool Sharing::keeps(int atom, int ghost) const {
    if (reduced_) {
        const Neighbor &neighbor = *lmp_->neighbor;
        const int ours = neighbor.collection[atom], its = neighbor.collection[ghost];
        const double own = neighbor.cutcollectionsq[ours][ours];
        if (const double other = neighbor.cutcollectionsq[its][its]; own != other)
            return own < other;
    }
    const tagint own = lmp_->atom->tag[atom], other = lmp_->atom->tag[ghost];
    if (const int step = (other - own) & 255; step % 128 != 0) return step < 128;
    if (own != other) return own < other;
    return is_later_image(*lmp_->domain, lmp_->atom->x[atom], lmp_->atom->x[ghost]);
}

void Sharing::apply(Row &row) const {
    const int owned = lmp_->atom->nlocal;
    row.keep_if([&](int j) { return j < owned || keeps(row.atom, j); });
}

} // namespace nearkin_lammps
