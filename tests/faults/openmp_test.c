/* Each of the solver's OpenMP threads has handles of its own. tests/c has them share an index. */
#include "trial.h"

#include <omp.h>
#include <stdio.h>

enum { TEAM = 4 };

static void every_trial_at_once(void) {
    int count = 0;
    while (trial_number(count)) count++;
    Stage *stages = keep((size_t)count, sizeof *stages);
    for (int number = 0; number < count; number++)
        stages[number] = stage_trial(trial_number(number), MEDIUM);
    omp_set_dynamic(0);
#pragma omp parallel for num_threads(TEAM) schedule(dynamic)
    for (int number = 0; number < count; number++) {
        Stage *stage = &stages[number];
        CHECK_EQ(omp_get_num_threads(), TEAM);
        cast(stage, engine_for(number, 1), 2);
        begin(stage);
        OK(stage->trial->call(stage));
        conclude(stage, NEARKIN_OK);
    }
}

static void each_thread_keeps_its_own_message(void) {
    nearkin_index *index = cube_index(3, 1);
#pragma omp parallel num_threads(TEAM)
    {
        char horizon[16];
        snprintf(horizon, sizeof horizon, "-%d", 71 + omp_get_thread_num());
        nearkin_search search = within(-71 - omp_get_thread_num(), 0);
        REFUSED(nearkin_family_search(index, &search, new_list()), "horizon");
#pragma omp barrier
        CHECK_CONTAINS(nearkin_last_error(), horizon);
    }
}

int main(void) {
    RUN(every_trial_at_once);
    RUN(each_thread_keeps_its_own_message);
    return finish();
}
