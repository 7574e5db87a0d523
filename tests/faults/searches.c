/* Trials that search, with each flag and option. */
#include "trial.h"

enum {
    DETAILS = NEARKIN_SHIFTS | NEARKIN_DISTANCES | NEARKIN_VECTORS,
    ORDERED = NEARKIN_SORTED | NEARKIN_CSR
};
enum { K = 9, ROOM_PER_ROW = 32 };

static void plan_horizons(Stage *stage) {
    double *horizons = keep((size_t)stage->before.count, sizeof *horizons);
    for (int i = 0; i < stage->before.count; i++) horizons[i] = i % 100 ? 0.8 + 0.1 * (i % 7) : 4;
    stage->search.horizons = horizons;
}

static void plan_types_and_exclusions(Stage *stage) {
    static const double HORIZONS[] = {1.1, 1.6, 1.6, 0.7};
    World world = stage->before;
    int32_t *types = keep((size_t)world.count, sizeof *types);
    int32_t *excluded = keep((size_t)world.count, sizeof *excluded);
    for (int i = 0; i < world.count; i++) {
        types[i] = i % 3 == 0;
        excluded[i] = world.objects[i].id;
    }
    stage->search.types = types;
    stage->search.type_horizons = HORIZONS;
    stage->search.type_count = 2;
    stage->search.excluded = excluded;
    stage->search.excluded_count = CLUMP / 2;
}

static void plan_row_range(Stage *stage) {
    stage->search.first_row = 100;
    stage->search.row_count = stage->trial->step ? stage->trial->step : stage->before.count - 200;
}

static void plan_queries(Stage *stage) {
    stage->queries = shaken(stage->before, 1, 0.7);
    int most = stage->trial->step;
    if (most > 0 && most < stage->queries.count) stage->queries.count = most;
    stage->batch = batch_of(stage->queries, false);
}

/* Queries that each reach many images of some objects. */
static void plan_wide_queries(Stage *stage) {
    stage->first = stage->before = stage->after = every(stage->before, 16);
    stage->search.horizon = 1.1 * stage->before.period;
    plan_queries(stage);
}

static void plan_step(Stage *stage) {
    stage->before = stage->after = shaken(stage->first, 1, stage->trial->distance);
    stage->batch = batch_of(stage->before, false);
}

static void plan_step_with_rules(Stage *stage) {
    plan_step(stage);
    plan_types_and_exclusions(stage);
}

/* Counts, then offsets, then members. */
static void plan_export(Stage *stage) {
    stage->output_bytes = 4 * ((2 + ROOM_PER_ROW) * (int64_t)stage->before.count + CLUMP * CLUMP);
}

static void search_and_step(Stage *stage) {
    search_first(stage);
    OK(nearkin_update(stage->index, &stage->batch));
}

/* The list then has room, but too little. */
static void search_closer(Stage *stage) {
    nearkin_search closer = stage->search;
    closer.horizon *= 0.7;
    OK(nearkin_family_search(stage->index, &closer, stage->list));
}

static nearkin_status families(Stage *stage) {
    return nearkin_family_search(stage->index, &stage->search, stage->list);
}

static nearkin_status range(Stage *stage) {
    return nearkin_query_range(stage->index, &stage->batch, &stage->search, stage->list);
}

static nearkin_status nearest(Stage *stage) {
    return nearkin_query_nearest(stage->index, &stage->batch, K, &stage->search, stage->list);
}

static int32_t take_rows(const nearkin_view *rows, void *context) {
    Stage *stage = context;
    stage->streamed += print_of_view(rows, stage->search.flags);
    return 0;
}

static nearkin_status stream(Stage *stage) {
    stage->streamed = 0;
    return nearkin_family_stream(stage->index, &stage->search, 8 * stage->before.count, take_rows,
                                 stage);
}

static int32_t lend(nearkin_arrays *arrays, void *context) {
    int32_t *memory = ((Stage *)context)->output;
    arrays->count = memory;
    arrays->first = memory + arrays->rows;
    arrays->members = memory + 2 * arrays->rows;
    arrays->count_capacity = arrays->first_capacity = arrays->rows;
    arrays->members_capacity = ROOM_PER_ROW * arrays->rows + CLUMP * CLUMP;
    return 0;
}

static nearkin_status find_families(Stage *stage) {
    double period = stage->before.period;
    const double cell[9] = {period, 0, 0, 0, period, 0, 0, 0, period};
    const int32_t periodic[3] = {period > 0, period > 0, period > 0};
    nearkin_arrays arrays = NEARKIN_INIT(nearkin_arrays);
    return nearkin_find_families(&stage->first_batch, &stage->search, cell, periodic,
                                 &stage->options, lend, stage, &arrays);
}

static nearkin_status export_list(Stage *stage) {
    nearkin_arrays arrays = NEARKIN_INIT(nearkin_arrays);
    return nearkin_list_export(stage->list, lend, stage, &arrays);
}

static uint64_t print_of_stream(Stage *stage) { return stage->streamed; }

static uint64_t print_of_export(Stage *stage) {
    int rows = stage->before.count;
    const int32_t *memory = stage->output;
    uint64_t print = 0;
    for (int r = 0; r < rows; r++) {
        const int64_t first = memory[rows + r];
        nearkin_view row = {.rows = 1,
                            .ids = &stage->before.objects[r].id,
                            .first = &first,
                            .count = memory + r,
                            .members = memory + 2 * rows};
        print += print_of_view(&row, stage->search.flags);
    }
    return print;
}

static uint64_t plain_families(Stage *stage) {
    return plain_search(stage->before, NULL, &stage->search);
}

static uint64_t plain_range(Stage *stage) {
    return plain_search(stage->before, &stage->queries, &stage->search);
}

