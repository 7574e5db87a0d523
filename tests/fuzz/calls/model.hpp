// What an index holds, and what is asked of it.
#pragma once

#include <map>
#include <nearkin.h>

#include "cell.hpp"

struct Object {
    int32_t id = 0;
    Vector centre{}, half_widths{};
    double radius = 0;
};

// The objects of one insert, update or query, and which of their arrays are passed.
struct Batch {
    std::vector<Object> objects;
    bool has_ids = false, has_radii = false, has_half_widths = false, is_f32 = false;
};

enum class Call { family, range, nearest };

struct Request {
    Call call = Call::family;
    nearkin_search numbers = NEARKIN_INIT(nearkin_search); // Its pointers stay NULL.
    std::vector<double> horizons, type_horizons, semi_axes;
    std::vector<int32_t> types, excluded;
    Batch queries;
    int32_t k = 0;

    bool has(uint32_t flags) const { return numbers.flags & flags; }

    nearkin_search search() const {
        auto start = [](auto &array) { return array.empty() ? nullptr : array.data(); };
        nearkin_search search = numbers;
        search.horizons = start(horizons);
        search.types = start(types);
        search.type_horizons = start(type_horizons);
        search.excluded = start(excluded);
        search.excluded_count = int64_t(excluded.size() / 2);
        search.semi_axes = start(semi_axes);
        return search;
    }
};

struct Model {
    int dimension = 3;
    int32_t first_id = 0;
    Cell cell;
    std::map<int32_t, Object> objects;

    std::vector<Object> by_id() const {
        std::vector<Object> all;
        for (auto &entry : objects) all.push_back(entry.second);
        return all;
    }

    int64_t next_id() const {
        return std::max<int64_t>(first_id, objects.empty() ? 0 : objects.rbegin()->first + 1LL);
    }

    size_t rows(const Request &request) const {
        return request.call == Call::family ? objects.size() : request.queries.objects.size();
    }

    void insert(const Batch &batch) {
        for (Object object : batch.objects) {
            if (!batch.has_ids) object.id = int32_t(next_id());
            objects[object.id] = object;
        }
    }

    void update(const Batch &batch) {
        auto next = objects.begin();
        for (const Object &object : batch.objects) {
            Object &old = batch.has_ids ? objects.at(object.id) : next++->second;
            old.centre = object.centre;
            if (batch.has_radii) old.radius = object.radius;
            if (batch.has_half_widths) old.half_widths = object.half_widths;
        }
    }
};
