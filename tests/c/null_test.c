/* A null pointer in each place of each function. */
#include "support.h"

#include <pthread.h>
#include <string.h>

static const double CELL[9] = {9, 0, 0, 0, 9, 0, 0, 0, 9};
static const int32_t PERIODIC[3] = {1, 1, 1}, ID = 0;

static void a_null_index(void) {
    nearkin_objects objects = cube(2);
    nearkin_search search = within(1, 0);
    nearkin_info info = NEARKIN_INIT(nearkin_info);
    nearkin_list *list = new_list();
    int64_t count;
    int32_t id;
    REFUSED(nearkin_create(NULL, NULL), "index", "null");
    REFUSED(nearkin_set_box(NULL, CELL, PERIODIC), "index", "null");
    REFUSED(nearkin_insert(NULL, &objects), "index", "null");
    REFUSED(nearkin_update(NULL, &objects), "index", "null");
    REFUSED(nearkin_remove(NULL, 1, &ID), "index", "null");
    REFUSED(nearkin_family_search(NULL, &search, list), "index", "null");
    REFUSED(nearkin_query_range(NULL, &objects, &search, list), "index", "null");
    REFUSED(nearkin_query_nearest(NULL, &objects, 1, NULL, list), "index", "null");
    REFUSED(nearkin_get_info(NULL, &info), "index", "null");
    REFUSED(nearkin_get_count(NULL, &count), "index", "null");
    REFUSED(nearkin_get_ids(NULL, 1, &id), "index", "null");
    REFUSED(nearkin_get_objects(NULL, 1, &ID, NULL, NULL, NULL), "index", "null");
}

static void a_null_input(void) {
    nearkin_index *index = cube_index(10, 1);
    nearkin_list *list = new_list();
    nearkin_objects objects = cube(2), nowhere = points(1000, NULL);
    nearkin_search search = within(1, 0);
    REFUSED(nearkin_set_box(index, NULL, PERIODIC), "cell", "null");
    REFUSED(nearkin_set_box(index, CELL, NULL), "periodic", "null");
    REFUSED(nearkin_insert(index, NULL), "objects", "null");
    REFUSED(nearkin_insert(index, &nowhere), "objects", "x", "null");
    REFUSED(nearkin_update(index, NULL), "objects", "null");
    REFUSED(nearkin_update(index, &nowhere), "objects", "x", "null");
    REFUSED(nearkin_remove(index, 1, NULL), "ids", "null");
    REFUSED(nearkin_family_search(index, NULL, list), "search", "null");
    REFUSED(nearkin_query_range(index, NULL, &search, list), "queries", "null");
    REFUSED(nearkin_query_range(index, &nowhere, &search, list), "queries", "x", "null");
    REFUSED(nearkin_query_range(index, &objects, NULL, list), "search", "null");
    REFUSED(nearkin_query_nearest(index, NULL, 1, NULL, list), "queries", "null");
    CHECK_EQ(bonds(index, CUBE_HORIZON), BONDS_OF_CUBE_10);
}

static void a_null_output(void) {
    nearkin_index *index = cube_index(2, 1);
    nearkin_objects objects = cube(2);
    nearkin_search search = within(1, 0);
    nearkin_view view = NEARKIN_INIT(nearkin_view);
    REFUSED(nearkin_list_create(NULL), "list", "null");
    REFUSED(nearkin_list_view(NULL, &view), "list", "null");
    REFUSED(nearkin_list_view(new_list(), NULL), "view", "null");
    REFUSED(nearkin_family_search(index, &search, NULL), "list", "null");
    REFUSED(nearkin_query_range(index, &objects, &search, NULL), "list", "null");
    REFUSED(nearkin_query_nearest(index, &objects, 1, NULL, NULL), "list", "null");
    REFUSED(nearkin_get_info(index, NULL), "info", "null");
    REFUSED(nearkin_get_count(index, NULL), "count", "null");
    REFUSED(nearkin_get_ids(index, 8, NULL), "ids", "null");
}

static void null_is_allowed_where_there_is_nothing_to_point_at(void) {
    nearkin_index *index = new_index(1);
    nearkin_list *list = new_list();
    nearkin_objects none = points(0, NULL);
    nearkin_search search = within(1, NEARKIN_CSR);
    CHECK_EQ(view_of(list).rows, 0);
    OK(nearkin_insert(index, &none));
    OK(nearkin_update(index, &none));
    OK(nearkin_remove(index, 0, NULL));
    OK(nearkin_get_ids(index, 0, NULL));
    OK(nearkin_get_objects(index, 0, NULL, NULL, NULL, NULL));
    OK(nearkin_query_range(index, &none, &search, list));
    OK(nearkin_family_search(index, &search, list));
    CHECK_EQ(view_of(list).rows, 0);
    CHECK_EQ(view_of(list).first[0], 0);
    nearkin_destroy(NULL);
    nearkin_list_destroy(NULL);
}

static void *fail_otherwise(void *unused) {
    CHECK(strcmp(nearkin_last_error(), "") == 0);
    REFUSED(nearkin_list_create(NULL), "list");
    return unused;
}

static void each_thread_has_its_own_message(void) {
    REFUSED(nearkin_create(NULL, NULL), "index");
    const char *message = nearkin_last_error();
    pthread_t thread;
    CHECK(pthread_create(&thread, NULL, fail_otherwise, NULL) == 0);
    CHECK(pthread_join(thread, NULL) == 0);
    CHECK_CONTAINS(message, "index");
    CHECK_CONTAINS(nearkin_last_error(), "index");
}

int main(void) {
    RUN(a_null_index);
    RUN(a_null_input);
    RUN(a_null_output);
    RUN_ON_EACH_ENGINE(null_is_allowed_where_there_is_nothing_to_point_at);
    RUN(each_thread_has_its_own_message);
    return finish();
}
