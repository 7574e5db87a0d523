// Draws the objects and cells of one history. They share a scale, a style and a rate of mistakes.
#pragma once

#include "model.hpp"
#include "../random.hpp"

class World {
public:
    enum Style { CLOUD, LINE, PLANE, HEAPS, TWO_CLUSTERS, EVER_CLOSER, STEPS, LATTICE };

    Random &random;
    const Model &model;
    Style style;
    int population;
    double hostility, scale = 1;

    World(Random &source, const Model &of) : random(source), model(of) {
        style = random.chance(0.2) ? LATTICE : Style(random.below(LATTICE));
        population = style == LATTICE ? random.from(512, 2000)
                                      : random.pick({2, 3, 8, 20, 40, 70, 70, 150, 300, 1200});
        hostility = random.pick({0.0, 0.02, 0.02, 0.15});
        if (random.chance(0.5))
            scale =
                random.pick({random.decades(-9, 9), random.decades(-9, 9), random.decades(-50, 50),
                             random.decades(-165, -140), random.decades(135, 149),
                             random.decades(-322, -290), std::ldexp(1, random.from(-140, 140))});
        if (random.chance(0.3))
            for (double &x : origin_)
                x = random.either_sign(scale * random.decades(0, random.pick({3, 9, 16})));
        has_sizes_ = random.chance(style == LATTICE ? 0.05 : 0.5);
        is_f32_ = scale > 1e-40 && scale < 1e20 && random.chance(0.2);
    }

    bool errs() { return random.chance(hostility); }

    // About the distance between neighbours.
    double spacing() const {
        return step_ > 0 ? step_ : scale / std::pow(population, 1.0 / model.dimension);
    }

    int32_t any_id() {
        return random.pick({random.below(2 * population), random.below(INT32_MAX),
                            INT32_MAX - random.below(2 * population)});
    }

    // Objects or queries at new places.
    Batch fresh(int count) {
        Batch batch = empty_batch();
        for (int k = 0; k < count; k++)
            batch.objects.push_back(resized({any_id(), place()}, batch));
        return batch;
    }

    Batch newcomers() {
        bool is_first = model.objects.empty();
        if (style == LATTICE && is_first) return lattice();
        Batch batch = fresh(is_first ? population : random.pick({0, 1, 1, 3, population / 3}));
        std::map<int32_t, Object> taken = model.objects;
        for (Object &object : batch.objects)
            while (!taken.emplace(object.id, object).second) object.id = any_id();
        return spoiled(batch);
    }

    // Some live objects, or all.
    std::vector<Object> some(bool all) {
        std::vector<Object> objects = model.by_id();
        random.shuffle(objects);
        if (!all)
            objects.resize(
                std::min<size_t>(objects.size(), random.pick({1, 1, 4, population / 2})));
        return objects;
    }

    Batch movers() {
        Batch batch = empty_batch();
        batch.objects = batch.has_ids ? some(random.chance(0.3)) : model.by_id();
        double step = spacing() * random.pick({0.0, 1e-12, 1e-6, 1e-3, 0.02, 0.3, 5.0});
        Vector drift{};
        if (random.chance(0.15)) drift[0] = scale * random.decades(-2, 6);
        double jumps = random.pick({0.0, 0.0, 0.0, 0.02, 1.0}), wraps = random.pick({0.0, 0.2});
        for (Object &object : batch.objects) {
            for (int a = 0; a < model.dimension; a++)
                object.centre[a] += drift[a] + step * random.real(-1, 1);
            if (random.chance(jumps)) object.centre = place();
            if (random.chance(wraps))
                object.centre = model.cell.separation({}, object.centre,
                                                      {random.from(-1, 1), random.from(-1, 1), 1});
            object = resized(object, batch);
        }
        if (errs() && !batch.objects.empty()) batch.objects.pop_back();
        return spoiled(batch);
    }

    // Now and then puts in a hostile number or id, and rounds to the batch's precision.
    Batch spoiled(Batch batch) {
        while (!batch.objects.empty() && errs()) {
            Object &object = batch.objects[random.below(batch.objects.size())];
            int a = random.below(model.dimension), part = random.below(5);
            if (part == 0)
                object.id = random.pick({-1, INT32_MIN, INT32_MAX, batch.objects[0].id, any_id()});
            else if (part == 1 && batch.has_radii) object.radius = random.hostile();
            else if (part == 2 && batch.has_half_widths) object.half_widths[a] = random.hostile();
            else object.centre[a] = random.hostile();
        }
        if (batch.is_f32)
            for (Object &object : batch.objects) {
                for (Vector *numbers : {&object.centre, &object.half_widths})
                    for (double &x : *numbers) x = float(x);
                object.radius = float(object.radius);
            }
        return batch;
    }

