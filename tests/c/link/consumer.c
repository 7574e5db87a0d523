/* A whole user's program, valid as both C99 and C++11. It exits with 0 if the answer is right. */
#include <nearkin.h>
#include <nearkin.h> /* twice, as happens through other headers */

int main(void) {
    const double xyz[9] = {0, 0, 0, 0.5, 0, 0, 9, 9, 9};
    nearkin_options options = NEARKIN_INIT(nearkin_options);
    nearkin_objects objects = NEARKIN_INIT(nearkin_objects);
    nearkin_search search = NEARKIN_INIT(nearkin_search);
    nearkin_view view = NEARKIN_INIT(nearkin_view);
    nearkin_info info = NEARKIN_INIT(nearkin_info);
    options.engine = NEARKIN_ENGINE_GRID;
    objects.count = 3;
    objects.x = xyz;
    search.horizon = 1;
    search.flags = NEARKIN_SORTED | NEARKIN_CSR;

    nearkin_index *index;
    nearkin_list *list;
    if (nearkin_create(&options, &index) != NEARKIN_OK || nearkin_list_create(&list) ||
        nearkin_insert(index, &objects) || nearkin_family_search(index, &search, list) ||
        nearkin_list_view(list, &view) || nearkin_get_info(index, &info))
        return 1;
    int right = view.entries == 2 && view.members[0] == 1 && info.engine == NEARKIN_ENGINE_GRID;
    nearkin_list_destroy(list);
    nearkin_destroy(index);
    return right ? 0 : 2;
}
