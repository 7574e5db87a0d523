/* What a step costs and how evenly work is shared, as the stand-in counts it. The figures go to the
 * file that is named on the command line. */
#define _POSIX_C_SOURCE 200809L
#include "../../benches/cuda/workloads.h"
#include "gpu.h"
#include "standin/standin.h"

#include <stdio.h>

static FILE *figures;

/* Spheres that each move by up to 0.2 radii an axis, then 100 box queries. */
static standin_counts slow_step(int count, bool on_device, int64_t *entries) {
    enum { QUERIES = 100 };
    const double radius = 0.1 / cbrt(count);
    double *xyz = cloud(count), *radii = cloud(count), *boxes = cloud(QUERIES),
           half_widths[3 * QUERIES];
    for (int i = 0; i < count; i++) radii[i] = radius;
    for (int k = 0; k < 3 * QUERIES; k++) half_widths[k] = 10 * radius;
    nearkin_index *index = cuda_index(0);
    nearkin_list *list = new_list();
    nearkin_objects objects = points(count, xyz),
                    queries = on_device ? device_points(QUERIES, boxes) : points(QUERIES, boxes);
    nearkin_search search = within(0, on_device ? NEARKIN_ON_DEVICE : 0);
    objects.radii = radii;
    queries.half_widths = on_device ? to_device(half_widths, sizeof half_widths) : half_widths;
    OK(nearkin_insert(index, &objects));
    standin_counts before = standin_count();
    for (int step = 0; step < 3; step++) {
        for (int k = 0; k < 3 * count; k++) xyz[k] += 0.4 * radius * (uniform() - 0.5);
        objects = on_device ? device_points(count, xyz) : points(count, xyz);
        before = standin_count();
        OK(nearkin_update(index, &objects));
        OK(nearkin_query_range(index, &queries, &search, list));
    }
    standin_counts step = standin_count();
    step.launches -= before.launches, step.allocations -= before.allocations;
    step.bytes_in -= before.bytes_in, step.bytes_out -= before.bytes_out;
    *entries = view_of(list).entries;
    fprintf(
        figures,
        "slow step, %d spheres on the %s: %ld launches, %ld bytes in, %ld bytes out, %ld entries\n",
        count, on_device ? "device" : "host", step.launches, step.bytes_in, step.bytes_out,
        *entries);
    fflush(figures);
    return step;
}

static void a_slow_step_sends_positions_in_and_results_out(void) {
    use_device(0);
    for (int count = 1000; count <= 16000; count *= 16) {
        int64_t entries;
        standin_counts step = slow_step(count, false, &entries);
        CHECK_EQ(step.bytes_in, 24 * count + 48 * 100);
        CHECK(step.bytes_out <= 4 * (entries + 100) + 256 && step.launches <= 16);
        step = slow_step(count, true, &entries);
        CHECK_EQ(step.bytes_in, 0);
        CHECK(step.bytes_out <= 256 && step.launches <= 20);
    }
}

static void only_objects_that_leave_their_loose_cells_move(void) {
    enum { COUNT = 4000 };
    double *xyz = cloud(COUNT);
    nearkin_index *index = cuda_index(0);
    nearkin_objects objects = points(COUNT, xyz);
    OK(nearkin_insert(index, &objects));
    CHECK(info_of(index).depth > 2);
    fprintf(figures, "an index of %d points holds %ld bytes\n", COUNT, info_of(index).bytes);
    fflush(figures);
    /* The root is 2 wide, and a loose cell about twice as wide as its cube. */
    const double margin = ldexp(0.99, 1 - info_of(index).depth);
    for (int k = 0; k < 3 * COUNT; k++) xyz[k] += margin * (uniform() - 0.5);
    OK(nearkin_update(index, &objects));
    CHECK_EQ(info_of(index).obsolete, 0);
    for (int i = 0; i < 5; i++) xyz[3 * i] += xyz[3 * i] < 0.5 ? 0.5 : -0.5;
    OK(nearkin_update(index, &objects));
    CHECK_EQ(info_of(index).obsolete, 5);
    for (int step = 0; step < 20; step++) {
        for (int i = step % 8; i < COUNT; i += 8) xyz[3 * i + step % 3] = uniform();
        OK(nearkin_update(index, &objects));
        CHECK(info_of(index).obsolete <= COUNT / 3);
    }
}

static double largest_share(const char *balancing) {
    const workload work = plummer(0.02);
    setenv("NEARKIN_CUDA_BALANCING", balancing, 1);
    nearkin_index *index = cuda_index(0);
    nearkin_objects objects = points(work.count, work.xyz);
    nearkin_search search = within(work.horizon, NEARKIN_COUNT_ONLY);
    OK(nearkin_insert(index, &objects));
    OK(nearkin_family_search(index, &search, new_list()));
    const standin_counts counts = standin_count();
    const double share = (double)counts.most_work / (double)counts.work;
    fprintf(figures,
            "plummer, %d points, NEARKIN_CUDA_BALANCING=%s: the largest of %ld blocks does %.1f%% "
            "of the work\n",
            work.count, balancing, counts.blocks, 100 * share);
    fflush(figures);
    return share;
}

static void balancing_evens_out_the_blocks(void) {
    setenv("STANDIN_MULTIPROCESSORS", "4", 1);
    setenv("STANDIN_RESIDENT", "16", 1);
    const double with = largest_share("1"), without = largest_share("0");
    CHECK(with < 1.15 / 16 && without > 1.3 * with);
}

int main(int count, char **arguments) {
    if (count != 2 || !(figures = fopen(arguments[1], "w"))) FAIL("usage: figures_test FILE");
    RUN(a_slow_step_sends_positions_in_and_results_out);
    RUN(only_objects_that_leave_their_loose_cells_move);
    RUN(balancing_evens_out_the_blocks);
    return finish();
}
