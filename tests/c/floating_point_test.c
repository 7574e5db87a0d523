/* Hosts change the floating-point environment: gfortran -ffpe-trap traps exceptions, and
 * -ffast-math and Intel's compilers flush denormals. The answers stay, and so does the setting. */
#define _GNU_SOURCE
#include "support.h"

#include <fenv.h>
#include <math.h>
#include <string.h>

#if defined(__x86_64__)
#include <xmmintrin.h>
static const uint64_t FLUSH = 0x8040; /* flush to zero, and denormals are zero */
static uint64_t control(void) { return _mm_getcsr() & ~0x3Fu; }
static void set_control(uint64_t bits) { _mm_setcsr((unsigned)bits); }
#elif defined(__aarch64__)
static const uint64_t FLUSH = 1 << 24;
static uint64_t control(void) {
    uint64_t bits;
    __asm__ volatile("mrs %0, fpcr" : "=r"(bits));
    return bits;
}
static void set_control(uint64_t bits) { __asm__ volatile("msr fpcr, %0" : : "r"(bits)); }
#else
static const uint64_t FLUSH = 0;
static uint64_t control(void) { return 0; }
static void set_control(uint64_t bits) { (void)bits; }
#endif

static const int SERIOUS = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW;

static int64_t bonds_of(nearkin_objects objects, double horizon) {
    nearkin_index *index = new_index(2);
    OK(nearkin_insert(index, &objects));
    int64_t found = bonds(index, horizon);
    nearkin_destroy(index);
    return found;
}

/* Inputs that tempt an engine to divide by zero, overflow f32 or compare with NaN. */
static void search_awkward_inputs(void) {
    CHECK_EQ(bonds_of(points(0, NULL), 1), 0);
    CHECK_EQ(bonds_of(points(2, (const double[6]){0}), 0), 2);
    CHECK_EQ(bonds_of(points(3, (const double[9]){0, 0, 0, 0.5, 0, 0, 1e140, 0, -1e140}), 1), 2);
    CHECK_EQ(bonds_of(cube(30), CUBE_HORIZON), BONDS_OF_CUBE_30);

    nearkin_index *index = cube_index(1, 1);
    const int32_t periodic[3] = {1, 1, 1};
    OK(nearkin_set_box(index, (const double[9]){1, 0, 0, 0, 1, 0, 0, 0, 1}, periodic));
    CHECK_EQ(bonds(index, 1.5), 18);
    nearkin_objects far = points(1, (const double[3]){1e6, 0.5, 0.5});
    nearkin_list *list = new_list();
    OK(nearkin_query_nearest(index, &far, 5, NULL, list));
    CHECK_EQ(view_of(list).entries, 1);

    nearkin_objects spoilt = points(1, (const double[3]){NAN, 0, 0});
    nearkin_search search = within(NAN, 0);
    REFUSED(nearkin_set_box(index, (const double[9]){0}, periodic), "singular");
    REFUSED(nearkin_insert(index, &spoilt), "nan");
    REFUSED(nearkin_family_search(index, &search, list), "nan");
}

static void a_host_that_traps_exceptions(void) {
    feenableexcept(SERIOUS); /* many ARM cores cannot trap, and then this changes nothing */
    uint64_t before = control();
    search_awkward_inputs();
    CHECK(control() == before);
}

/* gfortran reports the flags that are raised when a program stops. */
static void the_hosts_flags_stay_as_they_were(void) {
    feclearexcept(FE_ALL_EXCEPT);
    search_awkward_inputs();
    CHECK_EQ(fetestexcept(SERIOUS | FE_UNDERFLOW), 0);
    volatile double zero = 0, infinity = 1 / zero;
    CHECK(isinf(infinity));
    search_awkward_inputs();
    CHECK_EQ(fetestexcept(SERIOUS), FE_DIVBYZERO);
}

static void a_host_that_flushes_denormals(void) {
    set_control(control() | FLUSH);
    uint64_t before = control();
    /* The square of this distance is denormal, and so are the f32 coordinates below. */
    CHECK_EQ(bonds_of(points(2, (const double[6]){1e-160}), 0), 0);
    nearkin_objects narrow = points(2, (const float[6]){1e-40f});
    narrow.precision = NEARKIN_F32;
    CHECK_EQ(bonds_of(narrow, 1e-41), 0);
    CHECK_EQ(bonds_of(narrow, 1e-39), 2);
    search_awkward_inputs();
    CHECK(control() == before);
}

