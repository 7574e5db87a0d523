/* The test's own process, as the operating system sees it. Nothing here calls the library. */
#ifndef PROCESS_H
#define PROCESS_H

#include <stddef.h>
#include <sys/resource.h>

/* Sets RLIMIT_AS or RLIMIT_DATA, as `ulimit -v` and `-d` do, to `headroom` above what is in use. */
void cap_memory(int resource, rlim_t headroom);
void lift_cap(int resource);
/* What malloc has handed out and not got back. */
size_t bytes_in_use(void);

int live_threads(void);
/* Fails unless the calling thread is the last, or is about to be. */
void check_threads_end(void);

#endif
