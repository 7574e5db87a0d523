/* A forked child has the memory of the parent's handles, but none of their threads. */
#include "support.h"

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

int main(void) {
    RUN_ON_EACH_ENGINE(handles_work_on_both_sides_of_a_fork);
    return finish();
}
