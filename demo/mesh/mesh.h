/* Reads points from plain columns in one to three dimensions, or from XYZ or extended XYZ. Every
 * line is a point, a comment, blank, named in a note, or an error. docs/examples.md has the rules. */
#ifndef MESH_H
#define MESH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    size_t count;
    int dimension;
    double *xyz;         /* three numbers for each point, of which those past the dimension are 0 */
    double cell[9];      /* one lattice vector after another; only in three dimensions */
    int32_t periodic[3]; /* all 0 in open space */
    char notes[4096];    /* what was taken as a title, a count or a coordinate: a line for each */
    char error[512];     /* after a failure: the line and the cause */
} mesh;

/* After a failure the mesh holds no points, and need not be freed. */
bool mesh_read(const char *path, mesh *m);
void mesh_free(mesh *m);

#endif
