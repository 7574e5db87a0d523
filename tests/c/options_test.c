/* Options and settings of the environment that nearkin_create must refuse or obey. */
#define _POSIX_C_SOURCE 200809L
#include "support.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define REFUSES_OPTION(field, value, shown)                       \
    do {                                                          \
        nearkin_options options = NEARKIN_INIT(nearkin_options);  \
        nearkin_index *index = NULL;                              \
        options.field = value;                                    \
        REFUSED(nearkin_create(&options, &index), #field, shown); \
        CHECK(index == NULL);                                     \
    } while (0)

static void options_out_of_range(void) {
    REFUSES_OPTION(dimension, 4, "4");
    REFUSES_OPTION(dimension, -1, "-1");
    REFUSES_OPTION(engine, 99, "99");
    REFUSES_OPTION(engine, -1, "-1");
    REFUSES_OPTION(threads, -2, "-2");
    REFUSES_OPTION(first_id, -3, "-3");
    REFUSES_OPTION(memory_limit, -4, "-4");
    REFUSES_OPTION(expansion, -0.5, "-0.5");
    REFUSES_OPTION(expansion, NAN, "nan");
}

static void an_engine_that_this_build_lacks(void) {
    nearkin_options options = NEARKIN_INIT(nearkin_options);
    nearkin_index *index = NULL;
    options.engine = NEARKIN_ENGINE_CUDA_OCTREE;
    FAILS(NEARKIN_UNAVAILABLE, nearkin_create(&options, &index), "CUDA");
    CHECK(index == NULL);
}

static const char *const SIMD_NAMES[] = {"portable", "avx2", "avx512"};

static int32_t widest_instruction_set(void) {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl"))
        return NEARKIN_SIMD_AVX512;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return NEARKIN_SIMD_AVX2;
#endif
    return NEARKIN_SIMD_PORTABLE;
}

static void the_widest_instruction_set_is_the_default(void) {
    unsetenv("NEARKIN_SIMD");
    CHECK_EQ(info_of(new_index(1)).simd, widest_instruction_set());
}

static void nearkin_simd_overrides_it(void) {
    nearkin_index *index;
    for (int32_t simd = NEARKIN_SIMD_PORTABLE; simd <= NEARKIN_SIMD_AVX512; simd++) {
        context("%s", SIMD_NAMES[simd]);
        setenv("NEARKIN_SIMD", SIMD_NAMES[simd], 1);
        if (simd > widest_instruction_set()) {
            FAILS(NEARKIN_UNAVAILABLE, nearkin_create(NULL, &index), "NEARKIN_SIMD", SIMD_NAMES[simd]);
            continue;
        }
        index = cube_index(10, 1);
        CHECK_EQ(info_of(index).simd, simd);
        CHECK_EQ(bonds(index, CUBE_HORIZON), BONDS_OF_CUBE_10);
    }
    setenv("NEARKIN_SIMD", "sse9", 1);
    REFUSED(nearkin_create(NULL, &index), "NEARKIN_SIMD", "sse9");
}

static void info_tells_when_a_search_used_the_lattice(void) {
    nearkin_index *index = cube_index(10, 1);
    CHECK_EQ(info_of(index).used_lattice, 0);
    CHECK_EQ(bonds(index, CUBE_HORIZON), BONDS_OF_CUBE_10);
    CHECK_EQ(info_of(index).used_lattice, 1);

    // A periodic cell rules the shortcut out. This one is too long to add a pair.
    const double cell[9] = {1000};
    OK(nearkin_set_box(index, cell, (const int32_t[]){1, 0, 0}));
    CHECK_EQ(bonds(index, CUBE_HORIZON), BONDS_OF_CUBE_10);
    CHECK_EQ(info_of(index).used_lattice, 0);
}

int main(void) {
    RUN(info_tells_when_a_search_used_the_lattice);
    RUN(options_out_of_range);
    RUN(an_engine_that_this_build_lacks);
    RUN(the_widest_instruction_set_is_the_default);
    RUN_ON_EACH_ENGINE(nearkin_simd_overrides_it);
    /* Not a skip, which fails in CI: `scripts/test --platforms` runs AVX-512 on any CPU. */
    for (int32_t simd = widest_instruction_set() + 1; simd < LENGTH(SIMD_NAMES); simd++)
        printf("test the C tests with %s ... ignored, left out: this CPU lacks it\n", SIMD_NAMES[simd]);
    return finish();
}
