/* Gives the mesh reader a file with the given bytes. */
#ifndef FIXTURE_H
#define FIXTURE_H

#include "../check.h"
#include "mesh/mesh.h"

#include <stdio.h>
#include <string.h>

static inline bool read_bytes(const char *bytes, size_t size, mesh *m) {
    char path[64];
    FILE *file = tmpfile();
    CHECK(file && fwrite(bytes, 1, size, file) == size && fflush(file) == 0);
    snprintf(path, sizeof path, "/dev/fd/%d", fileno(file));
    bool read = mesh_read(path, m);
    fclose(file);
    return read;
}

static inline bool read_text(const char *text, mesh *m) {
    context("%s", text);
    return read_bytes(text, strlen(text), m);
}

/* Line 0 stands for any. */
static inline void refuses(const char *text, int line, const char *cause) {
    mesh m;
    char place[32];
    CHECK(!read_text(text, &m));
    CHECK(m.count == 0 && m.xyz == NULL);
    snprintf(place, sizeof place, "line %d: ", line);
    if (line) CHECK_CONTAINS(m.error, place);
    CHECK_CONTAINS(m.error, cause);
}

#endif
