// Streams and exports, and exceptions that are thrown inside their callbacks.
#include "support.hpp"

using nearkin::Arrays;
using nearkin::Next;
using nearkin::View;

struct NoStandardException {
    int value;
};

template <class Call> static int thrown_by(Call call) {
    try {
        call();
    } catch (NoStandardException thrown) {
        return thrown.value;
    }
    return 0;
}

static void a_stream_gives_every_row_in_order() {
    int next = 0, chunks = 0;
    const auto take = [&](const View &rows) {
        chunks++;
        for (nearkin::Row row : rows) {
            CHECK(row.id() == next && ids_of(row) == family_in_line(next, 100, 2));
            CHECK(row.vector(0)[0] == row[0] - next);
            next++;
        }
    };
    index_of(line_of(100)).family_stream({2, NEARKIN_SORTED | NEARKIN_VECTORS}, take, 40);
    CHECK(next == 100 && chunks >= 10);
}

static void a_stream_stops_when_told_or_at_an_exception() {
    const auto index = index_of(line_of(100));
    int chunks = 0;
    index.family_stream(2, [&](View) { return ++chunks < 3 ? Next::proceed : Next::stop; }, 40);
    CHECK_EQ(chunks, 3);

    const auto take = [&](View) {
        if (++chunks >= 5) throw NoStandardException{chunks};
    };
    CHECK(thrown_by([&] { index.family_stream(2, take, 40); }) == 5 && chunks == 5);
    CHECK_REFUSED("horizon", index.family_stream(-1, take));
    CHECK_REFUSED("horizon", index.family_stream(2, [&](View) { (void)index.family_search(-1); }));
    CHECK_EQ(index.family_search(1).entries(), 198);
}

static void families_come_in_new_vectors() {
    const Points points = line_of(9);
    const nearkin::List list = index_of(points).family_search({2, NEARKIN_SORTED});
    for (const auto &families : {nearkin::find_families(points, 2), nearkin::list_export(list),
                                 nearkin::find_families(points, {2, NEARKIN_CSR})}) {
        CHECK(families.size() == 9);
        for (uint8_t i = 0; i < 9; i++) CHECK(ids_of(families[i]) == family_in_line(i, 9, 2));
    }
    const double ring[4][1] = {{0}, {1}, {2}, {3}};
    CHECK(ids_of(nearkin::find_families(ring, 1, nearkin::Box::cuboid({4}))[0]) == Ids({1, 3}));
    CHECK(nearkin::find_families(points, 0.5)[8].empty());
    CHECK(nearkin::find_families(Points(), 1).size() == 0);
}

static void families_fill_the_callers_containers() {
    const Points points = line_of(3);
    nearkin::Options options;
    options.first_id = 1;
    int count[3];
    std::vector<long long> first(3);
    Ids members;
    Arrays arrays;
    arrays.base = 1;
    arrays.set_count(count);
    arrays.set_first(first);
    arrays.set_members(members);
    const auto find = [&] { nearkin::find_families(points, 1, {}, options, arrays); };
    CHECK_THROWS(NEARKIN_LIMIT_EXCEEDED, "4", find());
    members.resize(static_cast<std::size_t>(arrays.entries));
    arrays.set_members(members);
    find();
    CHECK(Ids(count, count + 3) == Ids({1, 2, 1}) && ids_of(first) == Ids({1, 2, 4}));
    CHECK(members == Ids({2, 1, 3, 2}));
    first.resize(2);
    arrays.set_first(first);
    CHECK_THROWS(NEARKIN_LIMIT_EXCEEDED, "3", find());
}

static void an_export_asks_for_its_memory() {
    const nearkin::List list = index_of(line_of(3)).family_search({1, NEARKIN_SORTED});
    Ids table;
    Arrays arrays;
    arrays.padding = -1;
    nearkin::list_export(list, arrays, [&](Arrays &sized) {
        sized.width = sized.longest;
        table.resize(static_cast<std::size_t>(sized.rows * sized.width));
        sized.set_members(table);
    });
    CHECK(table == Ids({1, -1, 0, 2, 1, -1}) && arrays.width == 2);

    const auto refuse = [](Arrays &) { throw NoStandardException{7}; };
    CHECK_EQ(thrown_by([&] { nearkin::list_export(list, arrays, refuse); }), 7);
    CHECK_EQ(thrown_by([&] { nearkin::find_families(line_of(3), 1, {}, {}, arrays, refuse); }), 7);
}

int main() {
    RUN(a_stream_gives_every_row_in_order);
    RUN(a_stream_stops_when_told_or_at_an_exception);
    RUN(families_come_in_new_vectors);
    RUN(families_fill_the_callers_containers);
    RUN(an_export_asks_for_its_memory);
    return finish();
}
