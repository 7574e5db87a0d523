/* Calls from a thread whose stack is as small as docs/host.md allows, as OMP_STACKSIZE may make it.
 */
#define _GNU_SOURCE
#include "trial.h"

#include <math.h>
#include <pthread.h>

enum { STACK_BYTES = 128 << 10 };

static void on_a_small_stack(void *(*work)(void *)) {
    pthread_attr_t attributes;
    pthread_t thread;
    CHECK(pthread_attr_init(&attributes) == 0 &&
          pthread_attr_setstacksize(&attributes, STACK_BYTES) == 0);
    CHECK(pthread_create(&thread, &attributes, work, NULL) == 0 && pthread_join(thread, NULL) == 0);
}

static void *run_trials(void *unused) {
    run_every_trial(SMALL, 1, NULL);
    return unused;
}

static void every_trial(void) { on_a_small_stack(run_trials); }

static World world, queries;
static nearkin_search search;
static uint64_t families, nearest;

/* Clusters within clusters, over 900 powers of two, make each structure as deep as it can be. */
static void nest_clusters(void) {
    world = make_world(LATTICE, MEDIUM);
    for (int i = 0; i < world.count; i++)
        for (int a = 0; a < 3; a++)
            world.objects[i].x[a] =
                ldexp(1 + (mix(mix(i, a), 0) >> 40) / 16777216.0, i / 5 % 900 - 450);
    queries = every(world, 50);
    search = within(1e-130, NEARKIN_SORTED);
    families = plain_search(world, NULL, &search);
    nearest = plain_nearest(world, queries, 3);
}

static void *search_nested_clusters(void *unused) {
    nearkin_objects objects = batch_of(world, false), few = batch_of(queries, false);
    nearkin_index *index = new_index(2);
    nearkin_list *list = new_list();
    for (int round = 0; round < 2; round++) {
        if (round == 0) OK(nearkin_insert(index, &objects));
        /* One at a time, so that the trees grow in place. */
        for (int32_t id = 0; round == 1 && id < world.count; id++) {
            nearkin_objects one = points(1, world.objects[id].x);
            one.ids = &id;
            OK(nearkin_remove(index, 1, &id));
            OK(nearkin_insert(index, &one));
        }
        OK(nearkin_family_search(index, &search, list));
        nearkin_view view = view_of(list);
        CHECK(print_of_view(&view, search.flags) == families);
        OK(nearkin_query_nearest(index, &few, 3, NULL, list));
        view = view_of(list);
        CHECK(print_of_view(&view, 0) == nearest);
    }
    return unused;
}

static void nested_clusters(void) { on_a_small_stack(search_nested_clusters); }

int main(void) {
    RUN(every_trial);
    nest_clusters();
    RUN_ON_EACH_ENGINE(nested_clusters);
    return finish();
}
