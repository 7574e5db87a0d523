/* A program that passes every struct. It is compiled against the headers that resize.py makes, whose
 * structs are shorter than the library's, as long, and longer. */
#define _DEFAULT_SOURCE
#include "check.h"

#include <math.h>
#include <nearkin.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define OK(call) CHECK_EQ(call, NEARKIN_OK)

/* Three points in a row, in two dimensions. Each has the next within the horizon. */
static const double XY[3][2] = {{0, 0}, {1, 0}, {2, 0}};
#define HORIZON 1.25
enum { POINTS = 3, BONDS = 4 };

static const nearkin_options PLANE = {.size = sizeof PLANE, .dimension = 2};
static const nearkin_objects ROW = {.size = sizeof ROW, .count = POINTS, .x = XY};
static const nearkin_search NEXT = {.size = sizeof NEXT, .horizon = HORIZON};
static nearkin_index *body;
static nearkin_list *families;

static void search_the_row(void) {
    OK(nearkin_create(&PLANE, &body));
    OK(nearkin_insert(body, &ROW));
    OK(nearkin_list_create(&families));
    OK(nearkin_family_search(body, &NEXT, families));
}

static nearkin_view view_of_families(void) {
    nearkin_view view = NEARKIN_INIT(nearkin_view);
    OK(nearkin_list_view(families, &view));
    return view;
}

static int64_t bonds_in(nearkin_index *index) {
    OK(nearkin_family_search(index, &NEXT, families));
    return view_of_families().entries;
}

/* Each pass_ function fills its struct in and makes a call. If that succeeds, it checks the answer. */

static nearkin_status pass_options(nearkin_options *options) {
    nearkin_index *index;
    options->dimension = 2;
    nearkin_status status = nearkin_create(options, &index);
    CHECK(status || (nearkin_insert(index, &ROW) == NEARKIN_OK && bonds_in(index) == BONDS));
    return status;
}

static nearkin_status pass_objects(nearkin_objects *objects) {
    static const double apart[3][2] = {{0, 0}, {1, 0}, {9, 0}};
    objects->count = POINTS;
    objects->x = apart;
    nearkin_status status = nearkin_update(body, objects);
    CHECK_EQ(bonds_in(body), status ? BONDS : 2);
    return status;
}

static nearkin_status pass_search(nearkin_search *search) {
    search->horizon = 2.5;
    nearkin_status status = nearkin_family_search(body, search, families);
    CHECK(status || view_of_families().entries == 6);
    return status;
}

static nearkin_status pass_view(nearkin_view *view) {
    nearkin_status status = nearkin_list_view(families, view);
    CHECK(status || (view->rows == POINTS && view->entries == BONDS));
    return status;
}

static nearkin_status pass_arrays(nearkin_arrays *arrays) {
    int32_t count[POINTS] = {0};
    arrays->count = count;
    arrays->count_capacity = POINTS;
    nearkin_status status = nearkin_list_export(families, NULL, NULL, arrays);
    CHECK(status || (count[0] == 1 && count[1] == 2 && count[2] == 1));
    return status;
}

static nearkin_status pass_info(nearkin_info *info) {
    nearkin_status status = nearkin_get_info(body, info);
    CHECK(status || info->bytes >= (int64_t)sizeof XY);
    return status;
}

/* Room for the members, with any gaps between rows. */
enum { ROOM = 4096 };

static nearkin_status pass_partial(nearkin_partial *partial) {
    double fractions[ROOM] = {0}, sum = 0;
    partial->spacing = 1;
    nearkin_status status = nearkin_partial_volumes(body, families, partial, ROOM, fractions);
    for (int k = 0; k < ROOM; k++) sum += fractions[k];
    CHECK(status || sum == BONDS * (HORIZON + 0.5 - 1));
    return status;
}

static nearkin_status pass_surface(nearkin_surface *surface) {
    double weights[POINTS];
    surface->volume = 1;
    nearkin_status status = nearkin_surface_weights(body, families, surface, POINTS, weights);
    CHECK(status || fabs(weights[1] - 2 / (M_PI * HORIZON * HORIZON)) < 1e-12);
    return status;
}

static nearkin_status pass_cracks(nearkin_cracks *cracks) {
    static const double between_the_first_two[4] = {0.5, -1, 0.5, 1};
    int64_t cut;
    cracks->segments = between_the_first_two;
    cracks->segment_count = 1;
    nearkin_status status = nearkin_remove_bonds(body, families, cracks, &cut);
    CHECK(status || cut == 2);
    return status;
}

