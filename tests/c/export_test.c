/* Results in the caller's own arrays, against the double loop that they replace. */
#include "support.h"

#include <stdlib.h>
#include <string.h>

enum { SIDE = 10, ROWS = SIDE * SIDE * SIDE, LONGEST = 122, UNTOUCHED = -77 };

static int32_t numfam[ROWS], pointfam[ROWS + 1], nodefam[BONDS_OF_CUBE_10];

/* Ids and offsets count from 1. */
static nearkin_objects loop_over_cube(void) {
    nearkin_objects objects = cube(SIDE);
    const double(*x)[3] = (const double(*)[3])objects.x;
    pointfam[0] = 1;
    for (int i = 0; i < ROWS; i++) {
        for (int j = 0; j < ROWS; j++) {
            double dx = x[j][0] - x[i][0], dy = x[j][1] - x[i][1], dz = x[j][2] - x[i][2];
            if (j != i && dx * dx + dy * dy + dz * dz <= CUBE_HORIZON * CUBE_HORIZON)
                nodefam[pointfam[i] - 1 + numfam[i]++] = j + 1;
        }
        pointfam[i + 1] = pointfam[i] + numfam[i];
    }
    return objects;
}

static int64_t element(const void *array, int32_t bits, int64_t place) {
    return bits == 64 ? ((const int64_t *)array)[place] : ((const int32_t *)array)[place];
}

/* With one element to spare, which no call may write. */
static void *untouched(int32_t bits, int64_t length) {
    void *array = malloc((size_t)(length + 1) * (bits == 64 ? 8 : 4));
    for (int64_t k = 0; k <= length; k++) {
        if (bits == 64) ((int64_t *)array)[k] = UNTOUCHED;
        else ((int32_t *)array)[k] = UNTOUCHED;
    }
    return array;
}

/* Each of the three bits of `wide` makes one array 64 bits wide. */
static nearkin_arrays arrays_of(int wide, int64_t rows, int64_t capacity, int64_t width) {
    nearkin_arrays arrays = NEARKIN_INIT(nearkin_arrays);
    arrays.count = untouched(arrays.count_bits = wide & 1 ? 64 : 0, rows);
    arrays.first = untouched(arrays.first_bits = wide & 2 ? 64 : 32, rows);
    arrays.members = untouched(arrays.members_bits = wide & 4 ? 64 : 32, capacity);
    arrays.count_capacity = arrays.first_capacity = rows;
    arrays.members_capacity = capacity;
    arrays.width = width;
    arrays.base = 1;
    arrays.padding = -1;
    return arrays;
}

static void check_like_the_loop(const nearkin_arrays *a) {
    CHECK(a->rows == ROWS && a->entries == BONDS_OF_CUBE_10 && a->longest == LONGEST);
    for (int i = 0; i < ROWS; i++) {
        int64_t first = a->width ? i * a->width : pointfam[i] - 1;
        CHECK_EQ(element(a->count, a->count_bits, i), numfam[i]);
        CHECK_EQ(element(a->first, a->first_bits, i), first + 1);
        for (int k = 0; k < numfam[i] || k < a->width; k++) {
            int32_t expected = k < numfam[i] ? nodefam[pointfam[i] - 1 + k] : -1;
            CHECK_EQ(element(a->members, a->members_bits, first + k), expected);
        }
    }
    CHECK_EQ(element(a->first, a->first_bits, a->first_capacity), UNTOUCHED);
    CHECK_EQ(element(a->members, a->members_bits, a->members_capacity), UNTOUCHED);
}

static nearkin_status find(nearkin_objects objects, nearkin_search search,
                           nearkin_allocate_callback allocate, nearkin_arrays *arrays) {
    nearkin_options options = options_with(2);
    options.first_id = 1;
    return nearkin_find_families(&objects, &search, NULL, NULL, &options, allocate, NULL, arrays);
}

static void fixed_arrays_and_tables_of_any_integer(void) {
    nearkin_objects objects = loop_over_cube();
    nearkin_options options = options_with(2);
    options.first_id = 1;
    nearkin_index *index;
    nearkin_list *list = new_list();
    nearkin_search search = within(CUBE_HORIZON, NEARKIN_SORTED);
    OK(nearkin_create(&options, &index));
    OK(nearkin_insert(index, &objects));
    OK(nearkin_family_search(index, &search, list));
    for (int form = 0; form < 32; form++) {
        int64_t width = form & 8 ? LONGEST + (form & 1) : 0;
        nearkin_arrays arrays = arrays_of(form & 7, ROWS, width ? width * ROWS : BONDS_OF_CUBE_10, width);
        context("form %d", form);
        OK(form & 16 ? nearkin_list_export(list, NULL, NULL, &arrays)
                     : find(objects, within(CUBE_HORIZON, 0), NULL, &arrays));
        check_like_the_loop(&arrays);
    }
}

static int32_t allocate_table(nearkin_arrays *arrays, void *unused) {
    (void)unused;
    *arrays = arrays_of(0, arrays->rows, arrays->rows * arrays->longest, arrays->longest);
    return 0;
}

static int32_t allocate_nothing(nearkin_arrays *arrays, void *unused) {
    (void)arrays, (void)unused;
    return 1;
}

static void the_callback_allocates(void) {
    nearkin_objects objects = loop_over_cube();
    nearkin_arrays arrays = NEARKIN_INIT(nearkin_arrays);
    FAILS(NEARKIN_OUT_OF_MEMORY, find(objects, within(CUBE_HORIZON, 0), allocate_nothing, &arrays), "84288");
    OK(find(objects, within(CUBE_HORIZON, 0), allocate_table, &arrays));
    check_like_the_loop(&arrays);
}

