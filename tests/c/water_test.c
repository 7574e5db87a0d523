/* The energies of NIST's reference configurations of SPC/E water, from a half list that leaves out
 * each molecule's own pairs. With the argument "cuda" it tests that engine in place of the others. */
#include "support.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Lengths are in ångström, and energies in kelvin. */
static const double CUTOFF = 10, SIGMA = 3.16555789, EPSILON = 78.19743111, COULOMB = 167100.95;
static const double CHARGES[3] = {-0.8476, 0.4238, 0.4238};
#define KJ_PER_MOL (1 / 8.3144621e-3)

/* A margin is half a unit of the last published digit. For the figures in kJ/mol it is what the
 * constants' digits allow, but one whole unit for the last, which has only six digits. */
typedef struct {
    double value, margin;
} energy;

static const struct {
    const char *file;
    double alpha;
    energy dispersion, real_space;
} PUBLISHED[] = {
    {"nist-spce-1.xyz", 5.6 / 20, {9.95387e4, 0.05}, {-5.58889e5, 0.5}},
    {"nist-spce-2.xyz", 5.6 / 20, {1.93712e5, 0.5}, {-1.19295e6, 5}},
    {"nist-spce-3.xyz", 5.6 / 20, {3.54344e5, 0.5}, {-1.96297e6, 5}},
    {"nist-spce-4.xyz", 5.6 / 30, {4.48593e5, 0.5}, {-3.57226e6, 5}},
    {"nist-spce-triclinic.xyz", 0.285, {931.15451 * KJ_PER_MOL, 0.05},
     {-6046.43627 * KJ_PER_MOL, 0.5}},
    {"nist-spce-monoclinic.xyz", 0.285, {208.07026 * KJ_PER_MOL, 0.05},
     {-1425.61 * KJ_PER_MOL, 1.2}},
};

enum { MOST_ATOMS = 2250 };

typedef struct {
    int count;
    double cell[3][3], xyz[MOST_ATOMS][3]; /* atoms come in the order O H H */
} water;

static bool on_cuda;

/* The count; a label, the sides and perhaps xy xz yz; then a label and x y z for each atom. */
static void read_water(const char *name, water *w) {
    char title[256];
    FILE *file = fopen(reference_file(name), "r");
    CHECK(file && fscanf(file, "%d %*s", &w->count) == 1 && fgets(title, sizeof title, file));
    CHECK(w->count <= MOST_ATOMS);
    memset(w->cell, 0, sizeof w->cell);
    CHECK(sscanf(title, "%lf %lf %lf %lf %lf %lf", &w->cell[0][0], &w->cell[1][1], &w->cell[2][2],
                 &w->cell[1][0], &w->cell[2][0], &w->cell[2][1]) >= 3);
    for (int i = 0; i < w->count; i++)
        CHECK(fscanf(file, "%*s %lf %lf %lf", &w->xyz[i][0], &w->xyz[i][1], &w->xyz[i][2]) == 3);
    fclose(file);
}

static void list_pairs_between_molecules(const water *w, nearkin_list *list) {
    static int32_t own_pairs[MOST_ATOMS][2];
    for (int i = 0; i < w->count; i++) {
        own_pairs[i][0] = i;
        own_pairs[i][1] = i % 3 == 2 ? i - 2 : i + 1;
    }
    nearkin_search search = within(CUTOFF, NEARKIN_HALF | NEARKIN_DISTANCES);
    search.excluded = own_pairs[0];
    search.excluded_count = w->count;

    nearkin_options options = options_with(0);
    if (on_cuda) options.engine = NEARKIN_ENGINE_CUDA_OCTREE;
    nearkin_index *index;
    nearkin_objects atoms = points(w->count, w->xyz);
    OK(nearkin_create(&options, &index));
    OK(nearkin_set_box(index, w->cell[0], (const int32_t[]){1, 1, 1}));
    OK(nearkin_insert(index, &atoms));
    OK(nearkin_family_search(index, &search, list));
    nearkin_destroy(index);
}

static void check_energy(const char *name, double got, energy published) {
    if (!(fabs(got - published.value) <= published.margin))
        FAIL("the %s energy is %.9g K, not %.9g K", name, got, published.value);
}

static void water_has_nists_energies(void) {
    static water w;
    nearkin_list *list = new_list();
    for (int c = 0; c < LENGTH(PUBLISHED); c++) {
        context("%s", PUBLISHED[c].file);
        read_water(PUBLISHED[c].file, &w);
        list_pairs_between_molecules(&w, list);
        nearkin_view pairs = view_of(list);
        double dispersion = 0, real_space = 0;
        for (int i = 0; i < pairs.rows; i++)
            for (int64_t k = pairs.first[i]; k < pairs.first[i] + pairs.count[i]; k++) {
                int j = pairs.members[k];
                double r = pairs.distances[k], r6 = pow(SIGMA / r, 6);
                if (i % 3 == 0 && j % 3 == 0) dispersion += 4 * EPSILON * r6 * (r6 - 1);
                real_space += COULOMB * CHARGES[i % 3] * CHARGES[j % 3] *
                              erfc(PUBLISHED[c].alpha * r) / r;
            }
        check_energy("dispersion", dispersion, PUBLISHED[c].dispersion);
        check_energy("real-space", real_space, PUBLISHED[c].real_space);
    }
    nearkin_list_destroy(list);
}

int main(int count, char **arguments) {
    on_cuda = count == 2 && !strcmp(arguments[1], "cuda");
    if (on_cuda) RUN(water_has_nists_energies);
    else RUN_ON_EACH_ENGINE(water_has_nists_energies);
    return finish();
}
