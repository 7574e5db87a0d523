/* Hosts in which threads are hard to start. */
#define _GNU_SOURCE
#include "process.h"
#include "support.h"

#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>

/* As a Fortran solver's threadprivate arrays. glibc takes them out of each new thread's stack. */
__thread char threadprivate[3 << 20];

static int allowed = -1, refused;
static size_t stack_bytes;

/* Stands in for the C library's, and fails as it does at `ulimit -u` or a cgroup's pids.max. */
int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*start)(void *),
                   void *argument) {
    int (*create)(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);
    *(void **)&create = dlsym(RTLD_NEXT, "pthread_create");
    if (allowed == 0) return refused++, EAGAIN;
    allowed--;
    CHECK(pthread_attr_getstacksize(attributes, &stack_bytes) == 0);
    return create(thread, attributes, start, argument);
}

static void the_caller_works_alone_if_any_thread_is_refused(void) {
    for (int granted = 0; granted < 3; granted++) {
        context("%d of 3 threads start", granted);
        allowed = granted;
        refused = 0;
        nearkin_index *index = cube_index(30, 4);
        CHECK_EQ(bonds(index, CUBE_HORIZON), BONDS_OF_CUBE_30);
        CHECK_EQ(bonds(index, CUBE_HORIZON), BONDS_OF_CUBE_30);
        CHECK_EQ(refused, 1);
        check_threads_end(); /* the host may need those that did start */
        nearkin_destroy(index);
    }
}

static void workers_have_a_stack_beside_large_thread_locals(void) {
    CHECK_EQ(bonds(cube_index(30, 2), CUBE_HORIZON), BONDS_OF_CUBE_30);
    CHECK(stack_bytes > sizeof threadprivate + (1 << 20));
}

int main(void) {
    RUN(the_caller_works_alone_if_any_thread_is_refused);
    RUN(workers_have_a_stack_beside_large_thread_locals);
    return finish();
}
