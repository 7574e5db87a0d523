/* Stands in for the C library's allocator and for mmap, in the program that links it. */
#ifndef ALLOCATOR_H
#define ALLOCATOR_H

#include <stdbool.h>
#include <stddef.h>

/* Blocks below this size are neither refused nor counted. */
void heed_blocks_from(size_t bytes);
/* Grants that many more requests, on any thread, and refuses the next one or all that follow. */
void refuse_after(long grants, bool for_good);
/* Grants all again, and says whether any was refused. */
bool relent(void);
long live_blocks(void);

#endif
