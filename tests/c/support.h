/* What the tests of the C interface share. */
#ifndef SUPPORT_H
#define SUPPORT_H

#include "check.h"

#include <nearkin.h>

#define OK(call) check_status(__FILE__, __LINE__, #call, call, NEARKIN_OK, (const char *[]){NULL})
/* The call fails with that status, and its message holds each of the words. */
#define FAILS(status, call, ...) \
    check_status(__FILE__, __LINE__, #call, call, status, (const char *[]){__VA_ARGS__, NULL})
#define REFUSED(call, ...) FAILS(NEARKIN_INVALID_ARGUMENT, call, __VA_ARGS__)
#define RUN_ON_EACH_ENGINE(test) run_on_each_engine(#test, test)

/* Bonds of a unit cube: each offset d within the horizon gives the product of side - |d|. */
enum { BONDS_OF_CUBE_10 = 84288, BONDS_OF_CUBE_30 = 2929168 };
#define CUBE_HORIZON 3.015

void check_status(const char *file, int line, const char *call, nearkin_status got,
                  nearkin_status expected, const char **words);
void run_on_each_engine(const char *name, void (*test)(void));

/* The options of an index with the engine under test; otherwise AUTO. */
nearkin_options options_with(int32_t threads);
nearkin_index *new_index(int32_t threads);
nearkin_list *new_list(void);

nearkin_objects points(int64_t count, const void *interleaved);
/* Unit spacing. The coordinates live until the test ends. */
nearkin_objects cube(int side);
nearkin_index *cube_index(int side, int32_t threads);
nearkin_search within(double horizon, uint32_t flags);

nearkin_view view_of(const nearkin_list *list);
nearkin_info info_of(nearkin_index *index);
int64_t count_of(const nearkin_index *index);
/* The entries of a full list. */
int64_t bonds(nearkin_index *index, double horizon);
/* Depends on the rows' ids and on their members, in order. */
uint64_t digest(const nearkin_list *list);

#endif
