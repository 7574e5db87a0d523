/* The family of every point of a peridynamic mesh: family_search [FILE HORIZON].
 * With no arguments the mesh is a cube of 50 x 50 x 50 points, and the horizon 3.015 spacings. */
#define _POSIX_C_SOURCE 200809L
#include "example.h"
#include "mesh/mesh.h"

#include <time.h>

static double seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void report_families(const double *xyz, int64_t count, double horizon) {
    nearkin_index *index;
    nearkin_list *list;
    check(nearkin_create(NULL, &index));
    check(nearkin_list_create(&list));

    nearkin_objects points = NEARKIN_INIT(nearkin_objects);
    points.count = count;
    points.x = xyz;
    nearkin_search search = NEARKIN_INIT(nearkin_search);
    search.horizon = horizon;

    double start = seconds();
    check(nearkin_insert(index, &points));
    check(nearkin_family_search(index, &search, list));
    double elapsed = seconds() - start;

    /* The family of point i is members[first[i]] ... members[first[i] + count[i] - 1]. */
    nearkin_view families = NEARKIN_INIT(nearkin_view);
    check(nearkin_list_view(list, &families));
    int32_t smallest = INT32_MAX, largest = 0;
    for (int64_t i = 0; i < families.rows; i++) {
        if (families.count[i] < smallest) smallest = families.count[i];
        if (families.count[i] > largest) largest = families.count[i];
    }
    printf("points: %lld\nhorizon: %.15g\n", (long long)families.rows, horizon);
    printf("bonds: %lld\n", (long long)families.entries);
    printf("smallest family: %d\nlargest family: %d\n", (int)smallest, (int)largest);
    printf("time: %.3g s\n", elapsed);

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
        report_families(cube[0], COUNT, 3.015);
    } else if (argc == 3) {
        double horizon = number_argument("HORIZON", argv[2]);
        mesh m;
        if (!mesh_read(argv[1], &m)) die(argv[1], m.error);
        fputs(m.notes, stderr);
        report_families(m.xyz, (int64_t)m.count, horizon);
        mesh_free(&m);
    } else {
        die("usage", "family_search [FILE HORIZON]");
    }
    return 0;
}
