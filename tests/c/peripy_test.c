/* The families of PeriPy's test plate are those that PeriPy lists. */
#include "mesh/mesh.h"
#include "support.h"

#include <stdio.h>
#include <stdlib.h>

static int ascending(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }

static int read_family(FILE *file, int *members, int room) {
    char line[8192], *end;
    CHECK(fgets(line, sizeof line, file));
    int count = 0;
    for (char *at = line;; at = end) {
        long member = strtol(at, &end, 10);
        if (end == at) break;
        CHECK(count < room);
        members[count++] = (int)member;
    }
    qsort(members, (size_t)count, sizeof *members, ascending);
    return count;
}

static void the_plate_has_peripys_families(void) {
    mesh plate;
    if (!mesh_read(reference_file("peripy-plate.txt"), &plate)) FAIL("%s", plate.error);
    nearkin_index *index = new_index(0);
    nearkin_list *list = new_list();
    nearkin_objects objects = points((int64_t)plate.count, plate.xyz);
    nearkin_search search = within(0.1, NEARKIN_SORTED | NEARKIN_CSR);
    OK(nearkin_insert(index, &objects));
    OK(nearkin_family_search(index, &search, list));
    nearkin_view view = view_of(list);
    CHECK_EQ(view.rows, 2113);
    CHECK_EQ(view.entries, 131420);

    FILE *families = fopen(reference_file("peripy-plate-families.txt"), "r");
    CHECK(families);
    for (int i = 0; i < view.rows; i++) {
        context("point %d", i);
        int members[1024], count = read_family(families, members, LENGTH(members));
        CHECK_EQ(view.first[i + 1] - view.first[i], count);
        for (int k = 0; k < count; k++) CHECK_EQ(view.members[view.first[i] + k], members[k]);
    }
}

int main(void) {
    RUN_ON_EACH_ENGINE(the_plate_has_peripys_families);
    return finish();
}
