#define _GNU_SOURCE
#include "check.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* Exit codes that nothing but the harness would use. */
enum { PASSED = 71, FAILED, SKIPPED };
enum { PATIENCE_SECONDS = 120 };

static int report = STDOUT_FILENO; /* stays the real output while a test's is captured */
static char current_case[256];
static int failures;

void context(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(current_case, sizeof current_case, format, arguments);
    va_end(arguments);
}

void fail(const char *file, int line, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    dprintf(report, "    %s:%d: %s%s", file, line, current_case, *current_case ? ": " : "");
    vdprintf(report, format, arguments);
    dprintf(report, "\n");
    va_end(arguments);
    _exit(FAILED);
}

void check_equal(const char *file, int line, const char *what, long long got, long long expected) {
    if (got != expected) fail(file, line, "%s is %lld, not %lld", what, got, expected);
}

void check_contains(const char *file, int line, const char *text, const char *part) {
    if (!text || !strcasestr(text, part))
        fail(file, line, "\"%s\" lacks \"%s\"", text ? text : "(null)", part);
}

void skip(const char *reason) {
    const char *ci = getenv("CI");
    dprintf(report, "    %s\n", reason);
    _exit(ci && !strcmp(ci, "true") ? FAILED : SKIPPED);
}

const char *reference_file(const char *name) {
    static char path[4096];
    const char *folder = getenv("NEARKIN_REFERENCE_DATA");
    if (!folder || !*folder) skip("NEARKIN_REFERENCE_DATA is not set");
    snprintf(path, sizeof path, "%s/%s", folder, name);
    return path;
}

static int outcome_in_child(void (*part)(void), FILE *capture, unsigned seconds) {
    pid_t child = fork();
    if (child == 0) {
        if (capture) {
            report = dup(STDOUT_FILENO);
            dup2(fileno(capture), STDOUT_FILENO);
            dup2(fileno(capture), STDERR_FILENO);
        }
        alarm(seconds);
        part();
        fflush(stdout);
        _exit(PASSED);
    }
    int status;
    if (child < 0 || waitpid(child, &status, 0) != child) FAIL("cannot fork");
    if (WIFSIGNALED(status)) dprintf(report, "    killed: %s\n", strsignal(WTERMSIG(status)));
    else if (WEXITSTATUS(status) >= PASSED && WEXITSTATUS(status) <= SKIPPED)
        return WEXITSTATUS(status);
    else dprintf(report, "    exited with status %d\n", WEXITSTATUS(status));
    return FAILED;
}

void in_child(void (*part)(void)) {
    if (outcome_in_child(part, NULL, PATIENCE_SECONDS / 2) != PASSED) FAIL("the child failed");
}

void run(const char *name, void (*test)(void)) {
    FILE *capture = tmpfile();
    if (!capture) FAIL("cannot make a temporary file");
    int outcome = outcome_in_child(test, capture, PATIENCE_SECONDS);
    rewind(capture);
    for (char line[512]; fgets(line, sizeof line, capture); outcome = FAILED)
        dprintf(report, "    printed: %.*s\n", (int)strcspn(line, "\n"), line);
    fclose(capture);
    failures += outcome == FAILED;
    dprintf(report, "test %s ... %s\n", name,
            outcome == PASSED ? "ok" : outcome == SKIPPED ? "ignored" : "FAILED");
}

int finish(void) { return failures ? EXIT_FAILURE : EXIT_SUCCESS; }
