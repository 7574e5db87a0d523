/* The C tests' harness. A test is a function; main is RUN(test) for each, then `return finish()`.
 * Each test runs in a process of its own, so it may change limits, the environment or the
 * floating-point state. It fails if it prints, exits, crashes or hangs: the library never may. */
#ifndef CHECK_H
#define CHECK_H

#include <stdbool.h>

#define LENGTH(array) ((int)(sizeof(array) / sizeof *(array)))

#define FAIL(...) fail(__FILE__, __LINE__, __VA_ARGS__)
#define CHECK(condition) ((condition) ? (void)0 : FAIL("%s", #condition))
#define CHECK_EQ(got, expected) check_equal(__FILE__, __LINE__, #got, got, expected)
#define CHECK_CONTAINS(text, part) check_contains(__FILE__, __LINE__, text, part)
#define RUN(test) run(#test, test)

void run(const char *name, void (*test)(void));
int finish(void);

/* Says which case of a loop is running, should a check fail. */
void context(const char *format, ...) __attribute__((format(printf, 1, 2)));
void fail(const char *file, int line, const char *format, ...)
    __attribute__((noreturn, format(printf, 3, 4)));
void check_equal(const char *file, int line, const char *what, long long got, long long expected);
void check_contains(const char *file, int line, const char *text, const char *part);

/* Ends the test as skipped; with CI=true, as failed. */
void skip(const char *reason) __attribute__((noreturn));
/* The path of a file in NEARKIN_REFERENCE_DATA. Skips the test if that is not set. */
const char *reference_file(const char *name);

/* Runs part of a test in a forked child, and fails unless the child comes to its end. */
void in_child(void (*part)(void));

#endif
