#define _GNU_SOURCE
#include "allocator.h"

#include <errno.h>
#include <malloc.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t);
void *__libc_memalign(size_t, size_t), __libc_free(void *);

static size_t least;
static long left, live;
static bool is_armed, is_for_good;

void heed_blocks_from(size_t bytes) { least = bytes; }

void refuse_after(long grants, bool for_good) {
    __atomic_store_n(&left, grants, __ATOMIC_SEQ_CST);
    is_for_good = for_good;
    __atomic_store_n(&is_armed, true, __ATOMIC_SEQ_CST);
}

bool relent(void) {
    __atomic_store_n(&is_armed, false, __ATOMIC_SEQ_CST);
    return __atomic_load_n(&left, __ATOMIC_SEQ_CST) < 0;
}

long live_blocks(void) { return __atomic_load_n(&live, __ATOMIC_SEQ_CST); }

static bool refuses(size_t bytes) {
    if (!__atomic_load_n(&is_armed, __ATOMIC_SEQ_CST) || bytes < least) return false;
    long turn = __atomic_fetch_sub(&left, 1, __ATOMIC_SEQ_CST);
    if (turn > 0 || (turn < 0 && !is_for_good)) return false;
    errno = ENOMEM;
    return true;
}

static void *counted(void *block, long change) {
    if (block && malloc_usable_size(block) >= least)
        __atomic_fetch_add(&live, change, __ATOMIC_SEQ_CST);
    return block;
}

void *malloc(size_t bytes) { return refuses(bytes) ? NULL : counted(__libc_malloc(bytes), 1); }

void *calloc(size_t count, size_t size) {
    return refuses(count * size) ? NULL : counted(__libc_calloc(count, size), 1);
}

void *realloc(void *block, size_t bytes) {
    return refuses(bytes) ? NULL : counted(__libc_realloc(counted(block, -1), bytes), 1);
}

int posix_memalign(void **block, size_t alignment, size_t bytes) {
    *block = refuses(bytes) ? NULL : counted(__libc_memalign(alignment, bytes), 1);
    return *block ? 0 : ENOMEM;
}

void free(void *block) { __libc_free(counted(block, -1)); }

void *mmap(void *address, size_t bytes, int protection, int flags, int file, off_t offset) {
    if (refuses(bytes)) return MAP_FAILED;
    return (void *)syscall(SYS_mmap, address, bytes, (long)protection, (long)flags, (long)file,
                           offset);
}
