// Searches, rows, ownership and exceptions.
#include "support.hpp"

using nearkin::Index;
using nearkin::List;

template <class T>
constexpr bool move_only =
    std::is_nothrow_move_constructible_v<T> && std::is_nothrow_move_assignable_v<T> &&
    !std::is_copy_constructible_v<T> && !std::is_copy_assignable_v<T>;
static_assert(move_only<Index> && move_only<List>);

static void rows_are_ranges_of_ids() {
    const List families = index_of(line_of(9)).family_search({2, NEARKIN_SORTED});
    CHECK(families.size() == 9 && families.entries() == 30 && families.rebuilt());
    int i = 0;
    for (nearkin::Row row : families) {
        Ids members;
        for (int j : row) members.push_back(j);
        CHECK(row.id() == i && members == family_in_line(i, 9, 2));
        i++;
    }
    CHECK(i == 9 && ids_of(families.at(8)) == Ids({6, 7}));
    CHECK_REFUSED("row 9", families.at(9));
}

static void a_row_has_its_distances_vectors_and_shifts() {
    const double points[3][2] = {{1, 1}, {50, 50}, {98, 5}};
    Index index = index_of(points, 2);
    index.set_box(nearkin::Box::cuboid({100, 100}));
    const List list = index.family_search(
        {80, NEARKIN_SORTED | NEARKIN_NEAREST_IMAGE | NEARKIN_DISTANCES | NEARKIN_VECTORS |
                 NEARKIN_SHIFTS});
    CHECK(list[0][1] == 2 && list[0].distance(1) == 5 && ids_of(list[0].shift(1)) == Ids({-1, 0}));
    CHECK(list[0].vector(1)[0] == -3 && list[0].vector(1)[1] == 4);
    CHECK(list[2][0] == 0 && list[2].distance(0) == 5 && ids_of(list[2].shift(0)) == Ids({1, 0}));
    CHECK(list[2].vector(0)[0] == 3 && list[2].vector(0)[1] == -4);
}

static void what_was_not_listed_is_refused() {
    const Index index = index_of(line_of(3));
    const List plain = index.family_search(1), counted = index.family_search({1, NEARKIN_COUNT_ONLY});
    CHECK_REFUSED("NEARKIN_DISTANCES", plain[0].distance(0));
    CHECK_REFUSED("NEARKIN_VECTORS", plain[0].vector(0));
    CHECK_REFUSED("NEARKIN_SHIFTS", plain[0].shift(0));
    CHECK_REFUSED("NEARKIN_COUNT_ONLY", counted[0]);
    CHECK(ids_of(counted.counts()) == Ids({1, 2, 1}));
}

static void changes_and_queries() {
    nearkin::Options options;
    options.first_id = 1;
    options.engine = NEARKIN_ENGINE_RTREE;
    Index index(options);
    index.insert(line_of(5));
    index.remove({2, 5});
    const double place[1][3] = {{3.25, 0, 0}};
    index.update(nearkin::Objects(place).with_ids({1}));
    CHECK(index.size() == 3 && index.ids() == Ids({1, 3, 4}));
    CHECK(ids_of(index.family_search(1).ids()) == Ids({1, 3, 4}));
    CHECK(ids_of(index.query_range(place, {1, NEARKIN_SORTED})[0]) == Ids({1, 4}));
    CHECK(ids_of(index.query_nearest(place, 3)[0]) == Ids({1, 4, 3}));
    CHECK_EQ(index.info().engine, NEARKIN_ENGINE_RTREE);
}

static void a_list_that_is_passed_back_is_kept_by_a_skin() {
    Points points = line_of(3);
    Index index = index_of(points);
    nearkin::Search search(1.125, NEARKIN_SORTED | NEARKIN_DISTANCES);
    search.skin = 0.5;
    List list = index.family_search(search);
    points[0][0] = 0.125;
    index.update(points);
    index.family_search(search, list);
    CHECK(!list.rebuilt() && list[1].distance(0) == 0.875);
}

static void the_order_keeps_clusters_together() {
    Points points = line_of(2000);
    for (std::size_t i = 0; i < points.size(); i += 2) points[i][1] = 1e6;
    const Ids order = index_of(points).order();
    int crossings = 0;
    for (std::size_t k = 1; k < order.size(); k++) crossings += order[k] % 2 != order[k - 1] % 2;
    CHECK(order.size() == 2000 && crossings < 100);
}

static void an_error_carries_the_status_and_the_message() {
    CHECK_REFUSED("dimension", index_of(Points(), 4));
    CHECK_REFUSED("horizon", index_of(line_of(2)).family_search(-1));
    CHECK_REFUSED("77", index_of(line_of(2)).remove({77}));
}

static void a_list_stays_true_after_a_failed_search() {
    nearkin::Options options;
    options.memory_limit = 100000;
    Index index(options);
    index.insert(line_of(1000));
    List list = index.family_search(1);
    CHECK_THROWS(NEARKIN_OUT_OF_MEMORY, "memory_limit", index.family_search(1000, list));
    nearkin_view now = NEARKIN_INIT(nearkin_view);
    nearkin::check(nearkin_list_view(list.handle(), &now));
    CHECK(list.view().rows == now.rows && list.view().members == now.members);
}

static void moving_hands_over_the_handle() {
    Index first = index_of(line_of(3)), second = std::move(first);
    CHECK_REFUSED("index", first.size());
    List list = second.family_search({1, NEARKIN_SORTED}), other = std::move(list);
    CHECK(list.empty() && list.begin() == list.end() && ids_of(other[1]) == Ids({0, 2}));
    second.family_search({2, NEARKIN_SORTED}, list);
    other = std::move(list);
    second = Index();
    CHECK(list.empty() && ids_of(other[0]) == Ids({1, 2}));
}

int main() {
    RUN(rows_are_ranges_of_ids);
    RUN(a_row_has_its_distances_vectors_and_shifts);
    RUN(what_was_not_listed_is_refused);
    RUN(changes_and_queries);
    RUN(a_list_that_is_passed_back_is_kept_by_a_skin);
    RUN(the_order_keeps_clusters_together);
    RUN(an_error_carries_the_status_and_the_message);
    RUN(a_list_stays_true_after_a_failed_search);
    RUN(moving_hands_over_the_handle);
    return finish();
}