/* Whole shells of this lattice tie with the horizon, and rounding decides each pair. */
enum { SIDE = 24, COUNT = SIDE * SIDE * SIDE };
static double xyz[COUNT][3];
static int64_t expected;

static void count_bonds_with_ties(void) {
    for (int i = 0; i < COUNT; i++) {
        for (int a = 0, rest = i; a < 3; a++, rest /= SIDE) xyz[i][a] = rest % SIDE * 0.1;
        for (int j = i - 1; j >= 0 && xyz[i][2] - xyz[j][2] < 0.35; j--) {
            double x = xyz[j][0] - xyz[i][0], y = xyz[j][1] - xyz[i][1], z = xyz[j][2] - xyz[i][2];
            expected += x * x + y * y + z * z <= 0.3 * 0.3 ? 2 : 0;
        }
    }
}

static void a_host_that_rounds_another_way(void) {
    const int modes[] = {FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};
    for (int m = 0; m < LENGTH(modes); m++) {
        CHECK(fesetround(modes[m]) == 0);
        uint64_t before = control();
        CHECK_EQ(bonds_of(points(COUNT, xyz), 0.3), expected);
        CHECK(control() == before);
    }
}

static uint64_t hosts_control;
static int callbacks;

/* As a solver's callback might, it raises a flag, which must still be there after the call. */
static int32_t called_back(void) {
    CHECK(control() == hosts_control);
    volatile double three = 3, third = 1 / three;
    callbacks += third > 0;
    return 0;
}

static void check_called_back(void) {
    CHECK(callbacks > 0 && control() == hosts_control);
    CHECK_EQ(fetestexcept(FE_ALL_EXCEPT), FE_INEXACT);
    callbacks = 0;
    feclearexcept(FE_ALL_EXCEPT);
}

static int32_t take_rows(const nearkin_view *rows, void *index) {
    CHECK(rows->rows > 0 && bonds(index, 1) == 600); /* a call within a call */
    return called_back();
}

static int32_t allocate(nearkin_arrays *arrays, void *context) {
    CHECK(arrays && !context);
    return called_back();
}

/* The transport of a single rank. */
static int32_t reduce(int32_t sum, int32_t count, int64_t *values, void *context) {
    (void)context, (void)sum, (void)count, (void)values;
    return called_back();
}

static int32_t gather(int32_t each, int32_t count, const int64_t *from, int64_t *into,
                      void *context) {
    (void)context, (void)each;
    memcpy(into, from, (size_t)count * sizeof *into);
    return called_back();
}

static int32_t start(int32_t send, int32_t rank, int32_t bytes, void *data,
                     int64_t *request, void *context) {
    (void)context, (void)send, (void)rank, (void)bytes, (void)data, (void)request;
    return called_back();
}

static int32_t finish_message(int64_t *request, void *context) {
    (void)context, (void)request;
    return called_back();
}

static void release(void *context) {
    (void)context;
    called_back();
}

static void callbacks_run_in_the_hosts_mode(void) {
    nearkin_objects objects = cube(5);
    nearkin_index *index = cube_index(5, 1);
    nearkin_search search = within(1, 0);
    feenableexcept(SERIOUS);
    set_control(control() | FLUSH);
    hosts_control = control();
    feclearexcept(FE_ALL_EXCEPT);

    OK(nearkin_family_stream(index, &search, 100, take_rows, index));
    check_called_back();
    nearkin_arrays arrays = NEARKIN_INIT(nearkin_arrays);
    OK(nearkin_find_families(&objects, &search, NULL, NULL, NULL, allocate, NULL, &arrays));
    check_called_back();

    nearkin_transport transport = {.size = sizeof transport, .reduce = reduce, .gather = gather,
                                   .start = start, .wait = finish_message, .release = release,
                                   .ranks = 1};
    nearkin_mpi_index *rank;
    OK(nearkin_mpi_connect(&transport, NULL, &rank));
    check_called_back();
    nearkin_mpi_destroy(rank);
    check_called_back();
}

int main(void) {
    RUN_ON_EACH_ENGINE(a_host_that_traps_exceptions);
    RUN_ON_EACH_ENGINE(the_hosts_flags_stay_as_they_were);
    RUN_ON_EACH_ENGINE(a_host_that_flushes_denormals);
    count_bonds_with_ties();
    RUN_ON_EACH_ENGINE(a_host_that_rounds_another_way);
    RUN(callbacks_run_in_the_hosts_mode);
    return finish();
}
