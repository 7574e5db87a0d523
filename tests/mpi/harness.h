/* The tests under a real MPI. Every rank knows the whole model, so that it can search it alone too.
 * A failed check ends all ranks; rank 0 reports each test that passes. */
#ifndef HARNESS_H
#define HARNESS_H

#include <nearkin_mpi.h>

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#define CHECK(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, #condition))
#define OK(call) CHECK((call) == NEARKIN_OK)
#define REFUSED(call, status, text) CHECK((call) == (status) && strstr(nearkin_last_error(), text))
#define RUN(test) (test(), report(#test, "ok"))

extern int rank, ranks;
extern nearkin_options options; /* of the indexes that spread makes */

void fail(const char *file, int line, const char *what) __attribute__((noreturn));
void report(const char *test, const char *outcome);
void *zeros(int64_t count, size_t bytes);
int64_t sum_over_ranks(int64_t own);

/* Point k has the global id k * ID_STEP, which passes 32 bits. */
#define ID_STEP 3000000007

typedef struct {
    int64_t count;
    double (*x)[3];
    double cell[9];
    int32_t periodic[3];
    double *radii, *horizons; /* or NULL */
} model;

/* In [0, 1), and the same on all ranks. */
double uniform(void);
model lattice(int side, double spacing);
model plummer(int64_t count);
void make_cube(model *m, double side);
void free_model(model *m);

/* Each rank inserts a run of the points. With `migrates`, the library then divides them. */
nearkin_mpi_index *spread(const model *m, bool migrates);
nearkin_index *serial(const model *m);
nearkin_mpi_view held_by(const nearkin_mpi_index *index);
nearkin_view rows_of(const nearkin_list *list);

/* Checks the pairs and their shifts against one index of the whole model. Returns their number. */
int64_t check_pairs(nearkin_mpi_index *index, const model *m, nearkin_search search);

void test_families(void);
void test_solvers(void);
void test_errors(void);
void test_cuda(void);

#endif
