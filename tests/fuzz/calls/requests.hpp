// Draws searches.
#pragma once

#include "oracle.hpp"
#include "world.hpp"

// Often on a tie, or a step or two of rounding beside one.
inline double draw_horizon(World &world) {
    Random &random = world.random;
    if (world.errs())
        return random.pick(
            {random.hostile(), world.scale * 1e6, world.scale * random.decades(0, 9)});
    double typical = world.spacing() * random.real(0, 3.5);
    if (random.chance(0.3) && world.model.objects.size() > 1) {
        std::vector<Object> all = world.model.by_id();
        Vector from = all[random.below(all.size())].centre;
        double tie = 0;
        for (const Object &to : all) {
            double distance = std::sqrt(square(Cell().separation(from, to.centre, {})));
            if (std::abs(distance - typical) < std::abs(tie - typical)) tie = distance;
        }
        return std::abs(random.beside(tie));
    }
    double shell = world.spacing() * std::sqrt(random.from(1, 17));
    if (world.style == World::LATTICE)
        return random.pick({typical, shell, random.beside(shell), 3.015 * world.spacing(),
                            shell * (1 + random.either_sign(random.decades(-15, -2)))});
    if (world.population <= 70 && random.chance(0.3)) return world.scale * random.from(1, 12) / 8;
    return random.pick({typical, typical, typical, typical / 100, 0.0});
}

inline void draw_flags(World &world, Request &r, double share) {
    Random &random = world.random;
    auto maybe = [&](uint32_t flag, double how_often) {
        if (random.chance(how_often)) r.numbers.flags |= flag;
    };
    maybe(NEARKIN_COUNT_ONLY, 0.1);
    maybe(NEARKIN_SORTED, 0.4);
    maybe(random.chance(0.8) ? NEARKIN_ANY_ORDER : NEARKIN_CSR, 0.5);
    if (!r.has(NEARKIN_COUNT_ONLY) && random.chance(2 * share))
        for (uint32_t detail : {NEARKIN_SHIFTS, NEARKIN_DISTANCES, NEARKIN_VECTORS})
            maybe(detail, 0.6);
    maybe(r.call == Call::family  ? NEARKIN_HALF
          : r.call == Call::range ? NEARKIN_WITHIN
                                  : NEARKIN_BOUNDED,
          0.3);
    if (r.call != Call::nearest || r.has(NEARKIN_BOUNDED)) maybe(NEARKIN_STRICT, 0.25);
    maybe(NEARKIN_NEAREST_IMAGE, share);
    maybe(NEARKIN_ROW_RANGE, share / 2);
    if (r.has(NEARKIN_ROW_RANGE)) {
        r.numbers.first_row = random.below(world.model.rows(r) + 1);
        r.numbers.row_count = random.below(world.model.rows(r) + 1 - r.numbers.first_row);
    }
}

inline void draw_types(World &world, Request &r) {
    Random &random = world.random;
    int count = r.numbers.type_count = random.from(1, 3);
    r.numbers.first_type = random.pick({0, 1, INT32_MAX - 2, INT32_MIN});
    r.numbers.horizon = 0;
    r.type_horizons.resize(count * count);
    for (int a = 0; a < count; a++)
        for (int b = 0; b <= a; b++)
            r.type_horizons[a * count + b] = r.type_horizons[b * count + a] =
                random.chance(0.2) ? -1 : draw_horizon(world);
    for (size_t i = 0; i < world.model.rows(r); i++)
        r.types.push_back(r.numbers.first_type + random.below(count));
    if (world.errs()) r.types[0] = random.pick({-1, 4, INT32_MAX, INT32_MIN});
}

inline void draw_horizons(World &world, Request &r, double share) {
    Random &random = world.random;
    nearkin_search &s = r.numbers;
    size_t rows = world.model.rows(r);
    s.horizon = draw_horizon(world);
    if (random.chance(0.25)) s.tolerance = random.pick({1e-9, 1e-4, 1e-16, 0.5, random.real(0, 1)});
    if (rows > 0 && random.chance(share)) {
        double other = draw_horizon(world), spread = random.pick({0.0, 0.1, 1.0});
        for (size_t i = 0; i < rows; i++)
            r.horizons.push_back(
                random.chance(0.05) ? other : s.horizon * (1 - spread * random.real(0, 1)));
        if (r.call == Call::family) s.combine = random.from(r.has(NEARKIN_HALF), 3);
    } else if (rows > 0 && r.call == Call::family && random.chance(share / 2)) {
        draw_types(world, r);
    }
}

inline void spoil(World &world, Request &r) {
    Random &random = world.random;
    nearkin_search &s = r.numbers;
    switch (random.below(7)) {
    case 0: s.tolerance = random.hostile(); break;
    case 1: s.skin = random.hostile(); break;
    case 2: s.combine = random.pick({-1, 1, 4, INT32_MIN}); break;
    case 3: s.first_row = random.pick<int64_t>({-1, 1, INT32_MAX, INT64_MAX}); break;
    case 4: s.row_count = random.pick<int64_t>({-1, 1, 1LL << 32, INT64_MAX}); break;
    case 5: r.k = random.pick({0, -1, INT32_MIN, INT32_MAX}); break;
    default: s.flags ^= 1u << random.below(random.pick({13, 32}));
    }
}

inline Request draw_request(World &world) {
    Random &random = world.random;
    // How often each rare option is taken. Solvers search a lattice in the plainest way.
    double share = world.style == World::LATTICE ? 0.06 : 0.3;
    Request r;
    if (random.chance(1.6 * share)) {
        r.call = random.pick({Call::range, Call::nearest});
        r.queries = world.fresh(random.pick({0, 1, 1, 3, 20, 90}));
        if (r.call == Call::nearest && !world.errs()) {
            r.queries.has_radii = r.queries.has_half_widths = false;
            for (Object &query : r.queries.objects) query = {query.id, query.centre};
        }
        r.queries = world.spoiled(r.queries);
        r.k = random.pick({1, 2, 5, 16, 100});
    }
    draw_flags(world, r, share);
    if (r.call != Call::nearest || r.has(NEARKIN_BOUNDED)) draw_horizons(world, r, share);
    if (r.call != Call::nearest && random.chance(share)) {
        r.numbers.skin = world.spacing() * random.decades(-3, 0);
        if (random.chance(0.4)) r.numbers.flags |= NEARKIN_TRIM;
    }
    if (r.call != Call::nearest && random.chance(share / 3)) {
        r.numbers.shape = random.pick({NEARKIN_SHAPE_BOX, NEARKIN_SHAPE_ELLIPSOID});
        for (int a = 0; a < world.model.dimension; a++)
            r.semi_axes.push_back(world.errs()
                                      ? random.hostile()
                                      : random.pick({1.0, 0.5, 1e-6, random.real(0.1, 2)}));
    }
    if (r.call == Call::family && random.chance(share / 3)) {
        for (const Object &object : world.some(true))
            if (r.excluded.size() < 12)
                r.excluded.push_back(world.errs() ? world.any_id() : object.id);
        r.excluded.resize(r.excluded.size() / 2 * 2);
    }
    if (world.errs()) spoil(world, r);
    return r;
}
