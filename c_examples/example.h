/* What the examples share: they end at the first error, and need a few random numbers. */
#ifndef EXAMPLE_H
#define EXAMPLE_H

#include <nearkin.h>

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static inline void die(const char *what, const char *why) {
    fprintf(stderr, "%s: %s\n", what, why);
    exit(EXIT_FAILURE);
}

/* Every nearkin call that can fail returns a status, and leaves a message for this thread. */
static inline void check(nearkin_status status) {
    if (status != NEARKIN_OK) die("nearkin", nearkin_last_error());
}

static inline double number_argument(const char *name, const char *text) {
    char plain[64], *end;
    int length = snprintf(plain, sizeof plain, "%s", text);
    for (char *c = plain; *c; c++)
        if (*c == 'd' || *c == 'D') *c = 'e'; /* Fortran's 1.0D-3 */
    double value = strtod(plain, &end);
    if (length == 0 || end != plain + length || !isfinite(value) || value < 0) {
        fprintf(stderr, "%s is \"%s\": expected a number, zero or more, such as 0.5\n", name, text);
        exit(EXIT_FAILURE);
    }
    return value;
}

/* In [0, 1), and the same on every machine. */
static inline double uniform(void) {
    static uint64_t state = 1;
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (double)(state >> 11) / 9007199254740992.0;
}

#endif
