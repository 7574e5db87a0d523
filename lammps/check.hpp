// `nearkin on check yes`: compares a list that LAMMPS built with the one that nearkin built.
#pragma once

#include "recipe.hpp"

#include <array>

namespace nearkin_lammps {

/// A list's entries, in a form that does not depend on who built it.
///
/// With newton on, either end may hold a pair. So each is turned to start at its lower tag, and
/// sent to a rank that the tag picks. All ranks must then construct their `Entries` together.
class Entries {
public:
    Entries(LAMMPS_NS::LAMMPS *lmp, const Recipe &recipe, const LAMMPS_NS::NeighList &list);

    /// Describes the first entry in which they differ, or gives "".
    friend std::string first_difference(const Entries &stock, const Entries &ours);

private:
    struct Entry {
        LAMMPS_NS::tagint atom, member;
        /// With newton on, the periods that the pair spans. Otherwise the two local indices.
        std::array<int, 3> image;
        /// The history bit and the special-bond bits.
        unsigned bits;
        double distance;

        bool operator<(const Entry &other) const;
        std::string text() const;
    };

    void add_shared(LAMMPS_NS::LAMMPS *lmp, const Recipe &recipe, int i, int j, Entry entry);
    void send_home(MPI_Comm world);

    std::vector<Entry> entries_;
};

} // namespace nearkin_lammps
