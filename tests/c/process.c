#define _DEFAULT_SOURCE
#include "process.h"

#include "check.h"

#include <dirent.h>
#include <malloc.h>
#include <stdio.h>
#include <unistd.h>

void cap_memory(int resource, rlim_t headroom) {
    const char *format = resource == RLIMIT_AS ? "VmSize: %lu" : "VmData: %lu";
    unsigned long kib = 0;
    FILE *status = fopen("/proc/self/status", "r");
    CHECK(status);
    for (char line[256]; !kib && fgets(line, sizeof line, status);) sscanf(line, format, &kib);
    CHECK(kib > 0 && fclose(status) == 0);
    struct rlimit limit;
    CHECK(getrlimit(resource, &limit) == 0);
    limit.rlim_cur = 1024 * (rlim_t)kib + headroom;
    CHECK(setrlimit(resource, &limit) == 0);
}

void lift_cap(int resource) {
    struct rlimit limit;
    CHECK(getrlimit(resource, &limit) == 0);
    limit.rlim_cur = limit.rlim_max;
    CHECK(setrlimit(resource, &limit) == 0);
}

size_t bytes_in_use(void) {
    struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}

int live_threads(void) {
    DIR *tasks = opendir("/proc/self/task");
    CHECK(tasks);
    int count = 0;
    for (struct dirent *entry; (entry = readdir(tasks));) count += entry->d_name[0] != '.';
    closedir(tasks);
    return count;
}

void check_threads_end(void) {
    /* The kernel lists a thread for a moment after it has been joined. */
    for (int wait = 0; wait < 2000 && live_threads() > 1; wait++) usleep(1000);
    CHECK_EQ(live_threads(), 1);
}
