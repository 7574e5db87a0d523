#include "oracle.h"

#include "check.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    int32_t row, member, shift[3];
    double distance, vector[3];
} Entry;

static uint64_t mix_number(uint64_t hash, double number) {
    uint64_t bits = 0;
    if (number != 0) memcpy(&bits, &number, sizeof bits);
    return mix(hash, bits);
}

static uint64_t print_of_row(int32_t id, int32_t count) { return mix(mix(1, id), count); }

static uint64_t print_of_entry(const Entry *entry, int32_t place, uint32_t flags) {
    if (flags & NEARKIN_COUNT_ONLY) return 0;
    uint64_t hash = mix(mix(2, entry->row), entry->member);
    if (flags & NEARKIN_SORTED) hash = mix(hash, place);
    if (flags & NEARKIN_DISTANCES) hash = mix_number(hash, entry->distance);
    for (int a = 0; a < 3 && flags & NEARKIN_SHIFTS; a++) hash = mix(hash, entry->shift[a]);
    for (int a = 0; a < 3 && flags & NEARKIN_VECTORS; a++)
        hash = mix_number(hash, entry->vector[a]);
    return hash;
}

uint64_t print_of_view(const nearkin_view *view, uint32_t flags) {
    uint64_t print = 0;
    for (int64_t r = 0; r < view->rows; r++) {
        Entry entry = {.row = view->ids[r]};
        print += print_of_row(view->ids[r], view->count[r]);
        for (int32_t k = 0; view->members && k < view->count[r]; k++) {
            int64_t at = view->first[r] + k;
            entry.member = view->members[at];
            if (view->distances) entry.distance = view->distances[at];
            if (view->shifts) memcpy(entry.shift, view->shifts + 3 * at, sizeof entry.shift);
            if (view->vectors) memcpy(entry.vector, view->vectors + 3 * at, sizeof entry.vector);
            print += print_of_entry(&entry, k, flags);
        }
    }
    return print;
}

static double squared(const double *v) { return v[0] * v[0] + v[1] * v[1] + v[2] * v[2]; }

static double horizon_of(const nearkin_search *search, int i, int j) {
    double horizon = search->horizon;
    if (search->types)
        horizon = search->type_horizons[search->types[i] * search->type_count + search->types[j]];
    if (search->horizons) horizon = search->horizons[i];
    if (search->combine == NEARKIN_COMBINE_MAX) horizon = fmax(horizon, search->horizons[j]);
    horizon *= search->flags & NEARKIN_STRICT ? 1 - search->tolerance : 1 + search->tolerance;
    return search->flags & NEARKIN_TRIM ? horizon : horizon + search->skin;
}

static double longest(const nearkin_search *search, int row) {
    double horizon = horizon_of(search, row, row);
    for (int k = 0; k < search->type_count * search->type_count; k++)
        horizon = fmax(horizon, search->type_horizons[k] + search->skin);
    return horizon;
}

static bool passes(const Object *own, const Object *other, const double *d, double horizon,
                   const nearkin_search *search) {
    bool inside = search->flags & NEARKIN_WITHIN;
    double gap[3], sign = inside ? -1 : 1, reach = horizon + (own->radius + sign * other->radius);
    for (int a = 0; a < 3; a++) {
        double beyond = fabs(d[a]) - (own->half_widths[a] + sign * other->half_widths[a]);
        gap[a] = beyond > 0 ? beyond : 0;
    }
    if (search->shape == NEARKIN_SHAPE_BOX) return fmax(gap[0], fmax(gap[1], gap[2])) <= reach;
    return search->flags & NEARKIN_STRICT ? squared(gap) < reach * reach
                                          : squared(gap) <= reach * reach;
}

static bool is_excluded(const nearkin_search *search, int32_t a, int32_t b) {
    for (int64_t k = 0; k < 2 * search->excluded_count; k++)
        if (search->excluded[k] == a && search->excluded[k ^ 1] == b) return true;
    return false;
}

/* The shift that brings a gap nearest to zero. */
static int32_t nearest_shift(double gap, double period) {
    return period == 0 ? 0 : (int32_t)(100.5 - gap / period) - 100;
}

