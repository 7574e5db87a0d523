#include "world.h"

#include "check.h"

#include <stdlib.h>

void *keep(size_t count, size_t size) {
    static void **latest; /* a chain, so that leak checkers still see each block */
    void **block = calloc(1, 2 * sizeof *block + count * size);
    CHECK(block);
    *block = latest;
    latest = block;
    return block + 2;
}

uint64_t mix(uint64_t hash, uint64_t value) {
    hash = (hash ^ value) * 0x9e3779b97f4a7c15u + 1;
    return hash ^ hash >> 29;
}

/* From 0 to 1. */
static double draw(uint64_t *seed) {
    *seed = mix(mix(*seed, 1), 2);
    return (double)(*seed >> 11) / 9007199254740992.0;
}

World make_world(Kind kind, int side) {
    int count = side * side * side;
    World world = {kind, count, keep((size_t)count, sizeof(Object)), kind == LIQUID ? side : 0};
    uint64_t seed = kind;
    for (int i = 0; i < count; i++) {
        Object *object = &world.objects[i];
        const int site[3] = {i % side, i / side % side, i / side / side};
        double spread = kind == LIQUID && i < CLUMP ? 0.01 : side;
        double size = kind != GRAINS ? 0 : i % 200 == 0 ? 2 : 0.3;
        object->id = kind == LATTICE ? i : 7 * i + 3;
        object->radius = size * draw(&seed);
        for (int a = 0; a < 3; a++) {
            object->x[a] = kind == LATTICE ? site[a] : spread * draw(&seed);
            object->half_widths[a] = size * draw(&seed);
        }
    }
    return world;
}

static World part(World world, int step, bool multiples) {
    World some = world;
    some.objects = keep((size_t)world.count, sizeof(Object));
    some.count = 0;
    for (int i = 0; i < world.count; i++)
        if ((i % step == 0) == multiples) some.objects[some.count++] = world.objects[i];
    return some;
}

World every(World world, int step) { return part(world, step, true); }

World all_but_every(World world, int step) { return part(world, step, false); }

World shaken(World world, int step, double distance) {
    World moved = every(world, 1);
    uint64_t seed = 9;
    for (int i = 0; i < moved.count; i += step)
        for (int a = 0; a < 3; a++) moved.objects[i].x[a] += distance * (2 * draw(&seed) - 1);
    return moved;
}

nearkin_objects batch_of(World world, bool with_ids) {
    Object *objects = keep((size_t)world.count, sizeof *objects);
    int32_t *ids = keep((size_t)world.count, sizeof *ids);
    for (int i = 0; i < world.count; i++) {
        objects[i] = world.objects[with_ids ? world.count - 1 - i : i];
        ids[i] = objects[i].id;
    }
    nearkin_objects batch = NEARKIN_INIT(nearkin_objects);
    batch.count = world.count;
    batch.x = objects->x;
    batch.ids = with_ids ? ids : NULL;
    batch.stride = sizeof(Object);
    if (world.kind == GRAINS) {
        batch.radii = &objects->radius;
        batch.half_widths = objects->half_widths;
        batch.radii_stride = batch.half_widths_stride = sizeof(Object);
    }
    return batch;
}
