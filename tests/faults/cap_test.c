/* The host has used up all that `ulimit -v` or `ulimit -d` allows, but for a little. The allocator
 * is the real one, so the smallest blocks fail too, on the library's threads as on the caller's. */
#include "process.h"
#include "trial.h"

#include <malloc.h>
#include <stdlib.h>

static int resource;

static void *hoard(void) {
    void **latest = NULL;
    for (size_t bytes = 1 << 20; bytes >= sizeof latest; bytes -= bytes > 1024 ? bytes / 2 : 8)
        for (void **block; (block = malloc(bytes)); latest = block) *block = latest;
    return latest;
}

static void give_back(void **latest) {
    lift_cap(resource);
    for (void **earlier; latest; latest = earlier) {
        earlier = *latest;
        free(latest);
    }
}

static void *leave_only(rlim_t spare) {
    struct rlimit limit;
    cap_memory(resource, 0);
    void *hoarded = hoard();
    CHECK(getrlimit(resource, &limit) == 0);
    limit.rlim_cur += spare;
    CHECK(setrlimit(resource, &limit) == 0);
    return hoarded;
}

/* Trials with a lead-up meet threads that are running, and the others must start them. */
static void every_trial(void) {
    const rlim_t SPARE[] = {0, 500 << 10, 2100 << 10, 20 << 20};
    int refusals = 0, successes = 0;
    for (int number = 0; trial_number(number); number++) {
        Stage stage = stage_trial(trial_number(number), MEDIUM);
        cast(&stage, engine_for(number, 2), 3);
        for (int s = 0; s < LENGTH(SPARE); s++) {
            resource = (number + s) % 2 ? RLIMIT_AS : RLIMIT_DATA;
            context("%s, limit %d, %lu bytes to spare", stage.trial->name, resource,
                    (unsigned long)SPARE[s]);
            begin(&stage);
            void *hoarded = leave_only(SPARE[s]);
            nearkin_status status = stage.trial->call(&stage);
            give_back(hoarded);
            *(status == NEARKIN_OK ? &successes : &refusals) += 1;
            conclude(&stage, status);
        }
    }
    CHECK(refusals > 50 && successes > 50);
}

/* What a host does next when it has run out. Threads allocate as they end. */
static void destroying_an_index_with_nothing_left(void) {
    mallopt(M_ARENA_MAX, 1); /* as batch jobs often have it, so that the hoard is every thread's */
    nearkin_index *index = cube_index(30, 4);
    CHECK_EQ(bonds(index, CUBE_HORIZON), BONDS_OF_CUBE_30);
    CHECK_EQ(live_threads(), 4);
    resource = RLIMIT_DATA;
    void *hoarded = leave_only(0);
    nearkin_destroy(index);
    give_back(hoarded);
    check_threads_end();
}

int main(void) {
    RUN(every_trial);
    RUN(destroying_an_index_with_nothing_left);
    return finish();
}
