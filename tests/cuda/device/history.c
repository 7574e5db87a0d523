/* Random changes, from the host and from the device, against a model. */
#include "device.h"

#include <string.h>

/* Hands over some of the model's spheres, from the host or from the device. */
static nearkin_objects batch(const model *spheres, int first, int count, bool has_radii,
                             bool on_device) {
    nearkin_objects objects =
        on_device ? device_points(count, spheres->xyz[first]) : points(count, spheres->xyz[first]);
    const double *radii = &spheres->radii[first];
    if (has_radii)
        objects.radii = on_device ? to_device(radii, (size_t)count * sizeof *radii) : radii;
    objects.ids = &spheres->ids[first];
    return objects;
}

static void remove_some(nearkin_index *index, model *spheres) {
    int32_t gone[MOST];
    int kept = 0, count = 0;
    for (int i = 0; i < spheres->count; i++) {
        if (uniform() < 0.2) {
            gone[count++] = spheres->ids[i];
            continue;
        }
        spheres->ids[kept] = spheres->ids[i], spheres->radii[kept] = spheres->radii[i];
        memmove(spheres->xyz[kept++], spheres->xyz[i], sizeof *spheres->xyz);
    }
    spheres->count = kept;
    OK(nearkin_remove(index, count, gone));
}

static void change_at_random(nearkin_index *index, model *spheres, bool on_device) {
    const int kind = (int)(5 * uniform()), old = spheres->count;
    const bool has_radii = uniform() < 0.3;
    int first = 0, count = old;
    if (kind == 0) {
        remove_some(index, spheres);
        return;
    } else if (kind == 1) {
        const double period = spheres->period = 1 + uniform();
        OK(nearkin_set_box(index, (double[]){period, 0, 0, 0, period, 0, 0, 0, period},
                           (int32_t[]){1, 1, 1}));
        return;
    } else if (kind == 2) {
        first = old, count = 1 + (int)(60 * uniform()), spheres->count += count;
        memcpy(spheres->xyz[first], cloud(count), (size_t)count * sizeof *spheres->xyz);
        for (int i = first; i < first + count; i++)
            spheres->ids[i] = spheres->ids[i - 1] + 2, spheres->radii[i] = 0;
    } else if (kind == 3) {
        first = (int)(old * uniform()), count = 1 + (int)((old - first - 1) * uniform());
    }
    for (int i = first; i < first + count; i++) {
        for (int a = 0; a < 3; a++) spheres->xyz[i][a] += 0.4 * (uniform() - 0.5);
        if (has_radii) spheres->radii[i] = 0.05 * uniform();
    }
    nearkin_objects objects = batch(spheres, first, count, has_radii, on_device);
    if (kind == 4) objects.ids = NULL;
    OK((kind == 2 ? nearkin_insert : nearkin_update)(index, &objects));
}

static void a_history_of_changes_from_both_sides(void) {
    use_device(0);
    model *spheres = model_of(200), *back = model_of(0);
    nearkin_index *index = filled_from_the_device(spheres);
    nearkin_list *list = new_list();
    for (int step = 0; step < 80; step++) {
        context("step %d", step);
        change_at_random(index, spheres, uniform() < 0.75);
        if (uniform() < 0.6)
            check_index(index, list, spheres,
                        (step % 2 ? EVERYTHING : NEARKIN_SORTED) |
                            (step % 3 ? NEARKIN_ON_DEVICE : 0));
        if (uniform() < 0.7) continue;
        OK(nearkin_get_objects(index, spheres->count, NULL, *back->xyz, back->radii, NULL));
        CHECK(!memcmp(back->xyz, spheres->xyz, (size_t)spheres->count * sizeof *back->xyz));
        CHECK(!memcmp(back->radii, spheres->radii, (size_t)spheres->count * sizeof *back->radii));
    }
    OK(nearkin_remove(index, spheres->count, spheres->ids));
    spheres->count = 0;
    check_index(index, list, spheres, NEARKIN_SORTED | NEARKIN_ON_DEVICE);
}

void test_history(void) {
    RUN(a_history_of_changes_from_both_sides);
}