    Cell cell() {
        std::array<Vector, 3> vectors = model.cell.vectors;
        std::array<int32_t, 3> periodic = model.cell.periodic;
        int n = model.dimension;
        if (!model.cell.is_open() && random.chance(0.4)) {
            vectors[random.below(n)][random.below(n)] +=
                scale * random.either_sign(random.decades(-9, -1));
            return {vectors, periodic};
        }
        double skew = random.pick({0.0, 0.0, 0.25, 0.6}),
               share = random.pick({0.0, 0.6, 0.6, 1.0, 1.0});
        bool is_round = random.chance(0.5);
        for (int k = 0; k < n; k++) {
            periodic[k] = random.chance(share);
            for (int a = 0; a < n; a++)
                vectors[k][a] =
                    a == k     ? random.either_sign(scale * (is_round ? 1 : random.real(0.5, 2)))
                    : is_round ? scale * skew * random.from(-1, 1)
                               : scale * skew * random.real(-1, 1);
        }
        if (random.chance(0.3)) distort(vectors[random.below(n)], vectors[random.below(n)]);
        if (errs()) vectors[random.below(n)][random.below(n)] = random.hostile();
        return {vectors, periodic};
    }

private:
    Vector origin_{};
    double step_ = 0;
    bool has_sizes_, is_f32_;

    Batch empty_batch() {
        return {{},
                random.chance(0.6),
                has_sizes_ && random.chance(0.5),
                has_sizes_ && random.chance(0.3),
                is_f32_ && random.chance(0.8)};
    }

    // Shears a vector by many periods, stretches it, or lays it nearly along another.
    void distort(Vector &vector, Vector other) {
        auto [own, others] =
            random.pick<std::pair<double, double>>({{1, std::round(random.decades(0, 7))},
                                                    {random.decades(-6, 12), 0},
                                                    {random.decades(-17, -1), 1}});
        for (int a = 0; a < 3; a++) vector[a] = own * vector[a] + others * other[a];
    }

    Vector place() {
        Vector x{};
        double t = random.real(0, 1), far = random.pick({0.0, 1e6}), heap = random.below(3) / 3.0;
        for (int a = 0; a < model.dimension; a++) {
            double u = random.real(0, 1);
            if (style == LINE) u = t * (a + 1) / 3;
            if (style == PLANE && a == 0) u = 0;
            if (style == HEAPS) u = heap;
            if (style == TWO_CLUSTERS) u += far;
            if (style == EVER_CLOSER) u *= std::pow(2, -100 * t);
            if (style == STEPS) u = random.from(0, 8) * random.pick({0.125, 0.125, 0.1});
            x[a] = origin_[a] + scale * u;
        }
        return x;
    }

    double size() {
        if (random.chance(0.5 / population)) return scale * random.decades(-1, 1);
        return style == STEPS ? scale * random.below(3) / 16
                              : spacing() * random.pick({0.0, random.decades(-3, 0)});
    }

    Object resized(Object object, const Batch &batch) {
        object.radius = batch.has_radii ? size() : 0;
        for (int a = 0; a < model.dimension; a++)
            object.half_widths[a] = batch.has_half_widths ? size() : 0;
        return object;
    }

    // A block of points in the order of nested loops, with ids that count up. It may have holes,
    // unequal spacings, jitter, and one point out of place.
    Batch lattice() {
        int n = model.dimension;
        std::vector<int> axes{0, 1, 2};
        axes.resize(n);
        if (random.chance(0.5)) random.shuffle(axes);
        double side = std::pow(population, 1.0 / n), jitter = 0,
               holes = random.pick({0.0, 0.0, 0.002, 0.05, 0.3});
        double half = random.pick({0.0, 0.5}), bore = random.pick({0.0, side / 4});
        step_ = scale * random.pick({1.0, 0.1, 0.125, 1 / side});
        if (random.chance(0.5)) jitter = random.decades(random.pick({-16, -4}), -0.7);
        int counts[3] = {1, 1, 1};
        Vector steps{};
        for (int k = 0; k < n; k++) {
            counts[k] = std::max(1, int(side * random.pick({1.0, 1.0, random.real(0.1, 2)})));
            steps[k] =
                step_ * random.pick({1.0, 1.0, 1.0, 1.0, 1.0, 1.0, -1.0, random.real(0.5, 2)});
        }
        counts[n - 1] = population / (counts[0] * counts[1] * counts[2] / counts[n - 1]) + 1;

        Batch batch = empty_batch();
        int32_t id = random.pick({0, 1, random.below(1 << 30), INT32_MAX - 8 * population});
        for (int site = 0; site < counts[0] * counts[1] * counts[2]; site++) {
            int at[3] = {site % counts[0], site / counts[0] % counts[1],
                         site / counts[0] / counts[1]};
            if (random.chance(holes) || std::hypot(at[0] - side / 2, at[1] - side / 2) < bore)
                continue;
            Object object{id++};
            for (int k = 0; k < n; k++)
                object.centre[axes[k]] =
                    origin_[k] + (at[k] + half + jitter * random.real(-1, 1)) * steps[k];
            batch.objects.push_back(resized(object, batch));
        }
        if (random.chance(0.2) && !batch.objects.empty())
            batch.objects[random.below(batch.objects.size())].centre[random.below(n)] +=
                step_ * random.pick({1.0, -1.0, 0.5, random.decades(-9, 1)});
        return spoiled(batch);
    }
};
