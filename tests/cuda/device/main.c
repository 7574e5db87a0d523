#include "device.h"

void check_index(nearkin_index *index, nearkin_list *list, const model *spheres, uint32_t flags) {
    nearkin_search search = within(HORIZON, flags);
    OK(nearkin_family_search(index, &search, list));
    nearkin_view view = flags & NEARKIN_ON_DEVICE ? fetched_view(list) : view_of(list);
    check_families(&view, spheres, HORIZON);
}

nearkin_index *filled_from_the_device(const model *spheres) {
    nearkin_index *index = cuda_index(0);
    nearkin_objects objects = device_points(spheres->count, *spheres->xyz);
    OK(nearkin_insert(index, &objects));
    return index;
}

int main(void) {
    test_arrays();
    test_history();
    test_contexts();
    test_refusals();
    return finish();
}
