/* Reads points from a text file whose first three numeric columns are x, y and z, or whose header
 * says which columns are. Every line is a point, a comment, blank, named in a note, or an error. */
#ifndef MESH_H
#define MESH_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    size_t count;
    double *xyz;      /* x, y and z of each point in turn */
    char notes[4096]; /* what was taken as a title, a header or a count: a line for each */
    char error[512];  /* after a failure: the line and the cause */
} mesh;

/* After a failure the mesh holds no points, and need not be freed. */
bool mesh_read(const char *path, mesh *m);
void mesh_free(mesh *m);

#endif