static uint64_t plain_k(Stage *stage) { return plain_nearest(stage->before, stage->queries, K); }

#define TRIAL(name_, kind_, call_, print_, expect_, ...) \
    {.name = name_, .kind = kind_, .call = call_, .print = print_, .expect = expect_, __VA_ARGS__}
#define FAMILIES(name, kind, ...) \
    TRIAL(name, kind, families, print_of_list, plain_families, __VA_ARGS__)
#define BY_OFFSETS(name, ...) FAMILIES(name, LATTICE, .by_offsets = true, __VA_ARGS__)
#define RANGE(name, kind, ...) TRIAL(name, kind, range, print_of_list, plain_range, __VA_ARGS__)
#define NEAREST(name, kind, ...) TRIAL(name, kind, nearest, print_of_list, plain_k, __VA_ARGS__)
#define WITHIN(horizon_, flags_) .search.horizon = horizon_, .search.flags = flags_

const Trial SEARCHES[] = {
    BY_OFFSETS("lattice", WITHIN(3.015, 0)),
    BY_OFFSETS("lattice_in_order", WITHIN(2.015, ORDERED)),
    BY_OFFSETS("lattice_again", WITHIN(2.015, ORDERED | NEARKIN_HALF), .lead_up = search_closer),
    BY_OFFSETS("lattice_with_ties", WITHIN(2, NEARKIN_STRICT), .search.tolerance = 1e-9),
    BY_OFFSETS("lattice_with_details", WITHIN(1.5, DETAILS)),
    FAMILIES("liquid", LIQUID, WITHIN(1.5, NEARKIN_HALF)),
    FAMILIES("liquid_again", LIQUID, WITHIN(1.5, 0), .lead_up = search_closer),
    FAMILIES("liquid_again_in_order", LIQUID, WITHIN(1.5, ORDERED), .lead_up = search_closer),
    FAMILIES("details", LIQUID, WITHIN(1.2, ORDERED | DETAILS)),
    FAMILIES("counts", LIQUID, WITHIN(1.5, NEARKIN_COUNT_ONLY)),
    FAMILIES("contacts", GRAINS, WITHIN(0, NEARKIN_SORTED)),
    FAMILIES("own_horizons", LIQUID, .plan = plan_horizons),
    FAMILIES("greater_horizons", GRAINS, .plan = plan_horizons,
             .search.combine = NEARKIN_COMBINE_MAX),
    FAMILIES("types_and_exclusions", LIQUID, .plan = plan_types_and_exclusions),
    FAMILIES("box_horizon", LATTICE, WITHIN(1.5, 0), .search.shape = NEARKIN_SHAPE_BOX),
    BY_OFFSETS("many_rows", WITHIN(1.5, NEARKIN_ROW_RANGE), .plan = plan_row_range),
    FAMILIES("few_rows", LIQUID, WITHIN(1.5, NEARKIN_ROW_RANGE | ORDERED), .plan = plan_row_range,
             .step = 3),

    BY_OFFSETS("skin", WITHIN(1.5, NEARKIN_HALF), .search.skin = 0.3),
    FAMILIES("skin_with_horizons", GRAINS, .plan = plan_horizons, .search.skin = 0.3,
             .search.flags = NEARKIN_TRIM),
    FAMILIES("skin_kept_and_trimmed", LIQUID, WITHIN(1.2, NEARKIN_TRIM | DETAILS),
             .search.skin = 0.3, .plan = plan_step, .lead_up = search_and_step, .distance = 0.05),
    FAMILIES("skin_outrun", LIQUID, .search.skin = 0.3, .plan = plan_step_with_rules,
             .lead_up = search_and_step, .distance = 0.4),

    RANGE("many_queries", LIQUID, WITHIN(1.2, NEARKIN_DISTANCES), .plan = plan_queries),
    RANGE("queries_with_a_skin", LIQUID, WITHIN(1.2, 0), .search.skin = 0.2, .plan = plan_queries),
    RANGE("few_queries", GRAINS, WITHIN(3, ORDERED | DETAILS), .plan = plan_queries, .step = 3),
    RANGE("wholly_inside", GRAINS, WITHIN(2, NEARKIN_WITHIN), .plan = plan_queries),
    RANGE("many_images", LIQUID, .search.flags = NEARKIN_SORTED | NEARKIN_SHIFTS,
          .plan = plan_wide_queries, .step = 40),
    RANGE("nearest_image", LIQUID, .search.flags = NEARKIN_NEAREST_IMAGE, .plan = plan_wide_queries,
          .step = 40),
    NEAREST("nearest_to_many", LIQUID, .plan = plan_queries, .step = 1100),
    NEAREST("nearest_to_few", LATTICE, WITHIN(100, NEARKIN_BOUNDED), .plan = plan_queries,
            .step = 3),

    TRIAL("stream", LIQUID, stream, print_of_stream, plain_families,
          WITHIN(1.2, NEARKIN_SORTED | DETAILS)),
    TRIAL("stream_of_a_lattice", LATTICE, stream, print_of_stream, plain_families, WITHIN(1.5, 0),
          .by_offsets = true),
    TRIAL("find_families", LIQUID, find_families, print_of_export, plain_families,
          WITHIN(1.2, NEARKIN_SORTED), .plan = plan_export),
    TRIAL("find_families_of_a_lattice", LATTICE, find_families, print_of_export, plain_families,
          WITHIN(2.015, NEARKIN_SORTED), .plan = plan_export, .by_offsets = true),
    TRIAL("export", LATTICE, export_list, print_of_export, plain_families, WITHIN(1.5, 0),
          .plan = plan_export, .lead_up = search_first),
    {0},
};
