/* Each allocation of each trial fails in turn: alone, or with all that follow it.
 *
 * With the argument `all`, which takes many minutes, each trial meets each engine, thread count and
 * kind of failure; a second argument picks the trials whose name holds it. Otherwise each trial
 * meets a share of them. */
#include "allocator.h"
#include "trial.h"

#include <string.h>

/* rayon's own blocks are smaller, do not grow with the input, and cannot report a failure. */
enum { LEAST_WITH_THREADS = 4096 };

static bool is_thorough;
static int number;

static void sweep(Stage *stage, int32_t engine, int32_t threads, bool for_good) {
    heed_blocks_from(threads > 1 ? LEAST_WITH_THREADS : 0);
    cast(stage, engine, threads);
    int step = is_thorough || threads == 1 ? 1 : 16;
    bool was_refused = true;
    for (long grants = number % step; was_refused; grants += step) {
        context("%d objects, engine %d, %d threads, allocation %ld%s", stage->after.count, engine,
                threads, grants, for_good ? " and all later ones" : "");
        long blocks = live_blocks();
        begin(stage);
        refuse_after(grants, for_good);
        nearkin_status status = stage->trial->call(stage);
        was_refused = relent();
        if (!was_refused) OK(status);
        conclude(stage, status);
        CHECK_EQ(live_blocks(), blocks);
    }
}

static void each_allocation_fails(void) {
    const Trial *trial = trial_number(number);
    bool is_change = !trial->print;
    Stage small = stage_trial(trial, SMALL),
          larger = stage_trial(trial, is_change ? LARGE : MEDIUM);
    for (int32_t engine = 0; engine < CPU_ENGINES; engine++)
        for (int for_good = 0; for_good < 2; for_good++) {
            bool is_its_turn = for_good == number / CPU_ENGINES % 2;
            if (is_thorough || (is_its_turn && (is_change || engine == engine_for(number, 0))))
                sweep(&small, engine, 1, for_good);
            if (is_thorough || (!is_its_turn && engine == engine_for(number, 3)))
                sweep(&larger, engine, 2, for_good);
        }
}

/* Or the sweeps would pass without a single failure. */
static void the_library_meets_this_allocator(void) {
    nearkin_list *list;
    refuse_after(0, true);
    nearkin_status status = nearkin_list_create(&list);
    CHECK(relent());
    CHECK_EQ(status, NEARKIN_OUT_OF_MEMORY);
    CHECK_CONTAINS(nearkin_last_error(), "out of memory");
}

int main(int count, char **arguments) {
    is_thorough = count > 1 && !strcmp(arguments[1], "all");
    RUN(the_library_meets_this_allocator);
    for (number = 0; trial_number(number); number++)
        if (count < 3 || strstr(trial_number(number)->name, arguments[2]))
            run(trial_number(number)->name, each_allocation_fails);
    return finish();
}
