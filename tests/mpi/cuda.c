/* The CUDA engine as each rank's local index. It needs a build with that engine, and a driver. */
#include "harness.h"

static void the_cuda_engine_follows_migration(void) {
    options.engine = NEARKIN_ENGINE_CUDA_OCTREE;
    model m = lattice(6, 0.1);
    make_cube(&m, 0.6);
    nearkin_mpi_index *index = spread(&m, false);
    nearkin_search search = NEARKIN_INIT(nearkin_search);
    search.horizon = 0.2;
    nearkin_objects objects = NEARKIN_INIT(nearkin_objects);
    double(*x)[3] = zeros(m.count, sizeof *x);
    objects.x = x;
    for (int step = 0; step < 4; step++) {
        search.flags = step % 2 ? NEARKIN_HALF : 0;
        CHECK(check_pairs(index, &m, search) > m.count);
        for (int64_t k = 0; k < m.count; k++) m.x[k][step % 3] += 0.1 * uniform();
        nearkin_mpi_view held = held_by(index);
        objects.count = held.owned;
        for (int64_t i = 0; i < held.owned; i++)
            memcpy(x[i], m.x[held.global_ids[i] / ID_STEP], sizeof *x);
        OK(nearkin_mpi_update(index, &objects));
        OK(nearkin_mpi_migrate(index, 0, NULL, 0));
    }
    nearkin_info info = NEARKIN_INIT(nearkin_info);
    OK(nearkin_get_info(held_by(index).local, &info));
    CHECK(info.engine == NEARKIN_ENGINE_CUDA_OCTREE);

    objects.on_device = rank == 0;
    objects.count = held_by(index).owned;
    REFUSED(nearkin_mpi_update(index, &objects), NEARKIN_INVALID_ARGUMENT, "on_device");
    nearkin_mpi_destroy(index);
    free(x);
    free_model(&m);
}

void test_cuda(void) { RUN(the_cuda_engine_follows_migration); }
