/* Prints "VERSION: 0 2", the family of the middle one of three points. */
#include <nearkin.h>
#include <stdio.h>
#include <string.h>

#if NEARKIN_VERSION_MAJOR == 0 && NEARKIN_VERSION_MINOR == 0
#error "the preprocessor cannot read the version"
#endif

int main(void) {
    const double xyz[3][3] = {{0, 0, 0}, {1, 0, 0}, {2, 0, 0}};
    nearkin_objects points = NEARKIN_INIT(nearkin_objects);
    points.count = 3;
    points.x = xyz;
    nearkin_search search = NEARKIN_INIT(nearkin_search);
    search.horizon = 1.5;
    search.flags = NEARKIN_SORTED;

    nearkin_index *index;
    nearkin_list *list;
    nearkin_view view = NEARKIN_INIT(nearkin_view);
    if (nearkin_create(NULL, &index) || nearkin_list_create(&list) || nearkin_insert(index, &points) ||
        nearkin_family_search(index, &search, list) || nearkin_list_view(list, &view))
        return 1;
    printf("%s:", nearkin_version());
    for (int k = 0; k < view.count[1]; k++) printf(" %d", view.members[view.first[1] + k]);
    nearkin_list_destroy(list);
    nearkin_destroy(index);

    char version[64];
    snprintf(version, sizeof version, "%d.%d.%d", NEARKIN_VERSION_MAJOR, NEARKIN_VERSION_MINOR,
             NEARKIN_VERSION_PATCH);
    return strcmp(version, nearkin_version()) != 0;
}
