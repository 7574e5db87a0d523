/* Elastic spheres of mixed sizes collide in a periodic box: colliding_spheres [STEPS [FILE]].
 * Spheres that overlap repel by a linear spring. FILE gets the final "x y z radius" of each. */
#include "example.h"

enum { PER_SIDE = 8, COUNT = PER_SIDE * PER_SIDE * PER_SIDE };
static const double SIDE = PER_SIDE, STIFFNESS = 2000, TIME_STEP = 2e-4;

typedef struct {
    double position[3], radius, mass, velocity[3], force[3];
} sphere;

static sphere spheres[COUNT];

/* On a lattice, none touching: one in eight is large, and the others down to a tenth its size. */
static void place_spheres(void) {
    for (int i = 0; i < COUNT; i++) {
        sphere *s = &spheres[i];
        const int site[3] = {i % PER_SIDE, i / PER_SIDE % PER_SIDE, i / PER_SIDE / PER_SIDE};
        int large = site[0] % 2 + site[1] % 2 + site[2] % 2 == 0;
        s->radius = large ? 0.7 : 0.07 + 0.22 * uniform();
        s->mass = 100 * pow(s->radius, 3);
        for (int axis = 0; axis < 3; axis++) {
            s->position[axis] = site[axis];
            s->velocity[axis] = 6 * (uniform() - 0.5) / sqrt(s->mass);
        }
    }
}

/* Sets the forces, and returns the energy in the springs. */
static double push_apart(const nearkin_view *contacts) {
    double energy = 0;
    for (int i = 0; i < COUNT; i++)
        for (int axis = 0; axis < 3; axis++) spheres[i].force[axis] = 0;
    for (int i = 0; i < COUNT; i++)
        for (int64_t k = contacts->first[i]; k < contacts->first[i] + contacts->count[i]; k++) {
            sphere *a = &spheres[i], *b = &spheres[contacts->members[k]];
            double distance = contacts->distances[k], overlap = a->radius + b->radius - distance;
            energy += 0.5 * STIFFNESS * overlap * overlap;
            for (int axis = 0; axis < 3; axis++) {
                double force = STIFFNESS * overlap * contacts->vectors[3 * k + axis] / distance;
                a->force[axis] -= force;
                b->force[axis] += force;
            }
        }
    return energy;
}

/* Half a step of acceleration, then movement for the given time. Returns the kinetic energy. */
static double advance(double time) {
    double energy = 0;
    for (sphere *s = spheres; s < spheres + COUNT; s++)
        for (int axis = 0; axis < 3; axis++) {
            s->velocity[axis] += 0.5 * TIME_STEP * s->force[axis] / s->mass;
            s->position[axis] += time * s->velocity[axis];
            energy += 0.5 * s->mass * s->velocity[axis] * s->velocity[axis];
        }
    return energy;
}

static void save(const char *path) {
    FILE *file = fopen(path, "w");
    for (const sphere *s = spheres; file && s < spheres + COUNT; s++)
        fprintf(file, "%.17g %.17g %.17g %.17g\n", s->position[0], s->position[1], s->position[2],
                s->radius);
    if (!file || fclose(file)) die(path, "cannot be written");
}

int main(int argc, char **argv) {
    if (argc > 3) die("usage", "colliding_spheres [STEPS [FILE]]");
    double steps = argc > 1 ? number_argument("STEPS", argv[1]) : 3000;
    place_spheres();

    nearkin_index *index;
    nearkin_list *list;
    check(nearkin_create(NULL, &index));
    check(nearkin_list_create(&list));
    const double cell[9] = {SIDE, 0, 0, 0, SIDE, 0, 0, 0, SIDE};
    const int32_t periodic[3] = {1, 1, 1};
    check(nearkin_set_box(index, cell, periodic));

    /* The strides let the library read the array of structs as it is. */
    nearkin_objects objects = NEARKIN_INIT(nearkin_objects);
    objects.count = COUNT;
    objects.x = spheres[0].position;
    objects.radii = &spheres[0].radius;
    objects.stride = objects.radii_stride = sizeof(sphere);
    check(nearkin_insert(index, &objects));

    /* The default horizon of zero finds the spheres that touch. */
    nearkin_search search = NEARKIN_INIT(nearkin_search);
    search.flags = NEARKIN_HALF | NEARKIN_DISTANCES | NEARKIN_VECTORS;
    nearkin_view contacts = NEARKIN_INIT(nearkin_view);

    double energy = advance(0);
    printf("spheres: %d\nside: %g\ninitial energy: %.9g\n", COUNT, SIDE, energy);
    for (int64_t step = 0; (double)step < steps; step++) {
        advance(TIME_STEP);
        check(nearkin_update(index, &objects));
        check(nearkin_family_search(index, &search, list));
        check(nearkin_list_view(list, &contacts));
        energy = push_apart(&contacts);
        energy += advance(0);
    }
    printf("final energy: %.9g\ncontacts: %lld\n", energy, (long long)contacts.entries);
    if (argc > 2) save(argv[2]);

    nearkin_list_destroy(list);
    nearkin_destroy(index);
    return 0;
}