/* Adds the images of one object to a row that has `*count` entries. */
static uint64_t print_of_images(Entry *entry, int32_t *count, const Object *own,
                                const Object *other, double horizon, double period,
                                const nearkin_search *search) {
    int32_t *s = entry->shift, middle[3];
    int32_t most =
        period > 0 && !(search->flags & NEARKIN_NEAREST_IMAGE) ? horizon / period + 0.5 : 0;
    uint64_t print = 0;
    for (int a = 0; a < 3; a++) middle[a] = nearest_shift(other->x[a] - own->x[a], period);
    entry->member = other->id;
    for (s[0] = middle[0] - most; s[0] <= middle[0] + most; s[0]++)
        for (s[1] = middle[1] - most; s[1] <= middle[1] + most; s[1]++)
            for (s[2] = middle[2] - most; s[2] <= middle[2] + most; s[2]++) {
                for (int a = 0; a < 3; a++)
                    entry->vector[a] = (other->x[a] - own->x[a]) + s[a] * period;
                if (own == other && !s[0] && !s[1] && !s[2]) continue;
                if (!passes(own, other, entry->vector, horizon, search)) continue;
                if (is_excluded(search, own->id, other->id)) continue;
                entry->distance = sqrt(squared(entry->vector));
                print += print_of_entry(entry, (*count)++, search->flags);
            }
    return print;
}

/* Space is cut into 64 repeating slabs along each axis. These are the bits of those that an object
 * and its share of a horizon touch, so a pair with none in common need not be tested. */
static uint64_t slabs(const Object *object, int axis, double horizon, double period) {
    double width = (period > 0 ? period : 48) / 64;
    double reach = (object->radius + object->half_widths[axis] + horizon) / width + 1e-6;
    double middle = fmod(object->x[axis] / width, 64) + 640;
    uint64_t bits = 0;
    for (int slab = middle - reach; slab <= middle + reach; slab++)
        bits |= (uint64_t)1 << slab % 64;
    return bits;
}

/* For each axis and slab, one bit for each object that touches it. */
typedef uint64_t Block[3][64];

static Block *sort_into_slabs(World world, const nearkin_search *search) {
    Block *blocks = calloc((size_t)world.count / 64 + 1, sizeof *blocks);
    CHECK(blocks);
    for (int j = 0; j < world.count; j++)
        for (int a = 0; a < 3; a++) {
            uint64_t bits =
                slabs(&world.objects[j], a,
                      search->combine == NEARKIN_COMBINE_MAX ? horizon_of(search, j, j) : 0,
                      world.period);
            for (; bits; bits &= bits - 1)
                blocks[j / 64][a][__builtin_ctzll(bits)] |= (uint64_t)1 << j % 64;
        }
    return blocks;
}

uint64_t plain_search(World world, const World *queries, const nearkin_search *search) {
    World rows = queries ? *queries : world;
    Block *blocks = sort_into_slabs(world, search);
    int first = (int)search->first_row;
    int end = search->flags & NEARKIN_ROW_RANGE ? first + (int)search->row_count : rows.count;
    uint64_t print = 0;
    for (int i = first; i < end; i++) {
        const Object *own = &rows.objects[i];
        Entry entry = {.row = queries ? i : own->id};
        int32_t count = 0;
        uint64_t touched[3];
        for (int a = 0; a < 3; a++) touched[a] = slabs(own, a, longest(search, i), world.period);
        for (int block = 0; 64 * block < world.count; block++) {
            uint64_t near = ~(uint64_t)0;
            for (int a = 2; a >= 0 && near; a--) {
                uint64_t along = 0;
                for (uint64_t bits = touched[a]; bits; bits &= bits - 1)
                    along |= blocks[block][a][__builtin_ctzll(bits)];
                near &= along;
            }
            for (; near; near &= near - 1) {
                int j = 64 * block + __builtin_ctzll(near);
                if (search->flags & NEARKIN_HALF && j <= i) continue;
                print += print_of_images(&entry, &count, own, &world.objects[j],
                                         horizon_of(search, i, j), world.period, search);
            }
        }
        print += print_of_row(entry.row, count);
    }
    free(blocks);
    return print;
}

uint64_t plain_nearest(World world, World queries, int k) {
    struct {
        double square;
        int32_t id;
    } *best = keep((size_t)k + 1, sizeof *best);
    uint64_t print = 0;
    for (int32_t i = 0; i < queries.count; i++) {
        for (int j = 0; j < world.count; j++) {
            double d[3];
            for (int a = 0; a < 3; a++) {
                d[a] = world.objects[j].x[a] - queries.objects[i].x[a];
                d[a] += nearest_shift(d[a], world.period) * world.period;
            }
            int place = j < k ? j : k;
            for (; place > 0 && best[place - 1].square > squared(d); place--)
                best[place] = best[place - 1];
            best[place].square = squared(d);
            best[place].id = world.objects[j].id;
        }
        print += print_of_row(i, k);
        for (int place = 0; place < k; place++)
            print += print_of_entry(&(Entry){.row = i, .member = best[place].id}, place, 0);
    }
    return print;
}
