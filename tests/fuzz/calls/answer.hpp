// Compares a list with the oracle's rows.
#pragma once

#include "oracle.hpp"
#include "../random.hpp"
#include "trace.hpp"

// Numbers that were not asked for are zero.
inline Row read_row(const nearkin_view &view, int64_t r, int dimension) {
    Row row(view.count[r]);
    if (!view.members) return row;
    REQUIRE(view.first[r] >= 0 && view.first[r] + view.count[r] <= view.extent);
    int64_t at = view.first[r];
    for (Entry &entry : row) {
        entry.id = view.members[at];
        if (view.distances) entry.distance = view.distances[at];
        for (int a = 0; a < dimension; a++) {
            if (view.shifts) entry.shift[a] = view.shifts[at * dimension + a];
            if (view.vectors) entry.vector[a] = view.vectors[at * dimension + a];
        }
        at++;
    }
    return row;
}

class Answer {
public:
    int64_t first_row, rows, entries = 0;

    // Throws TooCostly. A large periodic index has a sample of its rows checked.
    Answer(const Model &model, const Request &request, double skin, Random &random)
        : request_(request), dimension_(model.dimension) {
        first_row = request.numbers.first_row;
        rows = request.has(NEARKIN_ROW_RANGE) ? request.numbers.row_count
                                              : int64_t(model.rows(request));
        double share =
            model.cell.is_open() ? 1 : 1e4 / (double(rows) * double(model.objects.size()) + 1);
        Allowance allowance{model.objects.size() <= 3 ? 2.5e6 : 2e5};
        Oracle oracle(model, request, skin);
        for (int64_t r = 0; r < rows; r++) {
            ids_.push_back(oracle.id(first_row + r));
            if (!random.chance(share)) continue;
            Row &row = rows_[r] = oracle.row(first_row + r, allowance);
            entries += int64_t(row.size());
            if (entries > 400'000 * std::min(4 * share, 1.0) && model.objects.size() > 3)
                throw TooCostly();
            for (Entry &entry : row) entry = as_listed(entry);
            if (!is_ordered() && request.has(DETAILS)) std::sort(row.begin(), row.end(), precedes);
        }
    }

    // The view holds the rows from `offset` on. A list that a skin has kept may hold more members.
    void check(const nearkin_view &view, int64_t offset, bool may_hold_more) const {
        REQUIRE(offset + view.rows <= rows);
        int64_t total = 0;
        for (int64_t r = 0; r < view.rows; total += view.count[r++]) {
            REQUIRE(view.ids[r] == ids_[offset + r]);
            if (!request_.has(NEARKIN_ANY_ORDER) && view.members)
                REQUIRE(view.first[r] == total && view.first[r + 1] == total + view.count[r]);
            auto wanted = rows_.find(offset + r);
            if (wanted != rows_.end())
                compare(view.ids[r], read_row(view, r, dimension_), wanted->second, may_hold_more);
        }
        REQUIRE(total == view.entries);
    }

private:
    static constexpr uint32_t DETAILS = NEARKIN_SHIFTS | NEARKIN_VECTORS | NEARKIN_DISTANCES;
    const Request &request_;
    int dimension_;
    std::vector<int32_t> ids_;
    std::map<int64_t, Row> rows_;

    bool is_ordered() const {
        return request_.has(NEARKIN_SORTED) || request_.call == Call::nearest;
    }

    static bool precedes(const Entry &a, const Entry &b) {
        if (a.id != b.id) return a.id < b.id;
        return std::tie(a.shift, a.vector, a.distance) < std::tie(b.shift, b.vector, b.distance);
    }

    Entry as_listed(const Entry &entry) const {
        if (request_.has(NEARKIN_COUNT_ONLY)) return {};
        return {entry.id, request_.has(NEARKIN_SHIFTS) ? entry.shift : Shift{},
                request_.has(NEARKIN_VECTORS) ? entry.vector : Vector{},
                request_.has(NEARKIN_DISTANCES) ? entry.distance : 0};
    }

    void compare(int32_t id, Row got, const Row &wanted, bool may_hold_more) const {
        if (may_hold_more || !is_ordered()) std::sort(got.begin(), got.end(), precedes);
        if (may_hold_more) {
            Row needed = wanted;
            std::sort(needed.begin(), needed.end(), precedes);
            if (std::includes(got.begin(), got.end(), needed.begin(), needed.end(), precedes))
                return;
        }
        auto is_same = [](const Entry &a, const Entry &b) {
            return a.id == b.id && a.shift == b.shift && a.vector == b.vector &&
                   a.distance == b.distance;
        };
        auto [have, want] =
            std::mismatch(got.begin(), got.end(), wanted.begin(), wanted.end(), is_same);
        if (have == got.end() && want == wanted.end()) return;
        if (have != got.end()) show("listed", *have);
        if (want != wanted.end()) show("expected", *want);
        finding("the row of id %d has %zu members and should have %zu; they differ at place %td",
                id, got.size(), wanted.size(), have - got.begin());
    }

    static void show(const char *label, const Entry &e) {
        trace("%s: id %d, shift %d %d %d, vector %.17g %.17g %.17g, distance %.17g\n", label, e.id,
              e.shift[0], e.shift[1], e.shift[2], e.vector[0], e.vector[1], e.vector[2],
              e.distance);
    }
};
