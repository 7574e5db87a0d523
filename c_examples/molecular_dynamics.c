/* A Lennard-Jones crystal melts, and a skin spares most of the searches:
 * molecular_dynamics [STEPS [SKIN [SCALE [FILE]]]].
 *
 * Over the run the box's side changes by the factor SCALE. FILE gets the last positions. */
#include "example.h"

enum { CELLS = 5, ATOMS = 4 * CELLS * CELLS * CELLS };
static const double DENSITY = 0.8442, CUTOFF = 2.5, TIME_STEP = 0.005;

static double side, position[ATOMS][3], velocity[ATOMS][3], force[ATOMS][3];

static void make_warm_crystal(void) {
    side = cbrt(ATOMS / DENSITY);
    for (int i = 0; i < ATOMS; i++)
        for (int axis = 0, cell = i / 4; axis < 3; axis++, cell /= CELLS) {
            double face = i % 4 != 3 && i % 4 != axis ? 0.5 : 0;
            position[i][axis] = (cell % CELLS + face) * side / CELLS;
            velocity[i][axis] = 4 * uniform() - 2;
        }
}

static void set_box(nearkin_index *index) {
    const double cell[9] = {side, 0, 0, 0, side, 0, 0, 0, side};
    const int32_t periodic[3] = {1, 1, 1};
    check(nearkin_set_box(index, cell, periodic));
}

/* Returns the potential energy, shifted to be zero at the cutoff. */
static double find_forces(const nearkin_view *pairs) {
    double energy = 0, at_cutoff = 4 * (pow(CUTOFF, -12) - pow(CUTOFF, -6));
    for (int i = 0; i < ATOMS; i++) force[i][0] = force[i][1] = force[i][2] = 0;
    for (int i = 0; i < ATOMS; i++)
        for (int64_t k = pairs->first[i]; k < pairs->first[i] + pairs->count[i]; k++) {
            const double *d = pairs->vectors + 3 * k;
            double r2 = d[0] * d[0] + d[1] * d[1] + d[2] * d[2];
            if (r2 > CUTOFF * CUTOFF) continue; /* the list also holds the pairs in the skin */
            double r6 = 1 / (r2 * r2 * r2), push = 24 * r6 * (2 * r6 - 1) / r2;
            energy += 4 * r6 * (r6 - 1) - at_cutoff;
            for (int axis = 0; axis < 3; axis++) {
                force[i][axis] -= push * d[axis];
                force[pairs->members[k]][axis] += push * d[axis];
            }
        }
    return energy;
}

/* Half a step of the velocities. */
static void kick(void) {
    for (int i = 0; i < ATOMS; i++)
        for (int axis = 0; axis < 3; axis++) velocity[i][axis] += TIME_STEP / 2 * force[i][axis];
}

/* A step of the positions and the box. Returns how many coordinates were wrapped back into it. */
static int drift(double scale) {
    int wrapped = 0;
    side *= scale;
    for (int i = 0; i < ATOMS; i++)
        for (int axis = 0; axis < 3; axis++) {
            double x = (position[i][axis] + TIME_STEP * velocity[i][axis]) * scale;
            position[i][axis] = x - side * floor(x / side);
            wrapped += position[i][axis] != x;
        }
    return wrapped;
}

static double kinetic_energy(void) {
    double sum = 0;
    for (int i = 0; i < ATOMS; i++)
        for (int axis = 0; axis < 3; axis++) sum += velocity[i][axis] * velocity[i][axis] / 2;
    return sum;
}

static void write_positions(const char *path) {
    FILE *file = fopen(path, "w");
    if (!file) die(path, "cannot be written");
    for (int i = 0; i < ATOMS; i++)
        fprintf(file, "%.17g %.17g %.17g\n", position[i][0], position[i][1], position[i][2]);
    if (fclose(file)) die(path, "cannot be written");
}

int main(int argc, char **argv) {
    if (argc > 5) die("usage", "molecular_dynamics [STEPS [SKIN [SCALE [FILE]]]]");
    double steps = argc > 1 ? floor(number_argument("STEPS", argv[1])) : 1000;
    double skin = argc > 2 ? number_argument("SKIN", argv[2]) : 0.3;
    double scale = argc > 3 ? number_argument("SCALE", argv[3]) : 1;
    make_warm_crystal();

    nearkin_index *index;
    nearkin_list *list;
    check(nearkin_create(NULL, &index));
    check(nearkin_list_create(&list));
    nearkin_objects atoms = NEARKIN_INIT(nearkin_objects);
    atoms.count = ATOMS;
    atoms.x = position;
    set_box(index);
    check(nearkin_insert(index, &atoms));

    nearkin_search search = NEARKIN_INIT(nearkin_search);
    search.horizon = CUTOFF;
    search.skin = skin;
    /* Sorted rows add the forces in one order, so the skin changes no digit of the result. */
    search.flags = NEARKIN_HALF | NEARKIN_VECTORS | NEARKIN_SORTED;
    nearkin_view pairs = NEARKIN_INIT(nearkin_view);
    check(nearkin_family_search(index, &search, list));
    check(nearkin_list_view(list, &pairs));
    double potential = find_forces(&pairs);
    printf("atoms: %d\nfirst energy: %.15g\n", ATOMS, potential + kinetic_energy());

    long long kept = 0, wrapped = 0;
    for (double step = 0; step < steps; step++) {
        kick();
        wrapped += drift(pow(scale, 1 / steps));
        /* The same calls at every step: the library decides when the list must be rebuilt. */
        set_box(index);
        check(nearkin_update(index, &atoms));
        check(nearkin_family_search(index, &search, list));
        check(nearkin_list_view(list, &pairs));
        kept += !pairs.rebuilt;
        potential = find_forces(&pairs);
        kick();
    }
    printf("last energy: %.15g\npotential: %.15g\n", potential + kinetic_energy(), potential);
    printf("side: %.17g\nwrapped: %lld\nsteps that kept the list: %lld\n", side, wrapped, kept);
    if (argc > 4) write_positions(argv[4]);

    nearkin_list_destroy(list);
    nearkin_destroy(index);
    return 0;
}
