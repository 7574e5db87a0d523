/* Where memory runs out, as under a batch system's `ulimit -v`, the host gets a status. */
#define _DEFAULT_SOURCE
#include "process.h"
#include "support.h"

#include <malloc.h>
#include <stdio.h>
#include <string.h>

enum { MIB = 1 << 20 };

static void a_result_that_does_not_fit(void) {
    nearkin_index *index = cube_index(20, 1);
    nearkin_list *list = new_list();
    nearkin_search everything = within(100, 0); /* 256 MB */
    cap_memory(RLIMIT_AS, 64 * MIB);
    FAILS(NEARKIN_OUT_OF_MEMORY, nearkin_family_search(index, &everything, list), "bytes");
    CHECK_EQ(view_of(list).entries, 0);
    nearkin_search nearest = within(1, 0);
    OK(nearkin_family_search(index, &nearest, list));
    CHECK_EQ(view_of(list).entries, 6 * 19 * 20 * 20);
}

static void objects_that_do_not_fit(void) {
    nearkin_index *index = cube_index(10, 1);
    nearkin_objects many = cube(100);
    cap_memory(RLIMIT_AS, 8 * MIB);
    FAILS(NEARKIN_OUT_OF_MEMORY, nearkin_insert(index, &many), "out of memory", "MB");
    CHECK_EQ(count_of(index), 1000);
    CHECK_EQ(bonds(index, CUBE_HORIZON), BONDS_OF_CUBE_10);
}

static rlim_t headroom;
static int32_t threads;

static bool fitted(nearkin_status status) {
    if (status != NEARKIN_OUT_OF_MEMORY) OK(status);
    return status == NEARKIN_OK;
}

static void work_under_a_cap(void) {
    enum { SIDE = 24, COUNT = SIDE * SIDE * SIDE, BONDS = 6 * (SIDE - 1) * SIDE * SIDE };
    nearkin_index *index = new_index(threads);
    nearkin_list *list = new_list(), *other = new_list();
    nearkin_objects objects = cube(SIDE);
    static double elsewhere[3 * COUNT]; /* mirrored: an update that stopped halfway loses bonds */
    for (int k = 0; k < 3 * COUNT; k++) elsewhere[k] = -2 - ((const double *)objects.x)[k];
    nearkin_search search = within(1, NEARKIN_SORTED | NEARKIN_CSR | NEARKIN_VECTORS);
    cap_memory(RLIMIT_AS, headroom);
    bool inserted = fitted(nearkin_insert(index, &objects));
    if (inserted) {
        if (fitted(nearkin_family_search(index, &search, list)))
            CHECK_EQ(view_of(list).entries, BONDS);
        nearkin_objects few = points(200, objects.x), moved = points(COUNT, elsewhere);
        fitted(nearkin_update(index, &moved));
        fitted(nearkin_query_nearest(index, &few, 50, NULL, other));
    }
    lift_cap(RLIMIT_AS);

    CHECK_EQ(count_of(index), inserted ? COUNT : 0);
    if (!inserted) OK(nearkin_insert(index, &objects));
    OK(nearkin_family_search(index, &search, list));
    CHECK_EQ(view_of(list).entries, BONDS);
}

/* Each cap makes another allocation, or the start of a thread, the first to fail. */
static void memory_may_run_out_at_any_point(void) {
    for (threads = 1; threads <= 3; threads += 2)
        for (headroom = MIB / 4; headroom < 24 * MIB; headroom += headroom / 4) {
            context("%d threads, %lu bytes to spare", threads, (unsigned long)headroom);
            in_child(work_under_a_cap);
        }
}

static void destroying_the_handles_frees_their_memory(void) {
    nearkin_objects objects = cube(10);
    size_t settled = 0;
    for (int round = 0; round < 300; round++) {
        if (round == 150) settled = bytes_in_use(); /* by now the caches of malloc are full */
        nearkin_index *index = new_index(1);
        OK(nearkin_insert(index, &objects));
        CHECK_EQ(bonds(index, CUBE_HORIZON), BONDS_OF_CUBE_10);
        nearkin_destroy(index);
    }
    CHECK(bytes_in_use() < settled + 16384);
}

/* Once it has freed a large block, glibc serves such blocks from the heap, as it is told to here. */
static void no_advice_on_huge_pages_stays_on_the_heap(void) {
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 1 << 30);
    nearkin_index *index = cube_index(70, 1);
    CHECK_EQ(bonds(index, 1), 6 * 69 * 70 * 70);
    nearkin_destroy(index);
    FILE *maps = fopen("/proc/self/smaps", "r");
    CHECK(maps != NULL);
    for (char line[512]; fgets(line, sizeof line, maps);)
        CHECK(strncmp(line, "VmFlags:", 8) != 0 || !strstr(line, " hg"));
}

int main(void) {
    RUN(no_advice_on_huge_pages_stays_on_the_heap);
    RUN_ON_EACH_ENGINE(a_result_that_does_not_fit);
    RUN_ON_EACH_ENGINE(objects_that_do_not_fit);
    RUN_ON_EACH_ENGINE(memory_may_run_out_at_any_point);
    RUN_ON_EACH_ENGINE(destroying_the_handles_frees_their_memory);
    return finish();
}
