/* A host loads and unloads the library many times. The arguments are the shared library, and a
 * plugin that holds the static one. This program links neither. */
#define _GNU_SOURCE
#include "check.h"
#include "process.h"

#include <dlfcn.h>
#include <nearkin.h>
#include <pthread.h>
#include <unistd.h>

enum { SIDE = 17, COUNT = SIDE * SIDE * SIDE };

static const char *path;
static void *library;
static int32_t threads;

#define CALL(function, ...) (__extension__(__typeof__(function) *) symbol(#function))(__VA_ARGS__)

static void *symbol(const char *name) {
    void *address = dlsym(library, name);
    CHECK(address);
    return address;
}

static void load(void) {
    library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!library) FAIL("%s", dlerror());
}

/* Has the library start any threads, and leave a message. */
static nearkin_index *searched_index(void) {
    static double xyz[COUNT][3];
    for (int i = 0; i < COUNT; i++)
        for (int a = 0, rest = i; a < 3; a++, rest /= SIDE) xyz[i][a] = rest % SIDE;
    nearkin_options options = {.size = sizeof options, .threads = threads,
                               .engine = NEARKIN_ENGINE_KDTREE};
    nearkin_objects objects = {.size = sizeof objects, .count = COUNT, .x = xyz};
    nearkin_search search = {.size = sizeof search, .horizon = 1};
    nearkin_view view = NEARKIN_INIT(nearkin_view);
    nearkin_index *index;
    nearkin_list *list;
    CHECK_EQ(CALL(nearkin_create, &options, &index), NEARKIN_OK);
    CHECK_EQ(CALL(nearkin_list_create, &list), NEARKIN_OK);
    CHECK_EQ(CALL(nearkin_insert, index, &objects), NEARKIN_OK);
    CHECK_EQ(CALL(nearkin_family_search, index, &search, list), NEARKIN_OK);
    CHECK_EQ(CALL(nearkin_list_view, list, &view), NEARKIN_OK);
    CHECK_EQ(view.entries, 6 * (SIDE - 1) * SIDE * SIDE);
    CHECK_EQ(CALL(nearkin_insert, index, NULL), NEARKIN_INVALID_ARGUMENT);
    CHECK(live_threads() >= threads);
    CALL(nearkin_list_destroy, list);
    return index;
}

/* The thread that runs this ends after the library is closed, with any destructors left to it. */
static void *load_use_and_close(void *unused) {
    load();
    CALL(nearkin_destroy, searched_index());
    CHECK(dlclose(library) == 0);
    return unused;
}

static void on_a_new_thread(void) {
    pthread_t thread;
    CHECK(pthread_create(&thread, NULL, load_use_and_close, NULL) == 0 &&
          pthread_join(thread, NULL) == 0);
    load(); /* glibc unloads a library with thread-local destructors only at a later dlclose */
    CHECK(dlclose(library) == 0);
}

static void on_this_thread(void) { load_use_and_close(NULL); }

static void nothing(void) {}

/* The most that a round may leave, on average. What malloc and rayon have yet to free varies. */
static long allowance = 2000;

static void check_what_is_left(void (*round)(void)) {
    enum { WARM_UP = 15, ROUNDS = 50 };
    for (int done = 0; done < WARM_UP; done++) round();
    size_t settled = bytes_in_use();
    for (int done = 0; done < ROUNDS; done++) round();
    check_threads_end();
    long growth = (long)(bytes_in_use() - settled) / ROUNDS;
    if (growth > allowance) FAIL("each round leaves %ld bytes", growth);
    in_child(nothing); /* a handler for fork that was left behind would run now */
}

static void from_the_main_thread(void) { check_what_is_left(on_this_thread); }

static void from_threads_that_end(void) { check_what_is_left(on_a_new_thread); }

static void a_plugin_that_starts_no_threads_goes_at_once(void) {
    threads = 1;
    on_this_thread();
    CHECK(!dlopen(path, RTLD_NOW | RTLD_NOLOAD));
    check_what_is_left(on_this_thread);
}

static void *leave_an_index(void *unused) {
    load();
    searched_index();
    return unused;
}

/* Its threads are still looking for work when their code would go. */
static void with_an_index_that_was_never_destroyed(void) {
    for (int round = 0; round < 10; round++) {
        pthread_t thread;
        CHECK(pthread_create(&thread, NULL, leave_an_index, NULL) == 0 &&
              pthread_join(thread, NULL) == 0);
        CHECK(dlclose(library) == 0);
        usleep(1000);
    }
}

int main(int count, char **arguments) {
    CHECK(count == 3);
    threads = 3;
    path = arguments[1];
    RUN(from_the_main_thread);
    RUN(from_threads_that_end);
    RUN(with_an_index_that_was_never_destroyed);
    path = arguments[2];
    RUN(a_plugin_that_starts_no_threads_goes_at_once);
    run("a_plugin_with_an_index_that_was_never_destroyed", with_an_index_that_was_never_destroyed);
    allowance = 3 * 8000; /* what rayon's threads share is lost when a plugin really goes */
    run("a_plugin_from_threads_that_end", from_threads_that_end);
    return finish();
}
