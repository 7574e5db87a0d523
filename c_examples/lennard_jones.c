/* The Lennard-Jones energy of a periodic configuration, summed over a half list:
 * lennard_jones [FILE CUTOFF]. With no arguments the configuration is an fcc crystal.
 *
 * FILE is laid out as NIST's reference configurations are: the number of atoms; then
 * "LABEL Lx Ly Lz", with "xy xz yz" after it for a triclinic cell; then "LABEL x y z" for each. */
#include "example.h"

typedef struct {
    double cell[3][3]; /* one lattice vector after another */
    int count;
    double (*positions)[3];
} configuration;

static void report_energy(const configuration *c, double cutoff) {
    nearkin_index *index;
    nearkin_list *list;
    check(nearkin_create(NULL, &index));
    check(nearkin_list_create(&list));

    const int32_t periodic[3] = {1, 1, 1};
    check(nearkin_set_box(index, c->cell[0], periodic));
    nearkin_objects atoms = NEARKIN_INIT(nearkin_objects);
    atoms.count = c->count;
    atoms.x = c->positions; /* they need not lie inside the cell */
    check(nearkin_insert(index, &atoms));

    nearkin_search search = NEARKIN_INIT(nearkin_search);
    search.horizon = cutoff;
    search.flags = NEARKIN_HALF | NEARKIN_DISTANCES;
    check(nearkin_family_search(index, &search, list));

    nearkin_view pairs = NEARKIN_INIT(nearkin_view);
    check(nearkin_list_view(list, &pairs));
    double energy = 0;
    for (int64_t i = 0; i < pairs.rows; i++)
        for (int64_t k = pairs.first[i]; k < pairs.first[i] + pairs.count[i]; k++) {
            double r6 = pow(pairs.distances[k], -6);
            energy += 4 * r6 * (r6 - 1);
        }
    printf("atoms: %d\npairs: %lld\nenergy: %.15g\n", c->count, (long long)pairs.entries, energy);

    nearkin_list_destroy(list);
    nearkin_destroy(index);
}

/* Reads the next line as a label and up to six numbers. Returns how many, or else -1. */
static int read_numbers(FILE *file, double numbers[6]) {
    char line[1024], *at = line, extra;
    int count = 0, used = 0;
    if (!fgets(line, sizeof line, file) || sscanf(line, "%*s%n", &used) == EOF) return -1;
    for (at += used; count < 6 && sscanf(at, "%lf%n", &numbers[count], &used) == 1; at += used)
        count++;
    return sscanf(at, " %c", &extra) == 1 ? -1 : count;
}

static void bad_line(const char *path, int line, const char *expected) {
    fprintf(stderr, "%s: line %d: expected %s\n", path, line, expected);
    exit(EXIT_FAILURE);
}

static configuration read_configuration(const char *path) {
    FILE *file = fopen(path, "r");
    if (!file) die(path, "cannot be opened");
    char line[1024], extra;
    int count = 0;
    if (!fgets(line, sizeof line, file) || sscanf(line, "%9d %c", &count, &extra) != 1 || count < 1)
        bad_line(path, 1, "the number of atoms");
    double n[6] = {0};
    int found = read_numbers(file, n);
    if (found != 3 && found != 6) bad_line(path, 2, "a label, Lx Ly Lz, and perhaps xy xz yz");

    configuration c = {{{n[0], 0, 0}, {n[3], n[1], 0}, {n[4], n[5], n[2]}}, count, NULL};
    c.positions = calloc((size_t)count, sizeof *c.positions);
    if (!c.positions) die(path, "out of memory");
    for (int i = 0; i < count; i++) {
        if (read_numbers(file, n) != 3) bad_line(path, i + 3, "a label and x y z");
        for (int axis = 0; axis < 3; axis++) c.positions[i][axis] = n[axis];
    }
    if (fscanf(file, " %c", &extra) == 1) bad_line(path, count + 3, "the end of the file");
    fclose(file);
    return c;
}

int main(int argc, char **argv) {
    if (argc == 1) {
        /* One atom in a primitive cell: all its neighbours are its own images. */
        double atom[1][3] = {{0, 0, 0}}, a = 1.1 / sqrt(2);
        configuration crystal = {{{0, a, a}, {a, 0, a}, {a, a, 0}}, 1, atom};
        report_energy(&crystal, 2.3);
    } else if (argc == 3) {
        configuration c = read_configuration(argv[1]);
        report_energy(&c, number_argument("CUTOFF", argv[2]));
        free(c.positions);
    } else {
        die("usage", "lennard_jones [FILE CUTOFF]");
    }
    return 0;
}
