/* OpenMP binds the initial thread to one core, perhaps before it has started any other thread. It
 * reads its settings as the program loads, so each test runs this program again. */
#define _GNU_SOURCE
#include "support.h"

#include <dirent.h>
#include <omp.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static int cpus_of(pid_t thread) {
    cpu_set_t set;
    return sched_getaffinity(thread, sizeof set, &set) == 0 ? CPU_COUNT(&set) : 0;
}

/* The exit status is 10 times the index's threads, plus the CPUs that its worker may use. */
static int search_before_any_parallel_region(void) {
    int threads = omp_get_max_threads(), cpus = 0; /* LLVM's runtime binds at its first call. */
    if (cpus_of(0) != 1) return 99;
    nearkin_index *index = cube_index(30, 0);
    if (bonds(index, CUBE_HORIZON) != BONDS_OF_CUBE_30 || cpus_of(0) != 1) return 98;
    DIR *tasks = opendir("/proc/self/task");
    for (struct dirent *task; (task = readdir(tasks));)
        if (atoi(task->d_name) > 0 && atoi(task->d_name) != getpid()) cpus = cpus_of(atoi(task->d_name));
    closedir(tasks);
#pragma omp parallel num_threads(threads)
    (void)omp_get_thread_num();
    return 10 * info_of(index).threads + cpus;
}

/* As `taskset` would, it gives the program the first `cpus` of this process's. */
static int run_bound(int cpus) {
    cpu_set_t all, some;
    CPU_ZERO(&some);
    CHECK(sched_getaffinity(0, sizeof all, &all) == 0);
    if (CPU_COUNT(&all) < cpus) skip("it needs two CPUs");
    for (int cpu = 0; CPU_COUNT(&some) < cpus; cpu++)
        if (CPU_ISSET(cpu, &all)) CPU_SET(cpu, &some);
    CHECK(sched_setaffinity(0, sizeof some, &some) == 0);
    setenv("OMP_PROC_BIND", "spread", 1);
    setenv("OMP_PLACES", "threads", 1);
    pid_t child = fork();
    if (child == 0) _exit(execl("/proc/self/exe", "bound_threads_test", "search", (char *)NULL));
    int status;
    CHECK(waitpid(child, &status, 0) == child && WIFEXITED(status));
    return WEXITSTATUS(status);
}

static void workers_get_all_of_openmps_places(void) {
    setenv("OMP_NUM_THREADS", "2", 1);
    CHECK_EQ(run_bound(2), 22);
}

static void workers_stay_within_what_the_process_was_given(void) {
    setenv("OMP_NUM_THREADS", "2", 1);
    CHECK_EQ(run_bound(1), 21);
}

int main(int count, char **arguments) {
    (void)arguments;
    if (count > 1) _exit(search_before_any_parallel_region());
    RUN(workers_get_all_of_openmps_places);
    RUN(workers_stay_within_what_the_process_was_given);
    return finish();
}
