/* A change that is refused names the argument, the object and the value, and changes nothing. */
#include "support.h"

#include <math.h>
#include <string.h>

static nearkin_index *subject;

static void check_unchanged(void) {
    static double positions[3000], radii[1000];
    CHECK_EQ(count_of(subject), 1000);
    OK(nearkin_get_objects(subject, 1000, NULL, positions, radii, NULL));
    CHECK(memcmp(positions, cube(10).x, sizeof positions) == 0);
    for (int i = 0; i < 1000; i++) CHECK(radii[i] == 0);
    CHECK_EQ(bonds(subject, CUBE_HORIZON), BONDS_OF_CUBE_10);
}

/* Four sound objects, of which a test spoils the last: the others must not get in either. */
static double xyz[12] = {0.5, 0.5, 0.5, 1.5, 0.5, 0.5, 2.5, 0.5, 0.5, 3.5, 0.5, 0.5};
static const int32_t OLD_IDS[4] = {10, 11, 12, 13}, NEW_IDS[4] = {2010, 2011, 2012, 2013};

static void both_fail(nearkin_status status, nearkin_objects batch, const char *what,
                      const char *value) {
    context("%s is %s", what, value);
    batch.ids = NEW_IDS;
    FAILS(status, nearkin_insert(subject, &batch), "objects", what, value);
    batch.ids = OLD_IDS;
    FAILS(status, nearkin_update(subject, &batch), "objects", what, value);
    check_unchanged();
}

static void coordinates(void) {
    subject = cube_index(10, 1);
    xyz[10] = NAN;
    both_fail(NEARKIN_INVALID_ARGUMENT, points(4, xyz), "object 3", "nan");
    xyz[10] = -INFINITY;
    both_fail(NEARKIN_INVALID_ARGUMENT, points(4, xyz), "object 3", "-inf");
    xyz[10] = 1e200;
    both_fail(NEARKIN_LIMIT_EXCEEDED, points(4, xyz), "object 3", "1e200");
    const float narrow[12] = {[11] = NAN};
    nearkin_objects batch = points(4, narrow);
    batch.precision = NEARKIN_F32;
    both_fail(NEARKIN_INVALID_ARGUMENT, batch, "object 3", "nan");
}

static void sizes(void) {
    subject = cube_index(10, 1);
    nearkin_objects spheres = points(4, xyz), boxes = spheres;
    spheres.radii = (const double[4]){1, 1, 1, -2.5};
    both_fail(NEARKIN_INVALID_ARGUMENT, spheres, "radii", "-2.5");
    boxes.half_widths = (const double[12]){1, [11] = NAN};
    both_fail(NEARKIN_INVALID_ARGUMENT, boxes, "half_widths", "nan");
}

static void the_description_of_the_arrays(void) {
    subject = cube_index(10, 1);
    nearkin_objects sound = points(4, xyz), batch;
    both_fail(NEARKIN_INVALID_ARGUMENT, points(-4, xyz), "count", "-4");
    both_fail(NEARKIN_LIMIT_EXCEEDED, points(4294967300, xyz), "count", "4294967300");
    batch = sound, batch.precision = 7;
    both_fail(NEARKIN_INVALID_ARGUMENT, batch, "precision", "7");
    batch = sound, batch.y = xyz + 4;
    both_fail(NEARKIN_INVALID_ARGUMENT, batch, "z", "null");
    batch = sound, batch.z = xyz + 8;
    both_fail(NEARKIN_INVALID_ARGUMENT, batch, "y", "null");
    batch = sound, batch.stride = 3; /* a stride in numbers, where bytes are meant */
    both_fail(NEARKIN_INVALID_ARGUMENT, batch, "stride", "3");
}

static void ids(void) {
    subject = cube_index(10, 1);
    nearkin_objects batch = points(4, xyz);
    REFUSED(nearkin_update(subject, &batch), "4", "1000");
    batch.ids = (const int32_t[]){2000, 2001, 2002, 777};
    REFUSED(nearkin_insert(subject, &batch), "id", "777");
    batch.ids = (const int32_t[]){2000, 2001, 2002, 2001};
    REFUSED(nearkin_insert(subject, &batch), "id", "2001");
    batch.ids = (const int32_t[]){2000, 2001, 2002, -8};
    REFUSED(nearkin_insert(subject, &batch), "id", "-8");
    const char *culprits[] = {"5000", "11", "-8"};
    const int32_t bad[][4] = {{10, 11, 12, 5000}, {10, 11, 12, 11}, {10, 11, 12, -8}};
    for (int b = 0; b < LENGTH(bad); b++) {
        batch.ids = bad[b];
        REFUSED(nearkin_update(subject, &batch), "id", culprits[b]);
        REFUSED(nearkin_remove(subject, 4, bad[b]), "id", culprits[b]);
    }
    REFUSED(nearkin_remove(subject, -4, OLD_IDS), "count", "-4");
    check_unchanged();
}

static void cells(void) {
    subject = cube_index(10, 1);
    const int32_t periodic[3] = {1, 1, 1};
    const double flat[9] = {10, 0, 0, 0, 10, 0, 10, 10, 0}, zero[9] = {0};
    const double spoilt[9] = {10, 0, 0, 0, NAN, 0, 0, 0, 10};
    const double tiny[9] = {1e-12, 0, 0, 0, 10, 0, 0, 0, 10};
    REFUSED(nearkin_set_box(subject, flat, periodic), "cell", "singular");
    REFUSED(nearkin_set_box(subject, zero, periodic), "cell", "singular");
    REFUSED(nearkin_set_box(subject, spoilt, periodic), "cell", "nan");
    FAILS(NEARKIN_LIMIT_EXCEEDED, nearkin_set_box(subject, tiny, periodic), "periods");
    check_unchanged();
}

static void reading_back(void) {
    subject = cube_index(10, 1);
    int32_t found[4] = {-1};
    REFUSED(nearkin_get_ids(subject, 4, found), "count", "4", "1000");
    REFUSED(nearkin_get_objects(subject, 4, NULL, xyz, NULL, NULL), "count", "4", "1000");
    REFUSED(nearkin_get_objects(subject, -4, OLD_IDS, xyz, NULL, NULL), "count", "-4");
    REFUSED(nearkin_get_objects(subject, 2, (const int32_t[]){7, 5000}, xyz, NULL, NULL), "5000");
    CHECK(found[0] == -1 && xyz[0] == 0.5);
}

int main(void) {
    RUN_ON_EACH_ENGINE(coordinates);
    RUN_ON_EACH_ENGINE(sizes);
    RUN(the_description_of_the_arrays);
    RUN_ON_EACH_ENGINE(ids);
    RUN_ON_EACH_ENGINE(cells);
    RUN(reading_back);
    return finish();
}
