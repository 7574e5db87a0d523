// One index under test, with its list.
#pragma once

#include <string>

#include "answer.hpp"

class Subject {
public:
    nearkin_options options = NEARKIN_INIT(nearkin_options);
    nearkin_index *index = nullptr;
    nearkin_list *list = nullptr;
    std::string name;

    Subject(const Model &model, int32_t engine, double expansion, Random &random) {
        const char *engines[] = {"AUTO", "BRUTE", "GRID", "KDTREE", "RTREE", "OCTREE"};
        bool is_portable = random.chance(0.3);
        options.dimension = model.dimension;
        options.first_id = model.first_id;
        options.engine = engine;
        options.expansion = expansion;
        options.threads = random.pick({1, 1, 1, 2, 3});
        name = std::string(engines[engine]) +
               (is_portable ? ", portable, threads " : ", threads ") +
               std::to_string(options.threads);
        REQUIRE((is_portable ? setenv("NEARKIN_SIMD", "portable", 1) : unsetenv("NEARKIN_SIMD")) ==
                0);
        REQUIRE(nearkin_create(&options, &index) == NEARKIN_OK);
        REQUIRE(nearkin_list_create(&list) == NEARKIN_OK);
    }
    Subject(const Subject &) = delete;

    ~Subject() {
        nearkin_destroy(index);
        nearkin_list_destroy(list);
    }

    nearkin_view view() const {
        nearkin_view view = NEARKIN_INIT(nearkin_view);
        REQUIRE(nearkin_list_view(list, &view) == NEARKIN_OK);
        return view;
    }

    // Of the list's members, row by row and in their order.
    uint64_t digest() const {
        nearkin_view v = view();
        uint64_t sum = uint64_t(v.rows);
        for (int64_t r = 0; r < v.rows; r++) {
            sum = sum * 1000003 + uint64_t(v.count[r]);
            for (int32_t m = 0; v.members && m < v.count[r]; m++)
                sum = sum * 1000003 + uint64_t(v.members[v.first[r] + m]);
        }
        return sum;
    }

    void check_holds(const Model &model) const {
        int64_t count = -1;
        REQUIRE(nearkin_get_count(index, &count) == NEARKIN_OK &&
                count == int64_t(model.objects.size()));
        int n = model.dimension;
        std::vector<int32_t> ids(count);
        std::vector<double> centres(count * n), half_widths(count * n), radii(count);
        REQUIRE(nearkin_get_ids(index, count, ids.data()) == NEARKIN_OK);
        REQUIRE(nearkin_get_objects(index, count, nullptr, centres.data(), radii.data(),
                                    half_widths.data()) == NEARKIN_OK);
        size_t i = 0;
        for (auto &[id, object] : model.objects) {
            REQUIRE(ids[i] == id && radii[i] == object.radius);
            REQUIRE(std::equal(&centres[i * n], &centres[i * n] + n, object.centre.begin()));
            REQUIRE(std::equal(&half_widths[i * n], &half_widths[i * n] + n,
                               object.half_widths.begin()));
            i++;
        }
    }

    void check_stream(const nearkin_search &search, int64_t chunk, const Answer &answer) const {
        struct Progress {
            const Answer &answer;
            int64_t chunk, rows;
        } progress{answer, chunk, 0};
        auto take = [](const nearkin_view *view, void *context) {
            auto &so_far = *static_cast<Progress *>(context);
            REQUIRE(view->entries <= so_far.chunk || view->rows == 1 || !view->members);
            so_far.answer.check(*view, so_far.rows, false);
            so_far.rows += view->rows;
            return 0;
        };
        REQUIRE(nearkin_family_stream(index, &search, chunk, take, &progress) == NEARKIN_OK);
        REQUIRE(progress.rows == answer.rows);
    }

    // After a sorted search for members alone: the call with no handle must give the same rows.
    void check_one_call(const nearkin_objects &objects, const double *cell, const int32_t *periodic,
                        const nearkin_search &search, const Answer &answer) const {
        nearkin_view v = view();
        std::vector<int32_t> count(v.rows + 1), members(v.entries + 1);
        std::vector<int64_t> first(v.rows + 1);
        nearkin_arrays arrays = NEARKIN_INIT(nearkin_arrays);
        v.count = static_cast<int32_t *>(arrays.count = count.data());
        v.first = static_cast<int64_t *>(arrays.first = first.data());
        v.members = static_cast<int32_t *>(arrays.members = members.data());
        arrays.count_capacity = arrays.first_capacity = v.rows + 1;
        arrays.members_capacity = v.extent = v.entries;
        arrays.first_bits = 64;
        if (nearkin_find_families(&objects, &search, cell, periodic, &options, nullptr, nullptr,
                                  &arrays))
            finding("nearkin_find_families: %s", nearkin_last_error());
        answer.check(v, 0, false);
    }
};
