/* Programs built against an older or a newer header pass shorter or longer structs. */
#include "support.h"

#include <stddef.h>
#include <string.h>

enum { UNTOUCHED = 0xA5 };

typedef union {
    nearkin_options options;
    nearkin_objects objects;
    nearkin_search search;
    nearkin_view view;
    nearkin_info info;
    size_t size;
    unsigned char bytes[512];
} any;

/* A struct of the given size: zeros past today's fields, and rubbish past its end. */
static any resized(const void *today, size_t size) {
    any result;
    size_t known = *(const size_t *)today;
    memset(&result, UNTOUCHED, sizeof result);
    memset(&result, 0, size);
    memcpy(&result, today, size < known ? size : known);
    result.size = size;
    return result;
}

static void check_untouched_past_its_size(const any *a, size_t size) {
    CHECK_EQ((long long)a->size, (long long)size);
    for (size_t k = size; k < sizeof *a; k++) CHECK_EQ(a->bytes[k], UNTOUCHED);
}

#define THROUGH(type, field) (offsetof(type, field) + sizeof(((type *)0)->field))

static void search_a_cube(size_t options_size, size_t objects_size, size_t search_size,
                          size_t view_size) {
    nearkin_options options = options_with(0);
    nearkin_objects objects = cube(10);
    nearkin_search search = within(CUBE_HORIZON, 0);
    nearkin_view view = NEARKIN_INIT(nearkin_view);
    nearkin_index *index;
    nearkin_list *list = new_list();

    any a = resized(&options, options_size);
    OK(nearkin_create(&a.options, &index));
    a = resized(&objects, objects_size);
    OK(nearkin_insert(index, &a.objects));
    a = resized(&search, search_size);
    OK(nearkin_family_search(index, &a.search, list));
    a = resized(&view, view_size);
    OK(nearkin_list_view(list, &a.view));
    CHECK_EQ(a.view.entries, BONDS_OF_CUBE_10);
    check_untouched_past_its_size(&a, view_size);
}

static void missing_fields_take_their_defaults(void) {
    search_a_cube(THROUGH(nearkin_options, engine), THROUGH(nearkin_objects, x), THROUGH(nearkin_search, horizon),
                  THROUGH(nearkin_view, entries));
}

static void unknown_fields_may_be_zero(void) { search_a_cube(256, 256, 256, 256); }

static void a_short_info_is_not_overrun(void) {
    nearkin_info info = NEARKIN_INIT(nearkin_info);
    any a = resized(&info, THROUGH(nearkin_info, bytes));
    OK(nearkin_get_info(cube_index(10, 1), &a.info));
    CHECK(a.info.bytes >= 24000);
    check_untouched_past_its_size(&a, THROUGH(nearkin_info, bytes));
}

static void refuses_inputs(size_t size, unsigned char last_byte) {
    nearkin_options options = options_with(0);
    nearkin_objects objects = cube(2);
    nearkin_search search = within(1, 0);
    nearkin_index *index = new_index(1);
    any inputs[3] = {resized(&options, size), resized(&objects, size), resized(&search, size)};
    for (int i = 0; i < 3; i++) inputs[i].bytes[255] = last_byte;
    REFUSED(nearkin_create(&inputs[0].options, &index), "options");
    REFUSED(nearkin_insert(index, &inputs[1].objects), "objects");
    REFUSED(nearkin_family_search(index, &inputs[2].search, new_list()), "search");
    CHECK_EQ(count_of(index), 0);
}

static void an_unknown_field_in_use_is_refused(void) { refuses_inputs(256, 1); }

static void a_struct_without_its_size_is_refused(void) {
    refuses_inputs(0, 0);
    nearkin_view view = {0};
    nearkin_info info = {0};
    REFUSED(nearkin_list_view(new_list(), &view), "view", "size");
    REFUSED(nearkin_get_info(new_index(1), &info), "info", "size");
}

static void a_size_that_was_never_set_is_not_believed(void) {
    any rubbish;
    memset(&rubbish, UNTOUCHED, sizeof rubbish);
    REFUSED(nearkin_insert(new_index(1), &rubbish.objects), "objects", "size");
    REFUSED(nearkin_list_view(new_list(), &rubbish.view), "view", "size");
}

int main(void) {
    RUN(missing_fields_take_their_defaults);
    RUN(unknown_fields_may_be_zero);
    RUN(a_short_info_is_not_overrun);
    RUN(an_unknown_field_in_use_is_refused);
    RUN(a_struct_without_its_size_is_refused);
    RUN(a_size_that_was_never_set_is_not_believed);
    return finish();
}
