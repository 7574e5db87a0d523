/* A call on a handle that another call is using is refused, and the other call ends well. */
#define _GNU_SOURCE
#include "support.h"

#include <pthread.h>
#include <string.h>

typedef struct {
    nearkin_index *index;
    nearkin_list *list;
    int64_t entries;
} shared;

static int32_t try_every_change(const nearkin_view *rows, void *context) {
    shared *s = context;
    const double cell[9] = {20, 0, 0, 0, 20, 0, 0, 0, 20};
    const int32_t id = 999, periodic[3] = {1, 1, 1};
    nearkin_objects objects = cube(10);
    REFUSED(nearkin_remove(s->index, 1, &id), "index is in use");
    REFUSED(nearkin_insert(s->index, &objects), "index is in use");
    REFUSED(nearkin_update(s->index, &objects), "index is in use");
    REFUSED(nearkin_set_box(s->index, cell, periodic), "index is in use");
    REFUSED(nearkin_set_cuda_stream(s->index, NULL), "index is in use");
    nearkin_destroy(s->index);
    CHECK_EQ(bonds(s->index, 1), 5400);
    s->entries += rows->entries;
    return 0;
}

static void a_stream_keeps_its_index_as_it_is(void) {
    shared s = {cube_index(10, 1), NULL, 0};
    nearkin_search search = within(CUBE_HORIZON, 0);
    OK(nearkin_family_stream(s.index, &search, 30000, try_every_change, &s));
    CHECK_EQ(s.entries, BONDS_OF_CUBE_10);
    OK(nearkin_remove(s.index, 1, (int32_t[]){999}));
    CHECK_EQ(count_of(s.index), 999);
    nearkin_destroy(s.index);
}

static int32_t try_to_overwrite(nearkin_arrays *arrays, void *context) {
    static int32_t members[BONDS_OF_CUBE_10];
    shared *s = context;
    nearkin_search search = within(1, 0);
    nearkin_objects queries = cube(2);
    nearkin_cracks cracks = NEARKIN_INIT(nearkin_cracks);
    nearkin_list *other = new_list();
    OK(nearkin_family_search(s->index, &search, other));
    REFUSED(nearkin_family_search(s->index, &search, s->list), "list is in use");
    REFUSED(nearkin_query_range(s->index, &queries, &search, s->list), "list is in use");
    REFUSED(nearkin_query_nearest(s->index, &queries, 1, NULL, s->list), "list is in use");
    REFUSED(nearkin_remove_bonds(s->index, s->list, &cracks, NULL), "list is in use");
    REFUSED(nearkin_transpose(s->index, other, s->list, 0, NULL), "transposed is in use");
    nearkin_list_destroy(s->list);
    nearkin_list_destroy(other);
    arrays->members = members;
    arrays->members_capacity = view_of(s->list).entries;
    return 0;
}

static void an_export_keeps_its_list_as_it_is(void) {
    shared s = {cube_index(10, 1), new_list(), 0};
    nearkin_search search = within(CUBE_HORIZON, 0);
    nearkin_arrays arrays = NEARKIN_INIT(nearkin_arrays);
    OK(nearkin_family_search(s.index, &search, s.list));
    OK(nearkin_list_export(s.list, try_to_overwrite, &s, &arrays));
    CHECK_EQ(arrays.entries, BONDS_OF_CUBE_10);
    CHECK(memcmp(arrays.members, view_of(s.list).members, sizeof(int32_t) * BONDS_OF_CUBE_10) == 0);
}

static int refusals;

/* Both threads go on until one has met the other. */
static void *search_until_refused(void *context) {
    shared *s = context;
    nearkin_search search = within(CUBE_HORIZON, 0);
    while (!__atomic_load_n(&refusals, __ATOMIC_RELAXED)) {
        nearkin_status status = nearkin_family_search(s->index, &search, s->list);
        if (status == NEARKIN_OK) continue;
        REFUSED(status, "list is in use");
        __atomic_add_fetch(&refusals, 1, __ATOMIC_RELAXED);
    }
    return NULL;
}

static void two_threads_cannot_search_into_one_list(void) {
    shared s = {cube_index(10, 1), new_list(), 0};
    pthread_t other;
    CHECK(pthread_create(&other, NULL, search_until_refused, &s) == 0);
    search_until_refused(&s);
    CHECK(pthread_join(other, NULL) == 0);
    CHECK_EQ(view_of(s.list).entries, BONDS_OF_CUBE_10);
}

int main(void) {
    RUN_ON_EACH_ENGINE(a_stream_keeps_its_index_as_it_is);
    RUN_ON_EACH_ENGINE(an_export_keeps_its_list_as_it_is);
    RUN_ON_EACH_ENGINE(two_threads_cannot_search_into_one_list);
    return finish();
}
