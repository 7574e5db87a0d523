/* The header lets a solver overwrite the members of a list that had no skin. */
#include "support.h"

static void overwrite(const nearkin_list *list) {
    nearkin_view view = view_of(list);
    for (int64_t row = 0; row < view.rows; row++)
        for (int32_t k = 0; k < view.count[row]; k++)
            ((int32_t *)view.members)[view.first[row] + k] = INT32_MIN;
}

static void the_next_search_is_as_into_a_new_list(void) {
    nearkin_index *index = cube_index(10, 2);
    const uint32_t flags[] = {0, NEARKIN_ANY_ORDER, NEARKIN_SORTED | NEARKIN_DISTANCES};
    for (int k = 0; k < 2 * LENGTH(flags); k++) {
        nearkin_search before = within(CUBE_HORIZON, flags[k / 2]), after = before;
        after.skin = k % 2 ? 0.1 : 0;
        context("flags %u, then a skin of %g", before.flags, after.skin);
        nearkin_list *used = new_list(), *fresh = new_list();
        OK(nearkin_family_search(index, &before, used));
        overwrite(used);
        OK(nearkin_family_search(index, &after, used));
        OK(nearkin_family_search(index, &after, fresh));
        CHECK_EQ(view_of(used).entries, BONDS_OF_CUBE_10);
        CHECK(digest(used) == digest(fresh));
    }
}

int main(void) {
    RUN_ON_EACH_ENGINE(the_next_search_is_as_into_a_new_list);
    return finish();
}
