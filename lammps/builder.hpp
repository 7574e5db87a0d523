// Fills one of LAMMPS's lists.
#pragma once

#include "order.hpp"
#include "search.hpp"

namespace nearkin_lammps {

class Builder {
public:
    /// Points the list's rows into this builder's memory, where they stay until the next call, and
    /// returns the length of the longest. All ranks must call it.
    int fill(LAMMPS_NS::LAMMPS *lmp, const Recipe &recipe, const Exclusions &exclusions,
             LAMMPS_NS::NeighList &list);

private:
    Search search_;
    Order order_;
};

} // namespace nearkin_lammps
