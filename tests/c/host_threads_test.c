/* The solver's own OpenMP threads share one index, each with its own list. */
#include "support.h"

#include <omp.h>

enum { TEAM = 8, SIDE = 20, ROWS = SIDE * SIDE * SIDE / TEAM };

/* Each part has its own rows and horizon, so that an engine cannot settle on one. */
static uint64_t do_part(nearkin_index *index, const double *xyz, int part) {
    nearkin_list *list = new_list();
    nearkin_objects queries = points(ROWS, xyz + 3 * ROWS * part);
    nearkin_search search = within(1 + 0.4 * part, NEARKIN_SORTED);
    OK(nearkin_query_range(index, &queries, &search, list));
    CHECK(view_of(list).entries > ROWS);
    uint64_t hash = digest(list);

    for (int i = 0; i < 50; i++) {
        nearkin_objects one = points(1, xyz + 3 * (ROWS * part + 17 * i));
        OK(nearkin_query_range(index, &one, &search, list));
        hash = 3 * hash + digest(list);
        OK(nearkin_query_nearest(index, &one, 9, NULL, list));
        hash = 3 * hash + digest(list);
    }

    search.flags |= NEARKIN_ROW_RANGE;
    search.first_row = ROWS * part;
    search.row_count = ROWS;
    OK(nearkin_family_search(index, &search, list));
    hash = 3 * hash + digest(list);
    CHECK(info_of(index).bytes > 0);
    nearkin_list_destroy(list);
    return hash;
}

static void eight_threads_find_what_one_does(void) {
    nearkin_objects objects = cube(SIDE);
    nearkin_index *alone = cube_index(SIDE, 1);
    uint64_t serial[TEAM];
    for (int part = 0; part < TEAM; part++) serial[part] = do_part(alone, objects.x, part);

    omp_set_dynamic(0);
    for (int32_t own_threads = 1; own_threads <= 3; own_threads += 2) {
        nearkin_index *shared = cube_index(SIDE, own_threads);
        for (int round = 0; round < 3; round++) {
            OK(nearkin_update(shared, &objects)); /* the threads then race to rebuild the engine */
#pragma omp parallel num_threads(TEAM)
            {
                int part = omp_get_thread_num();
                CHECK_EQ(omp_get_num_threads(), TEAM);
                CHECK(do_part(shared, objects.x, part) == serial[part]);
            }
        }
        nearkin_destroy(shared);
    }
}

int main(void) {
    RUN_ON_EACH_ENGINE(eight_threads_find_what_one_does);
    return finish();
}
