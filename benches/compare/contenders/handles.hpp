// One nearkin index and one reused list, with errors as exceptions.
#pragma once

#include "contenders/library.hpp"
#include "harness/measurement.hpp"

inline void check(nearkin_status status) {
    if (status == NEARKIN_UNAVAILABLE) throw Unavailable(nearkin_last_error());
    if (status != NEARKIN_OK) throw std::runtime_error(nearkin_last_error());
}

inline nearkin_objects objects_at(std::span<const Point> points) {
    nearkin_objects objects = NEARKIN_INIT(nearkin_objects);
    objects.count = std::ssize(points);
    objects.x = points.data();
    return objects;
}

inline void add_rows(const nearkin_view &rows, Answer &answer, Pairs pairs = Pairs::ordered) {
    for (int64_t row = 0; row < rows.rows; ++row) {
        const int32_t *const first = rows.members + rows.first[row];
        answer.add_row(rows.ids[row], {first, first + rows.count[row]}, pairs);
    }
}

class Handles {
public:
    /// `period` is the side of a periodic cube, or 0.
    Handles(int32_t engine, int32_t threads, double period) {
        nearkin_options options = NEARKIN_INIT(nearkin_options);
        options.engine = engine;
        options.threads = threads;
        check(nearkin_create(&options, &index));
        check(nearkin_list_create(&list));
        if (period != 0) set_period(period);
    }
    Handles(const Handles &) = delete;
    Handles &operator=(const Handles &) = delete;

    ~Handles() {
        nearkin_list_destroy(list);
        nearkin_destroy(index);
    }

    void set_period(double period) {
        const double cell[] = {period, 0, 0, 0, period, 0, 0, 0, period};
        const int32_t periodic[] = {1, 1, 1};
        check(nearkin_set_box(index, cell, periodic));
    }

    nearkin_info info() const {
        nearkin_info result = NEARKIN_INIT(nearkin_info);
        check(nearkin_get_info(index, &result));
        return result;
    }

    void add_list(Answer &answer, Pairs pairs = Pairs::ordered) const {
        add_rows(view(), answer, pairs);
    }

    nearkin_view view() const {
        nearkin_view result = NEARKIN_INIT(nearkin_view);
        check(nearkin_list_view(list, &result));
        return result;
    }

    nearkin_index *index = nullptr;
    nearkin_list *list = nullptr;
};
