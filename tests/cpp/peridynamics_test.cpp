// The peridynamic calls, on three points in a line. The entries are 0-1, 1-0, 1-2 and 2-1.
#include "support.hpp"

#include <cmath>

namespace {

using Numbers = std::vector<double>;
using Places = std::vector<int64_t>;

const nearkin::Search in_order(1.25, NEARKIN_SORTED | NEARKIN_CSR);

void volumes_and_surfaces() {
    const nearkin::Index index = index_of(line_of(3));
    const nearkin::List list = index.family_search(in_order);
    const Numbers fractions = nearkin::partial_volumes(index, list, 1.0), full(3, 3.0);
    CHECK(fractions == Numbers(4, 0.75));

    const char *warning = nullptr;
    nearkin::Surface surface(2.0);
    surface.warning = &warning;
    CHECK(nearkin::surface_correction(index, list, surface).size() == 4 && warning);
    surface.full = full.data();
    CHECK(nearkin::surface_weights(index, list, surface, fractions) == Numbers({0.5, 1, 0.5}));
    CHECK(nearkin::surface_correction(index, list, surface) == Numbers(4, 1.0));
    surface.method = NEARKIN_SURFACE_ENERGY;
    CHECK(nearkin::surface_weights(index, list, surface, fractions) ==
          Numbers({2, 1, 1, 1, 1, 1, 2, 1, 1}));
    CHECK_REFUSED("fractions has 3 elements", nearkin::surface_correction(index, list, 1.0, full));
    CHECK_REFUSED("spacing is 0", nearkin::partial_volumes(index, list, {}));

    // Half of a small sphere lies in the next cube.
    const nearkin::Partial exact(2.0, NEARKIN_PARTIAL_EXACT);
    const nearkin::List partly = nearkin::partial_search(index, 0.25, exact);
    const double half = 2 * std::acos(-1) / 3 / 64;
    CHECK(std::abs(nearkin::partial_volumes(index, partly, exact).at(3) - half / 8) < 1e-15);
}

void cracks_and_damage() {
    const nearkin::Index index = index_of(line_of(3));
    nearkin::List list = index.family_search(in_order);
    const double disk[] = {0.5, 0, 0, 1, 0, 0, 1};
    nearkin::Cracks cracks;
    cracks.disks = disk;
    cracks.disk_count = 1;
    const std::vector<int8_t> marks = nearkin::mark_bonds(index, list, cracks);
    CHECK(marks == std::vector<int8_t>({1, 1, 0, 0}));
    CHECK(nearkin::damage(index, list, marks, {1, 1, 3}) == Numbers({1, 0.25, 0}));
    CHECK(nearkin::damage(index, list, marks, {}, {1, 0.75, 0.25, 1}) == Numbers({1, 0.75, 0}));
    std::vector<int8_t> own = {0, 5, 5, 0};
    CHECK(nearkin::add_marks(index, list, cracks, own) == 1);
    CHECK(own == std::vector<int8_t>({1, 5, 5, 0}));
    own.pop_back();
    CHECK_REFUSED("marks has 3 elements", nearkin::add_marks(index, list, cracks, own));
    nearkin::Cracks keeping = cracks;
    keeping.keep_marks = 1;
    CHECK_REFUSED("add_marks", nearkin::mark_bonds(index, list, keeping));
    CHECK_EQ(nearkin::remove_bonds(index, list, cracks), 2);
    CHECK(list.entries() == 2 && list[0].empty() && ids_of(list[1]) == Ids{2});
    CHECK_REFUSED("marks has 4 elements", nearkin::damage(index, list, marks));
}

void structures_and_the_mesh_check() {
    const nearkin::Index index = index_of(line_of(3));
    const nearkin::List list = index.family_search(in_order);
    Places places;
    CHECK(nearkin::reverse_bonds(index, list) == Places({1, 0, 3, 2}));
    CHECK_EQ(nearkin::transpose(index, list).entries(), 4);
    CHECK(nearkin::transpose(index, list, &places).size() == 3 && places == Places({1, 0, 3, 2}));
    CHECK_EQ(nearkin::stiffness_pattern(index, list, NEARKIN_MODEL_STATE_BASED).entries(), 9);
    CHECK_EQ(nearkin::stiffness_pattern(index, list, NEARKIN_MODEL_BOND_BASED, 2).entries(), 7 * 4);
    CHECK_EQ(nearkin::check_mesh(index, 0.999, 0.005).borderline, 4);
}

} // namespace

int main() {
    RUN(volumes_and_surfaces);
    RUN(cracks_and_damage);
    RUN(structures_and_the_mesh_check);
    return finish();
}
