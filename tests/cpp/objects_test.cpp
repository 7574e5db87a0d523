// Containers and cells reach the library as they are, or are refused.
#include "support.hpp"

using nearkin::Box;
using nearkin::Objects;
using Numbers = std::vector<double>;

static void every_layout_gives_the_same_objects() {
    const Numbers flat = {1, 2, 3, 4, 5, 6}, x = {1, 4}, y = {2, 5};
    const std::array<double, 2> z = {3, 6};
    const double table[2][3] = {{1, 2, 3}, {4, 5, 6}};
    const std::vector<std::array<float, 3>> singles = {{1, 2, 3}, {4, 5, 6}};
    const struct {
        int kind;
        double position[3];
    } structs[2] = {{7, {1, 2, 3}}, {7, {4, 5, 6}}};
    nearkin_objects raw = NEARKIN_INIT(nearkin_objects);
    raw.count = 2;
    raw.x = table;

    const Objects layouts[] = {table, singles, raw, Objects::interleaved(flat),
                               Objects::from_axes(x, y, z),
                               Objects::strided(structs[0].position, 2, sizeof structs[0])};
    for (const Objects &objects : layouts) CHECK(index_of(objects).objects().positions == flat);
    CHECK(index_of(Objects::interleaved(flat, 2), 2).objects({2}).positions == Numbers({5, 6}));
    CHECK(index_of(Objects::from_axes(x, y), 2).objects().positions == Numbers({1, 2, 4, 5}));
    CHECK(index_of(Objects::from_axes(x), 1).objects().positions == x);
    CHECK(index_of(Points()).size() == 0);
}

static void ids_and_sizes_are_passed() {
    const Points points = line_of(2), widths = {{1, 2, 3}, {4, 5, 6}};
    const Numbers radii = {0.25, 0.5};
    auto stored = index_of(Objects(points).with_ids({9, 4}).with_radii(radii)).objects({4, 9});
    CHECK(stored.radii == Numbers({0.5, 0.25}) && stored.positions[0] == 1);
    stored = index_of(Objects(points).with_half_widths(widths)).objects();
    CHECK(stored.half_widths == Numbers({1, 2, 3, 4, 5, 6}));

    const double records[2][7] = {{0, 0, 0, 1, 2, 3, 4}, {0, 0, 0, 5, 6, 7, 8}};
    const std::size_t bytes = sizeof records[0];
    const Objects centres = Objects::strided(records[0], 2, bytes);
    stored = index_of(centres.with_radii(records[0] + 3, bytes)).objects();
    CHECK(stored.radii == Numbers({1, 5}));
    stored = index_of(centres.with_half_widths(records[0] + 4, bytes)).objects();
    CHECK(stored.half_widths == Numbers({2, 3, 4, 6, 7, 8}));
}

static void containers_that_do_not_fit_are_refused() {
    const Points points = line_of(2);
    const Numbers two(2), four(4);
    const std::vector<std::array<double, 2>> flat_points(2);
    CHECK_REFUSED("2 axes, but the dimension is 3", index_of(flat_points));
    CHECK_REFUSED("2 axes", index_of(points).query_range(flat_points, 1));
    CHECK_REFUSED("2 axes", index_of(points).query_nearest(flat_points, 1));
    CHECK_REFUSED("2 axes", index_of(points).update(flat_points));
    CHECK_REFUSED("4 elements, which is no multiple of 3", Objects::interleaved(four));
    CHECK_REFUSED("dimension is 0", Objects::interleaved(four, 0));
    CHECK_REFUSED("z has 4 elements, and must have 2", Objects::from_axes(two, two, four));
    CHECK_REFUSED("ids has 1", Objects(points).with_ids({1}));
    CHECK_REFUSED("radii has 4", Objects(points).with_radii(four));
    CHECK_REFUSED("half_widths has 4", Objects(points).with_half_widths(flat_points));
    CHECK_REFUSED("precision", Objects(points).with_radii(std::vector<float>(2)));
}

static void a_cell_is_periodic_where_it_says() {
    auto index = index_of(line_of(4));
    const auto first_family = [&](const Box &box) {
        index.set_box(box);
        return ids_of(index.family_search({1, NEARKIN_SORTED})[0]);
    };
    CHECK(first_family(Box::cuboid({4, 9, 9})) == Ids({1, 3}));
    CHECK(first_family(Box::cuboid({4, 1, 9}, {false, true, true})) == Ids({0, 0, 1}));
    CHECK(first_family(Box({0, 9, 0, 4, 0, 0, 0, 0, 0}, {0, 1, 0})) == Ids({1, 3}));
    CHECK(first_family(Box()) == Ids({1}));

    CHECK_REFUSED("3 numbers", Box({4, 9, 9}));
    CHECK_REFUSED("4 sides", Box::cuboid({4, 9, 9, 9}));
    CHECK_REFUSED("periodic has 2", Box::cuboid({4, 9, 9}, {1, 1}));
    CHECK_REFUSED("2 vectors, but the dimension is 3", index.set_box(Box::cuboid({4, 9})));
}

int main() {
    RUN(every_layout_gives_the_same_objects);
    RUN(ids_and_sizes_are_passed);
    RUN(containers_that_do_not_fit_are_refused);
    RUN(a_cell_is_periodic_where_it_says);
    return finish();
}
