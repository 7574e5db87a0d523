/* The threads that the library starts, as the operating system counts them. */
#define _GNU_SOURCE
#include "process.h"
#include "support.h"

#include <sched.h>
#include <stdlib.h>

static nearkin_index *searched_cube(int32_t threads) {
    nearkin_index *index = cube_index(30, threads);
    CHECK_EQ(bonds(index, CUBE_HORIZON), BONDS_OF_CUBE_30);
    return index;
}

static void one_thread_starts_none(void) {
    setenv("OMP_NUM_THREADS", "4", 1);
    searched_cube(1);
    CHECK_EQ(live_threads(), 1);
}

static void a_small_input_starts_none(void) {
    nearkin_index *index = cube_index(5, 4);
    nearkin_objects objects = cube(5);
    nearkin_search search = within(1, NEARKIN_SORTED | NEARKIN_CSR);
    OK(nearkin_update(index, &objects));
    OK(nearkin_query_range(index, &objects, &search, new_list()));
    CHECK_EQ(bonds(index, 1), 600);
    CHECK_EQ(live_threads(), 1);
}

static void none_outlives_its_index(void) {
    nearkin_index *index = searched_cube(3);
    CHECK(live_threads() > 1 && live_threads() <= 3);
    nearkin_destroy(index);
    check_threads_end();
}

static void omp_num_threads_is_the_default(void) {
    setenv("OMP_NUM_THREADS", "1", 1);
    CHECK_EQ(info_of(searched_cube(0)).threads, 1);
    CHECK_EQ(live_threads(), 1);
    setenv("OMP_NUM_THREADS", "5,2", 1);
    CHECK_EQ(info_of(searched_cube(0)).threads, 5);
    CHECK(live_threads() > 1 && live_threads() <= 5);
    CHECK_EQ(info_of(new_index(2)).threads, 2);
}

/* As when mpirun binds a rank to a core. */
static void otherwise_the_cpus_of_the_process(void) {
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    CHECK(sched_setaffinity(0, sizeof one, &one) == 0);
    unsetenv("OMP_NUM_THREADS");
    CHECK_EQ(info_of(searched_cube(0)).threads, 1);
    CHECK_EQ(live_threads(), 1);
    setenv("OMP_NUM_THREADS", "many", 1);
    CHECK_EQ(info_of(new_index(0)).threads, 1);
}

int main(void) {
    RUN_ON_EACH_ENGINE(one_thread_starts_none);
    RUN_ON_EACH_ENGINE(a_small_input_starts_none);
    RUN_ON_EACH_ENGINE(none_outlives_its_index);
    RUN(omp_num_threads_is_the_default);
    RUN(otherwise_the_cpus_of_the_process);
    return finish();
}
