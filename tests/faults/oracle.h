/* Neighbours by a double loop that never calls the library. Results are compared by their prints:
 * hashes that add up over rows, and depend on the order within a row only if it is to be sorted. */
#ifndef ORACLE_H
#define ORACLE_H

#include "world.h"

uint64_t print_of_view(const nearkin_view *view, uint32_t flags);

/* Of a range query, or without queries of a family search. Queries are numbered from 0. */
uint64_t plain_search(World world, const World *queries, const nearkin_search *search);
/* Of the `k` nearest objects to each query, without details. */
uint64_t plain_nearest(World world, World queries, int k);

#endif
