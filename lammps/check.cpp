#include "check.hpp"

#include "atom.h"
#include "domain.h"

#include <algorithm>
#include <cfloat>
#include <climits>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <tuple>

using namespace LAMMPS_NS;

namespace nearkin_lammps {
namespace {

double horizon(const Atom &atom, const Recipe &recipe, int i, int j) {
    if (recipe.sized) return recipe.horizon + (atom.radius[i] + atom.radius[j]);
    if (recipe.type_horizons.empty()) return recipe.horizon;
    return recipe.type_horizons[(atom.type[i] - 1) * atom.ntypes + atom.type[j] - 1];
}

/// Bounds how far the distances that the two ends of a pair measure may differ, since a ghost's
/// position is rounded when it is moved by a period.
double ghost_rounding(const Domain &domain, double distance) {
    double size = distance;
    for (int axis = 0; axis < 3; ++axis) {
        size += std::fabs(domain.boxlo[axis]) + std::fabs(domain.boxhi[axis]);
    }
    return 16 * DBL_EPSILON * size;
}

/// The vector from one atom to another in whole periods. Images of one atom differ in it. It is
/// rounded off centre, since lattices put many atoms exactly half a period apart.
std::array<int, 3> periods(const Domain &domain, const double *from, const double *to) {
    const double x = to[0] - from[0], y = to[1] - from[1], z = to[2] - from[2];
    const double *const inverse = domain.h_inv;
    const auto whole = [](double share) { return int(std::floor(share + 0.4987654321)); };
    return {whole(inverse[0] * x + inverse[5] * y + inverse[4] * z),
            whole(inverse[1] * y + inverse[3] * z), whole(inverse[2] * z)};
}

} // namespace

Entries::Entries(LAMMPS *lmp, const Recipe &recipe, const NeighList &list) {
    const Atom &atom = *lmp->atom;
    for (int row = 0; row < list.inum; ++row) {
        const int i = list.ilist[row];
        for (int k = 0; k < list.numneigh[i]; ++k) {
            const int member = list.firstneigh[i][k], j = member & NEIGHMASK;
            const double *const a = atom.x[i], *const b = atom.x[j];
            const double x = b[0] - a[0], y = b[1] - a[1], z = b[2] - a[2];
            const Entry entry{atom.tag[i],
                              atom.tag[j],
                              {i, j, 0},
                              unsigned(member) >> HISTBITS,
                              std::sqrt(x * x + y * y + z * z)};
            if (recipe.pairing == Pairing::newton) add_shared(lmp, recipe, i, j, entry);
            else entries_.push_back(entry);
        }
    }
    if (recipe.pairing == Pairing::newton) send_home(lmp->world);
    std::sort(entries_.begin(), entries_.end());
}

void Entries::add_shared(LAMMPS *lmp, const Recipe &recipe, int i, int j, Entry entry) {
    const Atom &atom = *lmp->atom;
    if (j >= atom.nlocal) {
        // At a tie, the answer depends on which end is asked, in LAMMPS too.
        const double rounding = ghost_rounding(*lmp->domain, entry.distance);
        const auto ties = [&](double length) {
            return std::fabs(entry.distance - length) <= rounding;
        };
        if (ties(horizon(atom, recipe, i, j))) return;
        if (recipe.history && ties(atom.radius[i] + atom.radius[j])) entry.bits &= ~1u;
    }
    const auto forth = periods(*lmp->domain, atom.x[i], atom.x[j]);
    const auto back = periods(*lmp->domain, atom.x[j], atom.x[i]);
    const bool turns = std::tie(entry.member, back) < std::tie(entry.atom, forth);
    if (turns) std::swap(entry.atom, entry.member);
    entry.image = turns ? back : forth;
    entries_.push_back(entry);
}

void Entries::send_home(MPI_Comm world) {
    int ranks = 1;
    MPI_Comm_size(world, &ranks);
    if (ranks == 1) return;
    const auto home = [ranks](const Entry &entry) { return entry.atom % ranks; };
    std::sort(entries_.begin(), entries_.end(),
              [&](const Entry &a, const Entry &b) { return home(a) < home(b); });

    const auto starts = [](const std::vector<int> &counts) {
        if (std::accumulate(counts.begin(), counts.end(), 0.0) > INT_MAX) {
            throw std::runtime_error("a rank has too many pairs to check");
        }
        std::vector<int> sums(counts.size() + 1);
        std::partial_sum(counts.begin(), counts.end(), sums.begin() + 1);
        return sums;
    };
    std::vector<int> outgoing(ranks), incoming(ranks);
    for (const Entry &entry : entries_) ++outgoing[home(entry)];
    MPI_Alltoall(outgoing.data(), 1, MPI_INT, incoming.data(), 1, MPI_INT, world);
    std::vector<int> from = starts(outgoing), to = starts(incoming);
    std::vector<Entry> received(to.back());
    MPI_Datatype type;
    MPI_Type_contiguous(sizeof(Entry), MPI_BYTE, &type);
    MPI_Type_commit(&type);
    MPI_Alltoallv(entries_.data(), outgoing.data(), from.data(), type, received.data(),
                  incoming.data(), to.data(), type, world);
    MPI_Type_free(&type);
    entries_ = std::move(received);
}

bool Entries::Entry::operator<(const Entry &other) const {
    return std::tie(atom, member, image, bits) <
           std::tie(other.atom, other.member, other.image, other.bits);
}

std::string Entries::Entry::text() const {
    char text[160];
    std::snprintf(text, sizeof text,
                  "atoms %lld and %lld, %.17g apart, with special bits %u and "
                  "history bit %u",
                  static_cast<long long>(atom), static_cast<long long>(member), distance, bits >> 1,
                  bits & 1);
    return text;
}

std::string first_difference(const Entries &stock, const Entries &ours) {
    const auto &theirs = stock.entries_, &mine = ours.entries_;
    const auto [a, b] =
        std::mismatch(theirs.begin(), theirs.end(), mine.begin(), mine.end(),
                      [](const auto &x, const auto &y) { return !(x < y || y < x); });
    if (a == theirs.end() && b == mine.end()) return "";
    if (b == mine.end() || (a != theirs.end() && *a < *b)) return "only LAMMPS lists " + a->text();
    return "only nearkin lists " + b->text();
}

} // namespace nearkin_lammps
