#include "workloads/awkward.hpp"

#include "contenders/handles.hpp"
#include "harness/memory.hpp"

#include <cmath>
#include <ctime>

namespace {

template <class Place> Awkward scatter(int64_t count, Place place) {
    Random random(9);
    Awkward objects;
    for (int64_t i = 0; i < count; ++i) objects.points.push_back(place(random, i));
    return objects;
}

Awkward cube(int64_t count) {
    return scatter(count,
                   [&](Random &random, int64_t) { return random.point(0, std::cbrt(count)); });
}

/// Neither this nor the plane lies along the axes.
Awkward line(int64_t count) {
    return scatter(count, [&](Random &random, int64_t) {
        const double t = random.between(0, count / 6.0);
        return Point{t, 2 * t, 2 * t};
    });
}

Awkward plane(int64_t count) {
    return scatter(count, [&](Random &random, int64_t) {
        const auto [u, v, unused] = random.point(0, 0.3 * std::sqrt(count));
        return Point{u + 2 * v, 2 * u + v, 2 * u - 2 * v};
    });
}

/// A cube with one heap, whose pairs are as many as the cube's.
Awkward heap_in_cube(int64_t count) {
    Awkward objects = cube(count);
    const int64_t step = std::sqrt(count) / 2;
    for (int64_t i = 0; i < count; i += step) objects.points[i] = objects.points[0];
    return objects;
}

Awkward one_heap(int64_t count) {
    return {.points = std::vector<Point>(count, {1, 2, 3}), .is_one_heap = true};
}

Awkward two_clusters(int64_t count) {
    return scatter(count, [&](Random &random, int64_t i) {
        const double corner = i % 2 * 1e9;
        return random.point(corner, corner + std::cbrt(count / 2));
    });
}

Awkward huge_object(int64_t count) {
    Awkward objects = cube(count);
    objects.radii.assign(count, 0.01);
    objects.radii[count / 2] = 2 * std::cbrt(count);
    return objects;
}

Awkward huge_horizon(int64_t count) {
    Awkward objects = cube(count);
    objects.horizons.assign(count, 1);
    objects.horizons[count / 2] = 2 * std::cbrt(count);
    return objects;
}

constexpr Arrangement all[] = {
    {"cube", cube},
    {"line", line},
    {"plane", plane},
    {"a heap in a cube", heap_in_cube},
    {"all coincident", one_heap},
    {"two far clusters", two_clusters},
    {"one huge object", huge_object},
    {"one huge horizon", huge_horizon},
};

/// Under a limit on CPU time, the process's own clock moves only in ticks of several milliseconds.
double thread_seconds() {
    timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return now.tv_sec + 1e-9 * now.tv_nsec;
}

/// One use of one index. Only the library's calls are timed.
class Trial {
public:
    Trial(const Awkward &objects, int32_t engine)
        : objects_(objects), points_(objects.points), handles_(engine, 1, 0) {
        // Queries lie near objects, but beyond the horizon of a heap that holds them all.
        Random random(10);
        for (size_t i = 0; i < points_.size(); i += 10) {
            queries_.push_back(random.point(0.6, 1));
            for (int axis = 0; axis < 3; ++axis) queries_.back()[axis] += points_[i][axis];
        }
        search_.horizon = 1;
    }

    Measurement run(Use use) {
        const PeakMemory memory;
        nearkin_objects whole = objects_at(points_);
        whole.radii = objects_.radii.empty() ? nullptr : objects_.radii.data();
        timed([&] { return nearkin_insert(handles_.index, &whole); });
        if (use == Use::families) families();
        if (use == Use::queries) queries();
        if (use == Use::changes) changes();
        result_.objects = std::ssize(points_);
        result_.peak_bytes = memory.bytes();
        result_.record(0, answer_);
        return result_;
    }

private:
    template <class Call> void timed(Call call) {
        const double start = thread_seconds();
        check(call());
        result_.cold += thread_seconds() - start;
    }

    void families() {
        if (!objects_.horizons.empty()) {
            search_.horizons = objects_.horizons.data();
            search_.combine = NEARKIN_COMBINE_MAX;
        }
        timed([&] { return nearkin_family_search(handles_.index, &search_, handles_.list); });
        handles_.add_list(answer_);
    }

    void query_range(size_t count) {
        const nearkin_objects some =
            objects_at({queries_.data(), std::min(count, queries_.size())});
        timed([&] { return nearkin_query_range(handles_.index, &some, &search_, handles_.list); });
        handles_.add_list(answer_);
    }

    void queries() {
        query_range(queries_.size());
        const nearkin_objects each = objects_at(queries_);
        timed([&] {
            return nearkin_query_nearest(handles_.index, &each, 8, nullptr, handles_.list);
        });
        handles_.add_list(answer_);
    }

    void changes() {
        query_range(100);
        result_.cold = 0;
        const int32_t count = std::ssize(points_) / 100;
        for (int32_t step = 0; step < 3; ++step) {
            for (Point &point : points_) point[step] -= 0.02;
            const nearkin_objects whole = objects_at(points_);
            timed([&] { return nearkin_update(handles_.index, &whole); });

            std::vector<int32_t> ids;
            for (int32_t k = 0; k < count; ++k) ids.push_back(step * count + k);
            nearkin_objects back = objects_at({&points_[step * count], ids.size()});
            back.ids = ids.data();
            timed([&] { return nearkin_remove(handles_.index, count, ids.data()); });
            timed([&] { return nearkin_insert(handles_.index, &back); });
            query_range(100);
        }
    }

    const Awkward &objects_;
    std::vector<Point> points_, queries_;
    Handles handles_;
    nearkin_search search_ = NEARKIN_INIT(nearkin_search);
    Answer answer_;
    Measurement result_;
};

} // namespace

std::span<const Arrangement> arrangements() { return all; }

Measurement measure_use(const Awkward &objects, Use use, int32_t engine) {
    return Trial(objects, engine).run(use);
}
