/* Trials of the calls for peridynamics. tests/peridynamics holds their numbers against closed
 * forms. */
#include "trial.h"

enum { ROOM_PER_ROW = 32, TRIANGLES = 80 };

/* A disk, and a strip of triangles. */
static const double DISK[] = {5, 5, 4.5, 0, 0.1, 1, 3};
static double vertices[TRIANGLES + 2][3];
static int32_t triangles[TRIANGLES][3];
static const nearkin_cracks CRACKS = {.size = sizeof CRACKS,
                                      .disks = DISK,
                                      .disk_count = 1,
                                      .vertices = *vertices,
                                      .vertex_count = TRIANGLES + 2,
                                      .triangles = *triangles,
                                      .triangle_count = TRIANGLES};

static void plan(Stage *stage) {
    for (int v = 0; v < TRIANGLES + 2; v++) {
        vertices[v][0] = 0.1 * v;
        vertices[v][1] = 2.5;
        vertices[v][2] = v % 2 * 4;
    }
    for (int k = 0; k < 3 * TRIANGLES; k++) triangles[k / 3][k % 3] = k / 3 + k % 3;
    int count = stage->before.count;
    stage->output_bytes = 8 * (ROOM_PER_ROW * (int64_t)count + CLUMP * CLUMP);
    stage->each = keep((size_t)count, sizeof(double));
    for (int i = 0; i < count; i++) stage->each[i] = 0.9 + 0.01 * (i % 9);
}

static int64_t capacity(const Stage *stage) { return stage->output_bytes / 8; }

static nearkin_partial partial(const Stage *stage) {
    return (nearkin_partial){.size = sizeof(nearkin_partial),
                             .spacing = stage->trial->step,
                             .spacings = stage->trial->step ? NULL : stage->each,
                             .rule = stage->trial->step ? NEARKIN_PARTIAL_EXACT
                                                        : NEARKIN_PARTIAL_LINEAR};
}

static nearkin_status partial_search(Stage *stage) {
    nearkin_partial rule = partial(stage);
    return nearkin_partial_search(stage->index, &stage->search, &rule, stage->list);
}

static nearkin_status partial_volumes(Stage *stage) {
    nearkin_partial rule = partial(stage);
    return nearkin_partial_volumes(stage->index, stage->list, &rule, capacity(stage),
                                   stage->output);
}

static nearkin_status surface_weights(Stage *stage) {
    const int32_t bulk = stage->before.count / 2;
    nearkin_surface surface = {.size = sizeof surface, .volumes = stage->each, .bulk = &bulk};
    return nearkin_surface_weights(stage->index, stage->list, &surface, capacity(stage),
                                   stage->output);
}

static nearkin_status surface_correction(Stage *stage) {
    const char *warning;
    nearkin_surface surface = {
        .size = sizeof surface, .volume = 1, .method = NEARKIN_SURFACE_ENERGY, .warning = &warning};
    return nearkin_surface_correction(stage->index, stage->list, &surface, capacity(stage),
                                      stage->output);
}

static nearkin_status mark_bonds(Stage *stage) {
    return nearkin_mark_bonds(stage->index, stage->list, &CRACKS, capacity(stage), stage->output,
                              NULL);
}

static nearkin_status remove_bonds(Stage *stage) {
    return nearkin_remove_bonds(stage->index, stage->list, &CRACKS, NULL);
}

static nearkin_status damage(Stage *stage) {
    static const int8_t MARKS[ROOM_PER_ROW * MEDIUM * MEDIUM * MEDIUM] = {1, 0, 1, [500] = 1};
    return nearkin_damage(stage->index, stage->list, MARKS, stage->each, NULL, capacity(stage),
                          stage->output);
}

static nearkin_status reverse_bonds(Stage *stage) {
    return nearkin_reverse_bonds(stage->index, stage->list, capacity(stage), stage->output);
}

static nearkin_status transpose(Stage *stage) {
    return nearkin_transpose(stage->index, stage->list, stage->other, capacity(stage),
                             stage->output);
}

static nearkin_status stiffness_pattern(Stage *stage) {
    return nearkin_stiffness_pattern(stage->index, stage->list, NEARKIN_MODEL_STATE_BASED, 2,
                                     stage->other);
}

static nearkin_status check_mesh(Stage *stage) {
    nearkin_mesh_report report = NEARKIN_INIT(nearkin_mesh_report);
    nearkin_status status = nearkin_check_mesh(stage->index, &stage->search, 0, &report);
    int64_t *out = stage->output;
    out[0] = report.bonds;
    out[1] = report.borderline;
    out[2] = report.largest;
    return status;
}

static uint64_t print_of_other(Stage *stage) {
    nearkin_view view = view_of(stage->other);
    return print_of_view(&view, stage->search.flags | NEARKIN_SORTED) + print_of_output(stage);
}

#define TRIAL(call_, kind_, lead_up_, print_, flags_, step_)             \
    {.name = #call_ "_" #kind_,                                          \
     .kind = kind_,                                                      \
     .plan = plan,                                                       \
     .lead_up = lead_up_,                                                \
     .call = call_,                                                      \
     .print = print_,                                                    \
     .search = {.horizon = kind_ == LATTICE ? 2 : 1.5, .flags = flags_}, \
     .step = step_}
/* Outputs are parallel to the members, so these must lie in the same places each time. */
#define ON_A_LIST(call, kind, flags, step) \
    TRIAL(call, kind, search_first, print_of_output, NEARKIN_CSR | flags, step)

const Trial BONDS[] = {
    TRIAL(partial_search, LATTICE, NULL, print_of_list, NEARKIN_SORTED, 1),
    TRIAL(partial_search, LIQUID, NULL, print_of_list, NEARKIN_SHIFTS, 0),
    ON_A_LIST(partial_volumes, LATTICE, 0, 1),
    ON_A_LIST(partial_volumes, LIQUID, NEARKIN_SHIFTS, 0),
    ON_A_LIST(surface_weights, LATTICE, 0, 0),
    ON_A_LIST(surface_correction, LIQUID, NEARKIN_VECTORS, 0),
    ON_A_LIST(mark_bonds, LIQUID, NEARKIN_SHIFTS, 0),
    TRIAL(remove_bonds, LATTICE, search_first, print_of_list, NEARKIN_DISTANCES, 0),
    ON_A_LIST(damage, LIQUID, 0, 0),
    ON_A_LIST(reverse_bonds, LATTICE, NEARKIN_SORTED, 0),
    ON_A_LIST(reverse_bonds, LIQUID, NEARKIN_SHIFTS, 0),
    TRIAL(transpose, LIQUID, search_first, print_of_other, NEARKIN_CSR | NEARKIN_SHIFTS, 0),
    TRIAL(stiffness_pattern, LIQUID, search_first, print_of_other, 0, 0),
    TRIAL(check_mesh, LATTICE, NULL, print_of_output, 0, 0),
    {0},
};
