/* A Lennard-Jones crystal melts, across MPI ranks: mpirun -n R mpi_dynamics N STEPS, for N x N x N
 * atoms in a periodic cube. The solver has no decomposition and no halo exchange of its own. */
#include "mpi_example.h"

#include <math.h>

static const double spacing = 1.06, cutoff = 2.5, dt = 0.004;

typedef struct {
    double x[3], v[3];
} atom;

typedef struct {
    nearkin_mpi_index *index;
    nearkin_list *list;
    int64_t count; /* the atoms that this rank owns */
    atom *atoms;
    double (*forces)[3]; /* for the ghosts too */
} solver;

static nearkin_objects objects_of(const solver *s) {
    nearkin_objects objects = NEARKIN_INIT(nearkin_objects);
    objects.count = s->count;
    objects.x = s->atoms;
    objects.stride = sizeof(atom);
    return objects;
}

/* Atoms that have left the rank's domain take their bytes with them. */
static void migrate(solver *s) {
    nearkin_mpi_view held = NEARKIN_INIT(nearkin_mpi_view);
    check(nearkin_mpi_migrate(s->index, sizeof(atom), s->atoms, 0));
    check(nearkin_mpi_get_view(s->index, &held));
    s->count = held.owned;
    s->atoms = resized(s->atoms, s->count, sizeof(atom));
    if (s->count) memcpy(s->atoms, held.data, (size_t)s->count * sizeof(atom));
}

/* Returns this rank's part of the potential energy. */
static double compute_forces(solver *s) {
    nearkin_search search = NEARKIN_INIT(nearkin_search);
    search.horizon = cutoff;
    search.skin = 0.3;
    search.flags = NEARKIN_HALF | NEARKIN_VECTORS | NEARKIN_TRIM;
    nearkin_view pairs = NEARKIN_INIT(nearkin_view);
    nearkin_mpi_view held = NEARKIN_INIT(nearkin_mpi_view);
    check(nearkin_mpi_family_search(s->index, &search, s->list));
    check(nearkin_list_view(s->list, &pairs));
    check(nearkin_mpi_get_view(s->index, &held));

    int64_t all = held.owned + held.ghosts;
    s->forces = resized(s->forces, all, sizeof *s->forces);
    memset(s->forces, 0, (size_t)all * sizeof *s->forces);
    double energy = 0, at_cutoff = 4 * (pow(cutoff, -12) - pow(cutoff, -6));
    for (int64_t i = 0; i < pairs.rows; i++)
        for (int64_t k = pairs.first[i]; k < pairs.first[i] + pairs.count[i]; k++) {
            const double *d = &pairs.vectors[3 * k];
            double r2 = 1 / (d[0] * d[0] + d[1] * d[1] + d[2] * d[2]), r6 = r2 * r2 * r2;
            energy += 4 * r6 * (r6 - 1) - at_cutoff;
            for (int a = 0; a < 3; a++) {
                double force = 24 * r6 * (2 * r6 - 1) * r2 * d[a];
                s->forces[i][a] -= force;
                s->forces[pairs.members[k]][a] += force;
            }
        }
    check(nearkin_mpi_sum_to_owners(s->index, all, 3, NEARKIN_F64, s->forces));
    return energy;
}

/* Lets the forces act for a time. Returns this rank's part of the kinetic energy. */
static double kick(solver *s, double time) {
    double energy = 0;
    for (int64_t i = 0; i < s->count; i++)
        for (int a = 0; a < 3; a++) {
            s->atoms[i].v[a] += time * s->forces[i][a];
            energy += 0.5 * s->atoms[i].v[a] * s->atoms[i].v[a];
        }
    return energy;
}

int main(int argc, char **argv) {
    int rank, ranks;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    const char *usage = "usage: mpirun -n RANKS mpi_dynamics N STEPS, with N from 1 to 10000";
    if (argc != 3) stop(usage);
    int64_t n = whole_argument(argv[1], 10000, usage), total = n * n * n;
    int64_t steps = whole_argument(argv[2], 1000000000, usage), first = total * rank / ranks;

    solver s = {NULL, NULL, total * (rank + 1) / ranks - first, NULL, NULL};
    s.atoms = resized(NULL, s.count, sizeof(atom));
    for (int64_t k = first; k < first + s.count; k++) {
        const int64_t site[3] = {k / n / n, k / n % n, k % n};
        for (int a = 0; a < 3; a++) {
            s.atoms[k - first].x[a] = spacing * (double)site[a];
            s.atoms[k - first].v[a] = 1.5 * sin(pow((double)(3 * k + a), 1.5)); /* as if at random */
        }
    }
    const double side = spacing * (double)n, cell[9] = {side, 0, 0, 0, side, 0, 0, 0, side};
    const int32_t periodic[3] = {1, 1, 1};
    nearkin_objects objects = objects_of(&s);
    nearkin_list_create(&s.list); /* should it fail, the search tells all ranks that list is NULL */
    check(nearkin_mpi_create(MPI_COMM_WORLD, NULL, &s.index));
    check(nearkin_mpi_set_box(s.index, cell, periodic));
    check(nearkin_mpi_insert(s.index, &objects, NULL));

    for (int64_t step = 0; step <= steps; step++) {
        /* Searches are right wherever the atoms are. These calls only keep the ghosts few. */
        if (step % 200 == 0) check(nearkin_mpi_balance(s.index, 1));
        if (step % 20 == 0) migrate(&s);
        double own = compute_forces(&s), energy;
        own += kick(&s, step ? dt / 2 : 0);
        if (step % 100 == 0 || step == steps) {
            MPI_Reduce(&own, &energy, 1, MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);
            if (rank == 0) printf("step %lld: energy %.6f\n", (long long)step, energy / (double)total);
        }
        kick(&s, dt / 2);
        for (int64_t i = 0; i < s.count; i++)
            for (int a = 0; a < 3; a++) s.atoms[i].x[a] += dt * s.atoms[i].v[a];
        objects = objects_of(&s);
        check(nearkin_mpi_update(s.index, &objects));
    }

    free(s.atoms);
    free(s.forces);
    nearkin_list_destroy(s.list);
    nearkin_mpi_destroy(s.index);
    MPI_Finalize();
    return 0;
}
