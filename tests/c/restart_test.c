/* With default flags, an array parallel to the members means the same in every run and export. */
#include "support.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SIDE = 300, POINTS = SIDE * SIDE };

static double plate[POINTS][2], damage[POINTS];
static FILE *saved;

static nearkin_index *searched_plate(int32_t threads, nearkin_list *list) {
    for (int i = 0; i < POINTS; i++) plate[i][0] = i % SIDE, plate[i][1] = i / SIDE;
    nearkin_options options = options_with(threads);
    options.dimension = 2;
    nearkin_index *index;
    nearkin_objects objects = points(POINTS, plate);
    nearkin_search search = within(CUBE_HORIZON, 0);
    /* Testing all pairs of so many points would take too long. */
    if (options.engine == NEARKIN_ENGINE_BRUTE) objects.count = 30 * SIDE;
    OK(nearkin_create(&options, &index));
    OK(nearkin_insert(index, &objects));
    OK(nearkin_family_search(index, &search, list));
    return index;
}

static void mark_a_crack_and_save(void) {
    nearkin_list *list = new_list();
    nearkin_index *index = searched_plate(2, list);
    const double segment[4] = {20.3, 5.4, 280.3, 290.1};
    nearkin_cracks cracks = NEARKIN_INIT(nearkin_cracks);
    cracks.segments = segment;
    cracks.segment_count = 1;
    int64_t extent = view_of(list).extent, cut;
    int8_t *marks = malloc((size_t)extent);
    OK(nearkin_mark_bonds(index, list, &cracks, extent, marks, &cut));
    OK(nearkin_damage(index, list, marks, NULL, NULL, POINTS, damage));
    CHECK(cut > 0 && fwrite(marks, (size_t)extent, 1, saved) && fwrite(damage, sizeof damage, 1, saved));
    CHECK(fflush(saved) == 0);
}

static void marks_from_another_process_give_the_same_damage(void) {
    static double expected[POINTS];
    CHECK((saved = tmpfile()) != NULL);
    in_child(mark_a_crack_and_save);
    for (int32_t threads = 1; threads <= 3; threads++) {
        nearkin_list *list = new_list();
        nearkin_index *index = searched_plate(threads, list);
        size_t extent = (size_t)view_of(list).extent;
        int8_t *marks = malloc(extent);
        rewind(saved);
        CHECK(fread(marks, extent, 1, saved) && fread(expected, sizeof expected, 1, saved));
        OK(nearkin_damage(index, list, marks, NULL, NULL, POINTS, damage));
        CHECK(memcmp(damage, expected, sizeof damage) == 0);
    }
}

static void fractions_belong_to_the_exported_members(void) {
    enum { N = 6000, MOST = 60 * N };
    static double xyz[N][3], fractions[MOST];
    static int32_t numfam[N], pointfam[N], nodefam[MOST];
    const double horizon = 0.12, spacing = 0.05;
    for (int i = 0; i < 3 * N; i++) xyz[i / 3][i % 3] = rand() / (double)RAND_MAX;
    nearkin_index *index = new_index(2);
    nearkin_list *list = new_list();
    nearkin_objects objects = points(N, xyz);
    nearkin_search search = within(horizon, 0);
    nearkin_partial partial = NEARKIN_INIT(nearkin_partial);
    partial.spacing = spacing;
    nearkin_arrays arrays = NEARKIN_INIT(nearkin_arrays);
    arrays.count = numfam, arrays.first = pointfam, arrays.members = nodefam;
    arrays.count_capacity = arrays.first_capacity = N, arrays.members_capacity = MOST;
    OK(nearkin_insert(index, &objects));
    OK(nearkin_family_search(index, &search, list));
    OK(nearkin_partial_volumes(index, list, &partial, MOST, fractions));
    OK(nearkin_list_export(list, NULL, NULL, &arrays));
    CHECK(arrays.entries > 20 * N);
    for (int i = 0; i < N; i++)
        for (int k = pointfam[i]; k < pointfam[i] + numfam[i]; k++) {
            const double *a = xyz[i], *b = xyz[nodefam[k]];
            double length = hypot(hypot(a[0] - b[0], a[1] - b[1]), a[2] - b[2]);
            CHECK(fabs(fractions[k] - fmin(1, (horizon + spacing / 2 - length) / spacing)) < 1e-12);
        }
}

int main(void) {
    RUN_ON_EACH_ENGINE(marks_from_another_process_give_the_same_damage);
    RUN_ON_EACH_ENGINE(fractions_belong_to_the_exported_members);
    return finish();
}
