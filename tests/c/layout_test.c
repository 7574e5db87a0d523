/* Objects are read in place, however the solver stores them. */
#define _DEFAULT_SOURCE
#include "support.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { COUNT = 61 };

/* Exact in f32, and different for each object and slot. Slots are x, y, z, radius, half widths. */
static double value(int i, int slot) { return (i * 7 + slot * 3) % 64 / 8.0 + slot / 1024.0; }

static double expected(const nearkin_objects *objects, int i, int slot) {
    bool given = slot < 3 || (slot == 3 ? objects->radii : objects->half_widths);
    return given ? value(i, slot) : 0;
}

static void check_held(nearkin_index *index, const nearkin_objects *objects, int dimension) {
    double positions[3 * COUNT], radii[COUNT], half_widths[3 * COUNT];
    OK(nearkin_get_objects(index, COUNT, NULL, positions, radii, half_widths));
    for (int i = 0; i < COUNT; i++) {
        CHECK(radii[i] == expected(objects, i, 3));
        for (int axis = 0; axis < dimension; axis++) {
            CHECK(positions[dimension * i + axis] == value(i, axis));
            CHECK(half_widths[dimension * i + axis] == expected(objects, i, 4 + axis));
        }
    }
}

/* Through insert, as queries, and through update. */
static void check_read(const nearkin_objects *objects, int dimension) {
    static const double zeros[3 * COUNT];
    nearkin_options options = options_with(1);
    options.dimension = dimension;
    nearkin_index *inserted, *updated;
    OK(nearkin_create(&options, &inserted));
    OK(nearkin_insert(inserted, objects));
    check_held(inserted, objects, dimension);

    nearkin_list *list = new_list();
    nearkin_search search = within(0, NEARKIN_WITHIN);
    OK(nearkin_query_range(inserted, objects, &search, list));
    nearkin_view view = view_of(list);
    for (int i = 0; i < COUNT; i++) {
        int itself = 0;
        for (int k = 0; k < view.count[i]; k++) itself += view.members[view.first[i] + k] == i;
        CHECK_EQ(itself, 1);
    }

    nearkin_objects origins = points(COUNT, zeros);
    OK(nearkin_create(&options, &updated));
    OK(nearkin_insert(updated, &origins));
    OK(nearkin_update(updated, objects));
    check_held(updated, objects, dimension);
}

typedef struct {
    int32_t precision;
    int gap;    /* bytes after each object's numbers; an odd gap leaves them unaligned */
    bool falls; /* each object lies before the last: a negative stride */
} storage;

/* Stores some slots of every object, in memory that ends at a page which may not be read. */
static const void *store(storage s, int first_slot, int slots, int64_t *stride) {
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    char *memory = mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    CHECK(memory != MAP_FAILED);
    memset(memory, 0xFF, page); /* NaN, in either precision */
    int bytes = s.precision == NEARKIN_F32 ? 4 : 8, step = slots * bytes + s.gap;
    char *last = memory + page - slots * bytes, *start = s.falls ? last : last - (COUNT - 1) * step;
    if (s.falls) step = -step;
    for (int i = 0; i < COUNT; i++)
        for (int k = 0; k < slots; k++) {
            double wide = value(i, first_slot + k);
            float narrow = (float)wide;
            const void *number = bytes == 4 ? (void *)&narrow : &wide;
            memcpy(start + i * step + k * bytes, number, (size_t)bytes);
        }
    CHECK(mprotect(memory, page, PROT_READ) == 0 && mprotect(memory + page, page, PROT_NONE) == 0);
    *stride = s.gap || s.falls ? step : 0;
    return start;
}

static void check_storage(storage s, int dimension, bool by_axis) {
    context("precision %d, gap %d, falls %d, dimension %d, by axis %d", s.precision, s.gap, s.falls,
            dimension, by_axis);
    nearkin_objects objects = points(COUNT, NULL);
    objects.precision = s.precision;
    objects.x = store(s, 0, by_axis ? 1 : dimension, &objects.stride);
    if (by_axis && dimension > 1) objects.y = store(s, 1, 1, &objects.stride);
    if (by_axis && dimension > 2) objects.z = store(s, 2, 1, &objects.stride);
    check_read(&objects, dimension);
    objects.radii = store(s, 3, 1, &objects.radii_stride);
    objects.half_widths = store(s, 4, dimension, &objects.half_widths_stride);
    check_read(&objects, dimension);
}

static void every_precision_stride_and_dimension(void) {
    const int gaps[] = {0, 16, 3};
    for (int32_t precision = NEARKIN_F64; precision <= NEARKIN_F32; precision++)
        for (int g = 0; g < LENGTH(gaps); g++)
            for (int dimension = 1; dimension <= 3; dimension++)
                for (int form = 0; form < 4; form++)
                    check_storage((storage){precision, gaps[g], form / 2}, dimension, form % 2);
}

static void spheres_in_an_array_of_structs(void) {
    const struct { double x, y, z, r; } spheres[2] = {{0, 0, 0, 1}, {3, 0, 0, 2}};
    nearkin_objects objects = points(2, &spheres[0].x);
    objects.radii = &spheres[0].r;
    objects.stride = objects.radii_stride = sizeof spheres[0];
    nearkin_index *index = new_index(1);
    OK(nearkin_insert(index, &objects));
    CHECK_EQ(bonds(index, 0), 2);

    nearkin_list *list = new_list();
    nearkin_search strict = within(0, NEARKIN_STRICT);
    OK(nearkin_family_search(index, &strict, list));
    CHECK_EQ(view_of(list).entries, 0);
}

static void the_callers_arrays_are_not_kept(void) {
    double xyz[6] = {0, 0, 0, 0.5, 0, 0};
    nearkin_objects objects = points(2, xyz);
    nearkin_index *index = new_index(1);
    OK(nearkin_insert(index, &objects));
    xyz[3] = 100;
    CHECK_EQ(bonds(index, 1), 2);
}

static void a_list_outlives_its_index(void) {
    nearkin_index *index = cube_index(10, 1);
    nearkin_list *list = new_list();
    nearkin_search search = within(CUBE_HORIZON, 0);
    OK(nearkin_family_search(index, &search, list));
    uint64_t before = digest(list);
    nearkin_destroy(index);
    CHECK_EQ(bonds(cube_index(10, 1), 1), 5400); /* reuses the memory that was freed */
    CHECK(digest(list) == before);
}

int main(void) {
    RUN_ON_EACH_ENGINE(every_precision_stride_and_dimension);
    RUN_ON_EACH_ENGINE(spheres_in_an_array_of_structs);
    RUN_ON_EACH_ENGINE(the_callers_arrays_are_not_kept);
    RUN_ON_EACH_ENGINE(a_list_outlives_its_index);
    return finish();
}
