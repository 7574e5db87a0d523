#include "trial.h"

#include <string.h>

static const double PROBE_HORIZON = 1.2;

const Trial *trial_number(int number) {
    const Trial *const tables[] = {CHANGES, SEARCHES, BONDS};
    for (int t = 0; t < LENGTH(tables); t++)
        for (const Trial *trial = tables[t]; trial->name; trial++)
            if (number-- == 0) return trial;
    return NULL;
}

int32_t engine_for(int number, int turn) {
    return trial_number(number)->by_offsets ? NEARKIN_ENGINE_GRID : (number + turn) % CPU_ENGINES;
}

nearkin_status set_period(nearkin_index *index, double period) {
    const double cell[9] = {period, 0, 0, 0, period, 0, 0, 0, period};
    const int32_t periodic[3] = {period > 0, period > 0, period > 0};
    return nearkin_set_box(index, cell, periodic);
}

uint64_t print_of_list(Stage *stage) {
    nearkin_view view = view_of(stage->list);
    return print_of_view(&view, stage->search.flags);
}

uint64_t print_of_output(Stage *stage) {
    const uint64_t *words = stage->output;
    uint64_t print = 0;
    for (int64_t k = 0; k < stage->output_bytes / 8; k++) print += words[k] ? mix(k, words[k]) : 0;
    return print;
}

void search_first(Stage *stage) {
    OK(nearkin_family_search(stage->index, &stage->search, stage->list));
}

/* All families, or where a double loop over them would take too long, those of a sample. */
static uint64_t plain_probe(const Stage *stage, World world) {
    nearkin_search search = within(PROBE_HORIZON, 0);
    return plain_search(world, stage->probes.count ? &stage->probes : NULL, &search);
}

static void check_index(Stage *stage, World world, uint64_t expected) {
    nearkin_search search = within(PROBE_HORIZON, 0);
    nearkin_list *list = new_list();
    CHECK_EQ(count_of(stage->index), world.count);
    OK(stage->probes.count ? nearkin_query_range(stage->index, &stage->probe_batch, &search, list)
                           : nearkin_family_search(stage->index, &search, list));
    nearkin_view view = view_of(list);
    if (print_of_view(&view, 0) != expected)
        FAIL("the index gives other pairs than the double loop");
    nearkin_list_destroy(list);
}

static bool is_same(World a, World b) { return a.objects == b.objects && a.period == b.period; }

Stage stage_trial(const Trial *trial, int side) {
    if (trial->by_offsets && side == MEDIUM) side += 4; /* its rows are less work */
    World world = make_world(trial->kind, side);
    Stage stage = {.trial = trial, .first = world, .before = world, .after = world};
    stage.search = trial->search;
    stage.search.size = sizeof stage.search;
    if (trial->plan) trial->plan(&stage);
    stage.first_batch = batch_of(stage.first, trial->kind != LATTICE);
    stage.output = keep((size_t)stage.output_bytes, 1);
    if (side == LARGE) {
        stage.probes = every(world, world.count / 200);
        stage.probe_batch = batch_of(stage.probes, false);
    }
    /* Most trials begin or end with a world as it was made. */
    static uint64_t as_made[GRAINS + 1][LARGE + 1];
    uint64_t *known = &as_made[trial->kind][side];
    if (!*known) *known = plain_probe(&stage, world);
    stage.expected_before =
        is_same(stage.before, world) ? *known : plain_probe(&stage, stage.before);
    stage.expected_after = is_same(stage.after, world)          ? *known
                           : is_same(stage.after, stage.before) ? stage.expected_before
                                                                : plain_probe(&stage, stage.after);
    if (trial->expect) stage.expected = trial->expect(&stage);
    return stage;
}

static void end(Stage *stage) {
    nearkin_destroy(stage->index);
    nearkin_list_destroy(stage->list);
    nearkin_list_destroy(stage->other);
}

void cast(Stage *stage, int32_t engine, int32_t threads) {
    stage->options = options_with(threads);
    stage->options.engine = engine;
    if (stage->trial->expect || !stage->trial->print) return;
    begin(stage);
    OK(stage->trial->call(stage));
    stage->expected = stage->trial->print(stage);
    CHECK(stage->expected != 0);
    end(stage);
}

void begin(Stage *stage) {
    OK(nearkin_create(&stage->options, &stage->index));
    stage->list = new_list();
    stage->other = new_list();
    OK(set_period(stage->index, stage->first.period));
    OK(nearkin_insert(stage->index, &stage->first_batch));
    if (stage->trial->lead_up) stage->trial->lead_up(stage);
    memset(stage->output, 0, (size_t)stage->output_bytes);
    stage->done = 0;
    stage->list_before = print_of_list(stage);
}

void conclude(Stage *stage, nearkin_status status) {
    const Trial *trial = stage->trial;
    if (status == NEARKIN_OUT_OF_MEMORY) {
        CHECK(*nearkin_last_error());
        CHECK(view_of(stage->list).rows == 0 || print_of_list(stage) == stage->list_before);
        CHECK_EQ(view_of(stage->other).rows, 0);
        CHECK(trial->print != print_of_output || print_of_output(stage) == 0);
        if (stage->done == 0) check_index(stage, stage->before, stage->expected_before);
        if (trial->lead_up == search_first && view_of(stage->list).rows == 0) search_first(stage);
        status = trial->call(stage);
    } else if (status == NEARKIN_OK && trial->print) {
        check_index(stage, stage->after, stage->expected_after);
    }
    OK(status);
    if (!trial->print) check_index(stage, stage->after, stage->expected_after);
    else if (trial->print(stage) != stage->expected) FAIL("the call gave a wrong answer");
    end(stage);
}

void run_every_trial(int side, int32_t threads, nearkin_status (*around)(Stage *)) {
    for (int number = 0; trial_number(number); number++) {
        Stage stage = stage_trial(trial_number(number), side);
        int32_t engine = engine_for(number, side);
        context("%s, engine %d", stage.trial->name, engine);
        cast(&stage, engine, threads);
        begin(&stage);
        nearkin_status status = around ? around(&stage) : stage.trial->call(&stage);
        OK(status);
        conclude(&stage, status);
    }
}
