/* Objects as a test knows them. */
#ifndef WORLD_H
#define WORLD_H

#include <nearkin.h>
#include <stdbool.h>

typedef struct {
    double x[3], radius, half_widths[3];
    int32_t id;
} Object;

typedef enum {
    LATTICE, /* unit spacing, in open space, with automatic ids */
    LIQUID,  /* periodic, with one dense clump, and ids that have gaps */
    GRAINS   /* rounded boxes of many sizes, in open space */
} Kind;

/* The first objects of a liquid, which crowd around its origin. */
enum { CLUMP = 150 };

typedef struct {
    Kind kind;
    int count;
    Object *objects; /* by ascending id */
    double period;   /* of a cube; 0 for open space */
} World;

/* Memory for the rest of the test, zeroed. */
void *keep(size_t count, size_t size);

uint64_t mix(uint64_t hash, uint64_t value);

/* side^3 objects in a cube of that side. */
World make_world(Kind kind, int side);
/* Those of the objects whose place is a multiple of `step`, or else all the others. */
World every(World world, int step);
World all_but_every(World world, int step);
/* Moves each object whose place is a multiple of `step` by up to `distance` along each axis. */
World shaken(World world, int step, double distance);
/* Last first if they have ids, so that the index must sort them. */
nearkin_objects batch_of(World world, bool with_ids);

#endif