static nearkin_status pass_mesh_report(nearkin_mesh_report *report) {
    nearkin_status status = nearkin_check_mesh(body, &NEXT, 0, report);
    CHECK(status || (report->points == POINTS && report->bonds == BONDS));
    return status;
}

/* A single rank has nothing to reduce, gathers its own values, and sends no message. */
static int32_t reduce(int32_t sum, int32_t count, int64_t *values, void *unused) {
    (void)sum, (void)count, (void)values, (void)unused;
    return 0;
}

static int32_t gather(int32_t each, int32_t count, const int64_t *from, int64_t *into, void *unused) {
    (void)each, (void)unused;
    memcpy(into, from, (size_t)count * sizeof *from);
    return 0;
}

static int32_t start(int32_t send, int32_t rank, int32_t bytes, void *data, int64_t *request,
                     void *unused) {
    (void)send, (void)rank, (void)bytes, (void)data, (void)request, (void)unused;
    return 1;
}

static int32_t await(int64_t *request, void *unused) {
    (void)request, (void)unused;
    return 1;
}

static nearkin_mpi_index *across;

static nearkin_status pass_transport(nearkin_transport *transport) {
    transport->reduce = reduce, transport->gather = gather;
    transport->start = start, transport->wait = await;
    transport->ranks = 1;
    nearkin_status status = nearkin_mpi_connect(transport, &PLANE, &across);
    if (status) return status;
    OK(nearkin_mpi_insert(across, &ROW, NULL));
    OK(nearkin_mpi_family_search(across, &NEXT, families));
    CHECK_EQ(view_of_families().entries, BONDS);
    return status;
}

static nearkin_status pass_mpi_view(nearkin_mpi_view *view) {
    nearkin_transport transport = NEARKIN_INIT(nearkin_transport);
    OK(pass_transport(&transport));
    nearkin_status status = nearkin_mpi_get_view(across, view);
    CHECK(status || view->owned == POINTS);
    return status;
}

/* Zeros but for `size`, with memory right behind them that kills whoever touches it. */
static void *fenced(size_t bytes, size_t size) {
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    char *pages = mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    CHECK(pages != MAP_FAILED && mprotect(pages + page, page, PROT_NONE) == 0);
    search_the_row();
    return memcpy(pages + page - bytes, &size, sizeof size);
}

static void every_struct_works_within_its_size(void) {
#define X(name)                                                                                    \
    context(#name);                                                                                \
    nearkin_##name *name = fenced(sizeof *name, sizeof *name);                                     \
    OK(pass_##name(name));                                                                         \
    CHECK(name->size == sizeof *name);
    EACH_STRUCT(X)
#undef X
}

/* Never set, that of a pointer, and rubbish. */
static void a_wrong_size_is_refused(void) {
    const size_t sizes[] = {0, sizeof(void *), (size_t)0xA5A5A5A5A5A5A5A5u};
#define X(name)                                                                                    \
    context(#name ", size %zu", sizes[k]);                                                         \
    CHECK_EQ(pass_##name(fenced(sizeof(nearkin_##name), sizes[k])), NEARKIN_INVALID_ARGUMENT);     \
    CHECK_CONTAINS(nearkin_last_error(), "sizeof(nearkin_" #name ")");
    for (int k = 0; k < LENGTH(sizes); k++) { EACH_STRUCT(X) }
#undef X
}

#ifdef STRUCTS_ARE_LONGER
static void check_unknown_field(const char *name, nearkin_status status, const int64_t *field) {
    if (strstr(" view info mesh_report mpi_view ", name)) {
        CHECK(status == NEARKIN_OK && *field == 0);
    } else {
        CHECK_EQ(status, NEARKIN_INVALID_ARGUMENT);
        CHECK_CONTAINS(nearkin_last_error(), "unknown to this version");
    }
}

static void an_unknown_field_is_refused_in_an_input_and_cleared_in_an_output(void) {
#define X(name)                                                                                    \
    context(#name);                                                                                \
    nearkin_##name *name = fenced(sizeof *name, sizeof *name);                                     \
    name->later_number = 1;                                                                        \
    check_unknown_field(" " #name " ", pass_##name(name), &name->later_number);
    EACH_STRUCT(X)
#undef X
}
#endif

int main(void) {
    RUN(every_struct_works_within_its_size);
    RUN(a_wrong_size_is_refused);
#ifdef STRUCTS_ARE_LONGER
    RUN(an_unknown_field_is_refused_in_an_input_and_cleared_in_an_output);
#endif
    return finish();
}
