/* A forked child has the memory of the parent's handles, but none of their threads. */
#include "support.h"

#include <pthread.h>

static nearkin_index *inherited;
static nearkin_list *list;

static void search(void) {
    nearkin_search families = within(CUBE_HORIZON, 0);
    OK(nearkin_family_search(inherited, &families, list));
    CHECK_EQ(view_of(list).entries, BONDS_OF_CUBE_30);
}

static void destroy(void) {
    nearkin_destroy(inherited);
    nearkin_list_destroy(list);
}

static void update_search_and_fork_again(void) {
    nearkin_objects objects = cube(30);
    OK(nearkin_update(inherited, &objects));
    search();
    in_child(search);
    destroy();
}

static void handles_work_on_both_sides_of_a_fork(void) {
    inherited = cube_index(30, 4);
    list = new_list();
    search();
    in_child(update_search_and_fork_again);
    in_child(destroy);
    search();
    destroy();
}

enum { SIDE = 21, BONDS = 6 * (SIDE - 1) * SIDE * SIDE };

static bool is_over;

static void use_new_handles(void) {
    static nearkin_objects objects;
    if (!objects.count) objects = cube(SIDE);
    nearkin_index *index = new_index(3);
    OK(nearkin_insert(index, &objects));
    CHECK_EQ(bonds(index, 1), BONDS);
    nearkin_destroy(index);
}

static void *keep_busy(void *unused) {
    while (!__atomic_load_n(&is_over, __ATOMIC_SEQ_CST)) use_new_handles();
    return unused;
}

static void use_idle_and_new_handles(void) {
    CHECK_EQ(bonds(inherited, 1), BONDS);
    use_new_handles();
    nearkin_destroy(inherited);
}

/* The other thread is caught at any point: starting threads, searching, or ending them. */
static void a_fork_while_another_thread_searches(void) {
    inherited = cube_index(SIDE, 3);
    use_new_handles();
    pthread_t other;
    CHECK(pthread_create(&other, NULL, keep_busy, NULL) == 0);
    for (int round = 0; round < 20; round++) {
        in_child(use_idle_and_new_handles);
        CHECK_EQ(bonds(inherited, 1), BONDS);
    }
    __atomic_store_n(&is_over, true, __ATOMIC_SEQ_CST);
    CHECK(pthread_join(other, NULL) == 0);
}

int main(void) {
    RUN_ON_EACH_ENGINE(handles_work_on_both_sides_of_a_fork);
    RUN(a_fork_while_another_thread_searches);
    return finish();
}
