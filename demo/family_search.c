/* The family of every point of a peridynamic mesh: family_search [FILE HORIZON].
 * With no arguments the mesh is a cube of 50 x 50 x 50 points, and the horizon 3.015 spacings. */
#define _POSIX_C_SOURCE 200809L
#include "../c_examples/example.h"
#include "mesh/mesh.h"

#include <time.h>

static double seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void report_mesh_check(nearkin_index *index, const nearkin_search *search, int dimension) {
    /* Mesh files often keep only 7 digits, so lengths are less certain than doubles make them. */
    const double margin = 1e-6;
    nearkin_mesh_report found = NEARKIN_INIT(nearkin_mesh_report);
    check(nearkin_check_mesh(index, search, margin, &found));
    printf("smallest family: %lld\nmean family: %.6g\nlargest family: %lld\n",
           (long long)found.smallest, found.mean, (long long)found.largest);
    printf("dimensions spanned: %d\n", (int)found.dimension);
    if (found.dimension > 0 && found.dimension < dimension)
        printf("  The mesh is flat. For a surface correction, create the index with dimension %d.\n",
               (int)found.dimension);
    printf("isolated points: %lld\n", (long long)found.isolated);
    if (found.isolated > 0)
        printf("  The first is point %d, counting from 0. Is the horizon in the mesh's unit?\n",
               (int)found.first_isolated);
    printf("coincident points: %lld\n", (long long)found.coincident);
    if (found.coincident > 0)
        printf("  The first is point %d, counting from 0. A bond of no length has no stretch.\n",
               (int)found.first_coincident);
    printf("borderline bonds: %lld\n", (long long)found.borderline);
    if (found.borderline > 0 && search->horizon > 0)
        printf("  Their length is the horizon to within %g of it, so rounding decides which are\n"
               "  listed. On a lattice that makes families uneven. Use a horizon of %.6g, or set\n"
               "  search.tolerance to %g.\n",
               margin, 1.005 * search->horizon, found.tolerance);
}

static void report_families(const mesh *m, double horizon) {
    nearkin_index *index;
    nearkin_list *list;
    nearkin_options options = NEARKIN_INIT(nearkin_options);
    options.dimension = m->dimension;
    check(nearkin_create(&options, &index));
    check(nearkin_set_box(index, m->cell, m->periodic));
    check(nearkin_list_create(&list));

    nearkin_objects points = NEARKIN_INIT(nearkin_objects);
    points.count = (int64_t)m->count;
    points.x = m->xyz;
    points.stride = 3 * sizeof *m->xyz;
    nearkin_search search = NEARKIN_INIT(nearkin_search);
    search.horizon = horizon;

    double start = seconds();
    check(nearkin_insert(index, &points));
    check(nearkin_family_search(index, &search, list));
    double elapsed = seconds() - start;

    /* The family of point i is members[first[i]] ... members[first[i] + count[i] - 1]. */
    nearkin_view families = NEARKIN_INIT(nearkin_view);
    check(nearkin_list_view(list, &families));
    printf("points: %lld\nhorizon: %.15g\n", (long long)families.rows, horizon);
    printf("bonds: %lld\n", (long long)families.entries);
    printf("time: %.3g s\n", elapsed);
    printf("dimension: %d\nperiodic axes: %d\n", m->dimension,
           (int)(m->periodic[0] + m->periodic[1] + m->periodic[2]));
    report_mesh_check(index, &search, m->dimension);

    nearkin_list_destroy(list);
    nearkin_destroy(index);
}

int main(int argc, char **argv) {
    if (argc == 1) {
        enum { SIDE = 50, COUNT = SIDE * SIDE * SIDE };
        static double cube[COUNT][3];
        for (int i = 0; i < COUNT; i++) {
            cube[i][0] = i % SIDE;
            cube[i][1] = i / SIDE % SIDE;
            cube[i][2] = i / SIDE / SIDE;
        }
        report_families(&(mesh){.count = COUNT, .dimension = 3, .xyz = cube[0]}, 3.015);
    } else if (argc == 3) {
        double horizon = number_argument("HORIZON", argv[2]);
        mesh m;
        if (!mesh_read(argv[1], &m)) die(argv[1], m.error);
        fputs(m.notes, stderr);
        report_families(&m, horizon);
        mesh_free(&m);
    } else {
        die("usage", "family_search [FILE HORIZON]");
    }
    return 0;
}
