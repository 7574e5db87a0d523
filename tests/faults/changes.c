/* Trials that change an index, or read it back. */
#include "trial.h"

#include <string.h>

/* So that the engine has a structure which must follow the change. */
static void build(Stage *stage) { info_of(stage->index); }

/* Few queries between changes lead the automatic choice to the trees. */
static void query_and_build(Stage *stage) {
    nearkin_objects one = points(1, (const double[3]){1, 2, 3}), again = stage->first_batch;
    nearkin_search search = within(1, 0);
    OK(nearkin_query_range(stage->index, &one, &search, stage->list));
    OK(nearkin_update(stage->index, &again));
    OK(nearkin_query_range(stage->index, &one, &search, stage->list));
}

static void plan_insert(Stage *stage) {
    int step = stage->trial->step;
    stage->first = stage->before = all_but_every(stage->after, step);
    stage->batch = batch_of(every(stage->after, step), stage->after.kind != LATTICE);
}

/* The index has held no sizes so far. */
static void plan_insert_among_points(Stage *stage) {
    stage->after = every(stage->after, 1);
    for (int i = 0; i < stage->after.count; i++) {
        Object *object = &stage->after.objects[i];
        if (i % stage->trial->step == 0) continue;
        object->radius = 0;
        memset(object->half_widths, 0, sizeof object->half_widths);
    }
    plan_insert(stage);
    stage->first.kind = LIQUID;
}

static void plan_update(Stage *stage) {
    int step = stage->trial->step;
    stage->after = shaken(stage->before, step, stage->trial->distance);
    stage->batch = batch_of(every(stage->after, step), step > 1);
}

static void plan_remove(Stage *stage) {
    stage->after = all_but_every(stage->before, stage->trial->step);
    stage->batch = batch_of(every(stage->before, stage->trial->step), true);
}

static void plan_box(Stage *stage) { stage->after.period = stage->before.period + 0.5; }

static void plan_reading(Stage *stage) {
    stage->output_bytes = 8 * 8 * (int64_t)stage->before.count;
}

static nearkin_status create(Stage *stage) {
    nearkin_index *index = NULL;
    nearkin_list *list = NULL;
    nearkin_status status = nearkin_create(&stage->options, &index);
    CHECK((status == NEARKIN_OK) == (index != NULL));
    if (status == NEARKIN_OK) status = nearkin_list_create(&list);
    CHECK((status == NEARKIN_OK) == (list != NULL));
    nearkin_destroy(index);
    nearkin_list_destroy(list);
    return status;
}

static nearkin_status insert(Stage *stage) { return nearkin_insert(stage->index, &stage->batch); }

static nearkin_status update(Stage *stage) { return nearkin_update(stage->index, &stage->batch); }

static nearkin_status remove_some(Stage *stage) {
    return nearkin_remove(stage->index, stage->batch.count, stage->batch.ids);
}

/* Goes on from where it failed. The trees follow such changes in place, and split and merge nodes.
 */
static nearkin_status one_by_one(Stage *stage, nearkin_status (*change)(Stage *)) {
    const nearkin_objects all = stage->batch;
    nearkin_status status = NEARKIN_OK;
    while (status == NEARKIN_OK && stage->done < all.count) {
        const Object *object = (const Object *)all.x + stage->done;
        stage->batch = points(1, object->x);
        stage->batch.ids = &object->id;
        status = change(stage);
        stage->done += status == NEARKIN_OK;
    }
    stage->batch = all;
    return status;
}

static nearkin_status insert_each(Stage *stage) { return one_by_one(stage, insert); }

static nearkin_status update_each(Stage *stage) { return one_by_one(stage, update); }

static nearkin_status remove_each(Stage *stage) { return one_by_one(stage, remove_some); }

static nearkin_status set_box(Stage *stage) {
    return set_period(stage->index, stage->after.period);
}

static nearkin_status get_info(Stage *stage) {
    nearkin_info info = NEARKIN_INIT(nearkin_info);
    return nearkin_get_info(stage->index, &info);
}

static nearkin_status get_ids(Stage *stage) {
    return nearkin_get_ids(stage->index, stage->before.count, stage->output);
}

static nearkin_status get_order(Stage *stage) {
    return nearkin_get_order(stage->index, stage->before.count, stage->output);
}

static nearkin_status get_objects(Stage *stage) {
    int count = stage->before.count;
    double *out = stage->output;
    return nearkin_get_objects(stage->index, count, NULL, out, out + 3 * count, out + 4 * count);
}

#define CHANGE(name_, kind_, plan_, lead_up_, call_, ...) \
    {.name = name_, .kind = kind_, .plan = plan_, .lead_up = lead_up_, .call = call_, __VA_ARGS__}
#define READING(name_, call_) \
    CHANGE(name_, GRAINS, plan_reading, NULL, call_, .print = print_of_output)

const Trial CHANGES[] = {
    CHANGE("build_of_a_lattice", LATTICE, NULL, NULL, get_info, .step = 0),
    CHANGE("build_of_a_liquid", LIQUID, NULL, NULL, get_info, .step = 0),
    CHANGE("build_of_grains", GRAINS, NULL, NULL, get_info, .step = 0),
    CHANGE("first_insert", LATTICE, plan_insert, build, insert, .step = 1),
    CHANGE("insert_of_many", LIQUID, plan_insert, build, insert, .step = 2),
    CHANGE("insert_of_few", LIQUID, plan_insert, query_and_build, insert, .step = 12),
    CHANGE("insert_of_the_first_sizes", GRAINS, plan_insert_among_points, build, insert,
           .step = 20),
    CHANGE("small_step_of_all", LIQUID, plan_update, query_and_build, update, .step = 1,
           .distance = 0.05),
    CHANGE("small_step_of_grains", GRAINS, plan_update, build, update, .step = 1, .distance = 0.1),
    CHANGE("leap_of_all", LATTICE, plan_update, build, update, .step = 1, .distance = 3),
    CHANGE("leap_of_few", GRAINS, plan_update, query_and_build, update, .step = 15, .distance = 30),
    CHANGE("removal_of_few", LATTICE, plan_remove, query_and_build, remove_some, .step = 5),
    CHANGE("removal_of_many", GRAINS, plan_remove, build, remove_some, .step = 2),
    CHANGE("inserts_one_by_one", LIQUID, plan_insert, query_and_build, insert_each, .step = 2),
    CHANGE("leaps_one_by_one", LATTICE, plan_update, query_and_build, update_each, .step = 2,
           .distance = 9),
    CHANGE("removals_one_by_one", LIQUID, plan_remove, query_and_build, remove_each, .step = 2),
    CHANGE("new_box", LIQUID, plan_box, build, set_box, .step = 0),
    CHANGE("new_handles", LATTICE, NULL, NULL, create, .step = 0),
    READING("ids", get_ids),
    READING("spatial_order", get_order),
    READING("objects", get_objects),
    {0},
};
