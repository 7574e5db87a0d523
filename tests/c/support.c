#include "support.h"

#include <stdio.h>
#include <stdlib.h>

static const struct {
    int32_t id;
    const char *name;
} ENGINES[] = {
    {NEARKIN_ENGINE_AUTO, "auto"},
    {NEARKIN_ENGINE_BRUTE, "brute"},
    {NEARKIN_ENGINE_GRID, "grid"},
    {NEARKIN_ENGINE_OCTREE, "octree"},
    {NEARKIN_ENGINE_KDTREE, "kdtree"},
    {NEARKIN_ENGINE_RTREE, "rtree"},
};

static int32_t engine = NEARKIN_ENGINE_AUTO;

void run_on_each_engine(const char *name, void (*test)(void)) {
    for (int e = 0; e < LENGTH(ENGINES); e++) {
        char full_name[128];
        snprintf(full_name, sizeof full_name, "%s::%s", name, ENGINES[e].name);
        engine = ENGINES[e].id;
        run(full_name, test);
    }
    engine = NEARKIN_ENGINE_AUTO;
}

void check_status(const char *file, int line, const char *call, nearkin_status got,
                  nearkin_status expected, const char **words) {
    if (got != expected)
        fail(file, line, "%s gave status %d, not %d: %s", call, got, expected,
             got == NEARKIN_OK ? "no error" : nearkin_last_error());
    for (; *words; words++) check_contains(file, line, nearkin_last_error(), *words);
}

nearkin_options options_with(int32_t threads) {
    nearkin_options options = NEARKIN_INIT(nearkin_options);
    options.engine = engine;
    options.threads = threads;
    return options;
}

nearkin_index *new_index(int32_t threads) {
    nearkin_options options = options_with(threads);
    nearkin_index *index;
    OK(nearkin_create(&options, &index));
    return index;
}

nearkin_list *new_list(void) {
    nearkin_list *list;
    OK(nearkin_list_create(&list));
    return list;
}

nearkin_objects points(int64_t count, const void *interleaved) {
    nearkin_objects objects = NEARKIN_INIT(nearkin_objects);
    objects.count = count;
    objects.x = interleaved;
    return objects;
}

nearkin_objects cube(int side) {
    int count = side * side * side;
    double (*xyz)[3] = calloc((size_t)count, sizeof *xyz);
    CHECK(xyz);
    for (int i = 0; i < count; i++) {
        xyz[i][0] = i % side;
        xyz[i][1] = i / side % side;
        xyz[i][2] = i / side / side;
    }
    return points(count, xyz);
}

nearkin_index *cube_index(int side, int32_t threads) {
    nearkin_index *index = new_index(threads);
    nearkin_objects objects = cube(side);
    OK(nearkin_insert(index, &objects));
    return index;
}

nearkin_search within(double horizon, uint32_t flags) {
    nearkin_search search = NEARKIN_INIT(nearkin_search);
    search.horizon = horizon;
    search.flags = flags;
    return search;
}

nearkin_view view_of(const nearkin_list *list) {
    nearkin_view view = NEARKIN_INIT(nearkin_view);
    OK(nearkin_list_view(list, &view));
    return view;
}

nearkin_info info_of(nearkin_index *index) {
    nearkin_info info = NEARKIN_INIT(nearkin_info);
    OK(nearkin_get_info(index, &info));
    return info;
}

int64_t count_of(const nearkin_index *index) {
    int64_t count;
    OK(nearkin_get_count(index, &count));
    return count;
}

int64_t bonds(nearkin_index *index, double horizon) {
    nearkin_list *list = new_list();
    nearkin_search search = within(horizon, 0);
    OK(nearkin_family_search(index, &search, list));
    int64_t entries = view_of(list).entries;
    nearkin_list_destroy(list);
    return entries;
}

static uint64_t mix(uint64_t hash, int32_t value) {
    return (hash ^ (uint32_t)value) * 1099511628211u; /* FNV-1a, a word at a time */
}

uint64_t digest(const nearkin_list *list) {
    nearkin_view view = view_of(list);
    uint64_t hash = 14695981039346656037u;
    for (int64_t r = 0; r < view.rows; r++) {
        hash = mix(mix(hash, view.ids[r]), view.count[r]);
        for (int32_t k = 0; k < view.count[r]; k++)
            hash = mix(hash, view.members[view.first[r] + k]);
    }
    return hash;
}
