/* Built with -ffast-math, which has the whole process flush denormals. The double loop is not. */
#include "trial.h"

static bool flushes(void) {
    volatile double tiny = 1e-300, smaller = tiny * 1e-10, back = smaller * 1e10;
    return back == 0;
}

static nearkin_status leaving_the_mode(Stage *stage) {
    nearkin_status status = stage->trial->call(stage);
    CHECK(flushes());
    return status;
}

static void every_trial(void) {
    CHECK(flushes());
    run_every_trial(SMALL, 1, leaving_the_mode);
}

/* The squares of these lengths are denormal. Flushed, they would all be zero, and every pair pass.
 */
static void the_librarys_threads_keep_denormals(void) {
    enum { SIDE = 21 };
    World world = make_world(LATTICE, SIDE);
    for (int i = 0; i < world.count; i++)
        for (int a = 0; a < 3; a++) world.objects[i].x[a] *= 1e-157;
    nearkin_objects objects = batch_of(world, false);
    nearkin_index *index = new_index(3);
    OK(nearkin_insert(index, &objects));
    nearkin_list *list = new_list();
    nearkin_search search = within(1.1e-157, NEARKIN_COUNT_ONLY);
    OK(nearkin_family_search(index, &search, list));
    CHECK_EQ(view_of(list).entries, 6 * (SIDE - 1) * SIDE * SIDE);
    CHECK(flushes());
}

int main(void) {
    RUN(every_trial);
    RUN_ON_EACH_ENGINE(the_librarys_threads_keep_denormals);
    return finish();
}