static void room_for_one_more_offset_gets_the_end(void) {
    nearkin_objects objects = loop_over_cube();
    nearkin_arrays arrays = arrays_of(0, ROWS + 1, BONDS_OF_CUBE_10, 0);
    arrays.count_capacity = ROWS;
    OK(find(objects, within(CUBE_HORIZON, 0), NULL, &arrays));
    CHECK(memcmp(arrays.first, pointfam, sizeof pointfam) == 0);
    arrays.first_capacity = ROWS - 1;
    FAILS(NEARKIN_LIMIT_EXCEEDED, find(objects, within(CUBE_HORIZON, 0), NULL, &arrays), "first", "1000");
}

static void small_arrays_are_refused_with_the_size_needed(void) {
    nearkin_arrays small[] = {arrays_of(0, ROWS - 1, BONDS_OF_CUBE_10, 0),
                              arrays_of(0, ROWS, BONDS_OF_CUBE_10 - 1, 0),
                              arrays_of(0, ROWS, ROWS * LONGEST, LONGEST - 1),
                              arrays_of(0, ROWS, ROWS * LONGEST - 1, LONGEST)};
    const char *needed[] = {"needs 1000", "needs 84288", "needs 122", "needs 122000"};
    for (int k = 0; k < LENGTH(small); k++) {
        FAILS(NEARKIN_LIMIT_EXCEEDED, find(cube(SIDE), within(CUBE_HORIZON, 0), NULL, &small[k]), needed[k]);
        CHECK(small[k].entries == BONDS_OF_CUBE_10 && small[k].longest == LONGEST);
        CHECK_EQ(element(small[k].count, 32, 0), UNTOUCHED);
        CHECK_EQ(element(small[k].members, 32, 0), UNTOUCHED);
    }
}

static void a_count_past_32_bits_needs_wide_offsets(void) {
    enum { COPIES = 70000 };
    nearkin_objects objects = points(COPIES, calloc(3 * COPIES, sizeof(double)));
    nearkin_index *index = new_index(2);
    nearkin_list *list = new_list();
    nearkin_search search = within(1, NEARKIN_COUNT_ONLY);
    OK(nearkin_insert(index, &objects));
    OK(nearkin_family_search(index, &search, list));
    nearkin_arrays narrow = arrays_of(0, COPIES, 0, 0), wide = arrays_of(2, COPIES, 0, 0);
    FAILS(NEARKIN_LIMIT_EXCEEDED, nearkin_list_export(list, NULL, NULL, &narrow), "32 bits", "4899930000");
    REFUSED(nearkin_list_export(list, NULL, NULL, &wide), "NEARKIN_COUNT_ONLY");
    wide.members = NULL;
    OK(nearkin_list_export(list, NULL, NULL, &wide));
    CHECK_EQ(element(wide.first, 64, COPIES - 1), 1 + (COPIES - 1LL) * (COPIES - 1));
}

static void a_periodic_cell_and_no_objects(void) {
    nearkin_objects one = cube(1), none = points(0, NULL);
    nearkin_search search = within(1.5, 0);
    nearkin_arrays arrays = NEARKIN_INIT(nearkin_arrays);
    const double cell[9] = {1, 0, 0, 0, 1, 0, 0, 0, 1};
    const int32_t periodic[3] = {1, 1, 1};
    OK(nearkin_find_families(&one, &search, cell, periodic, NULL, NULL, NULL, &arrays));
    CHECK_EQ(arrays.entries, 18);
    REFUSED(nearkin_find_families(&one, &search, cell, NULL, NULL, NULL, NULL, &arrays), "periodic");
    OK(find(none, search, allocate_table, &arrays));
    CHECK(arrays.rows == 0 && arrays.entries == 0 && arrays.longest == 0);
}

#define ARRAYS(...) (&(nearkin_arrays){.size = sizeof(nearkin_arrays), __VA_ARGS__})

static void bad_arguments(void) {
    nearkin_search plain = within(1, 0), skinned = plain;
    skinned.skin = 0.5;
    REFUSED(find(cube(2), plain, NULL, NULL), "arrays", "NULL");
    REFUSED(find(cube(2), skinned, NULL, ARRAYS(.base = 0)), "skin");
    REFUSED(find(cube(2), within(1, NEARKIN_VECTORS), NULL, ARRAYS(.base = 0)), "NEARKIN_VECTORS");
    REFUSED(find(cube(2), plain, NULL, ARRAYS(.first_bits = 4)), "first_bits", "4");
    REFUSED(find(cube(2), plain, NULL, ARRAYS(.members_capacity = -3)), "capacity", "-3");
    REFUSED(find(cube(2), plain, NULL, ARRAYS(.count = (char *)numfam + 1)), "count", "aligned");
    FAILS(NEARKIN_LIMIT_EXCEEDED,
          find(cube(2), plain, NULL, ARRAYS(.members = nodefam, .members_capacity = 9, .width = INT64_MAX)), "members");
    REFUSED(nearkin_list_export(NULL, NULL, NULL, ARRAYS(.base = 0)), "list", "NULL");
}

int main(void) {
    RUN_ON_EACH_ENGINE(fixed_arrays_and_tables_of_any_integer);
    RUN(the_callback_allocates);
    RUN(room_for_one_more_offset_gets_the_end);
    RUN(small_arrays_are_refused_with_the_size_needed);
    RUN(a_count_past_32_bits_needs_wide_offsets);
    RUN(a_periodic_cell_and_no_objects);
    RUN(bad_arguments);
    return finish();
}
