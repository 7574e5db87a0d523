/* Grand-canonical Monte Carlo of a Lennard-Jones fluid: monte_carlo [MOVES [FILE]].
 * Each move displaces, inserts or removes one atom, and costs one or two queries of an index that
 * lives for the whole run. FILE gets the final "x y z" of each atom. */
#include "example.h"

enum { CAPACITY = 1000 };
static const double SIDE = 8, CUTOFF = 2.5, TEMPERATURE = 2, ACTIVITY = 0.3, STEP = 0.6;

typedef struct {
    int32_t id;
    double position[3];
} atom;

typedef struct {
    nearkin_index *index;
    nearkin_list *list;
    atom atoms[CAPACITY];
    int count;
    int32_t next_id;
    double energy; /* the sum of the changes of all accepted moves */
} fluid;

static nearkin_objects as_object(const atom *a) {
    nearkin_objects object = NEARKIN_INIT(nearkin_objects);
    object.count = 1;
    object.x = a->position;
    object.ids = &a->id;
    return object;
}

static double energy_of(const fluid *f, const atom *a) {
    nearkin_objects query = as_object(a);
    nearkin_search search = NEARKIN_INIT(nearkin_search);
    search.horizon = CUTOFF;
    search.flags = NEARKIN_DISTANCES;
    nearkin_view near = NEARKIN_INIT(nearkin_view);
    check(nearkin_query_range(f->index, &query, &search, f->list));
    check(nearkin_list_view(f->list, &near));

    double energy = 0;
    for (int64_t k = near.first[0]; k < near.first[0] + near.count[0]; k++) {
        if (near.members[k] == a->id) continue; /* a query excludes nothing */
        double r6 = pow(near.distances[k], -6);
        energy += 4 * r6 * (r6 - 1);
    }
    return energy;
}

/* The Metropolis rule. */
static int accept(fluid *f, double weight, double change) {
    if (uniform() >= weight * exp(-change / TEMPERATURE)) return 0;
    f->energy += change;
    return 1;
}

static int try_displacement(fluid *f, atom *a) {
    atom moved = *a;
    for (int axis = 0; axis < 3; axis++) moved.position[axis] += STEP * (uniform() - 0.5);
    if (!accept(f, 1, energy_of(f, &moved) - energy_of(f, a))) return 0;
    *a = moved;
    nearkin_objects object = as_object(a);
    check(nearkin_update(f->index, &object));
    return 1;
}

static int try_insertion(fluid *f) {
    if (f->count == CAPACITY || f->next_id == INT32_MAX) die("monte_carlo", "too many atoms");
    atom a = {f->next_id, {0}};
    for (int axis = 0; axis < 3; axis++) a.position[axis] = SIDE * uniform();
    if (!accept(f, ACTIVITY * pow(SIDE, 3) / (f->count + 1), energy_of(f, &a))) return 0;
    nearkin_objects object = as_object(&a);
    check(nearkin_insert(f->index, &object));
    f->atoms[f->count++] = a;
    f->next_id++;
    return 1;
}

static int try_removal(fluid *f, atom *a) {
    if (!accept(f, f->count / (ACTIVITY * pow(SIDE, 3)), -energy_of(f, a))) return 0;
    check(nearkin_remove(f->index, 1, &a->id));
    *a = f->atoms[--f->count];
    return 1;
}

static void save(const fluid *f, const char *path) {
    FILE *file = fopen(path, "w");
    for (const atom *a = f->atoms; file && a < f->atoms + f->count; a++)
        fprintf(file, "%.17g %.17g %.17g\n", a->position[0], a->position[1], a->position[2]);
    if (!file || fclose(file)) die(path, "cannot be written");
}

int main(int argc, char **argv) {
    if (argc > 3) die("usage", "monte_carlo [MOVES [FILE]]");
    double moves = argc > 1 ? number_argument("MOVES", argv[1]) : 50000;

    static fluid f;
    check(nearkin_create(NULL, &f.index));
    check(nearkin_list_create(&f.list));
    const double cell[9] = {SIDE, 0, 0, 0, SIDE, 0, 0, 0, SIDE};
    const int32_t periodic[3] = {1, 1, 1};
    check(nearkin_set_box(f.index, cell, periodic));

    long long displaced = 0, inserted = 0, removed = 0;
    for (int64_t move = 0; (double)move < moves; move++) {
        double choice = uniform();
        atom *a = &f.atoms[(int)(uniform() * f.count)];
        if (choice < 0.25) inserted += try_insertion(&f);
        else if (f.count > 0 && choice < 0.5) removed += try_removal(&f, a);
        else if (f.count > 0) displaced += try_displacement(&f, a);
    }
    printf("side: %g\ncutoff: %g\n", SIDE, CUTOFF);
    printf("displaced: %lld\ninserted: %lld\nremoved: %lld\n", displaced, inserted, removed);
    printf("atoms: %d\nenergy: %.12g\n", f.count, f.energy);
    if (argc > 2) save(&f, argv[2]);

    nearkin_list_destroy(f.list);
    nearkin_destroy(f.index);
    return 0;
}
