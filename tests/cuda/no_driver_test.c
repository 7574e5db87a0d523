/* The CUDA build on a login node. This program does not link the driver. */
#include "../c/support.h"

#include <dlfcn.h>

static void the_cuda_engine_says_that_there_is_no_driver(void) {
    nearkin_options options = NEARKIN_INIT(nearkin_options);
    nearkin_index *index = NULL;
    if (dlopen("libcuda.so.1", RTLD_LAZY)) skip("this machine has a CUDA driver");
    options.engine = NEARKIN_ENGINE_CUDA_OCTREE;
    FAILS(NEARKIN_UNAVAILABLE, nearkin_create(&options, &index), "no CUDA driver", "libcuda.so.1");
    CHECK(index == NULL);
}

static void the_other_engines_work(void) {
    nearkin_index *index = cube_index(10, 2);
    CHECK_EQ(bonds(index, CUBE_HORIZON), BONDS_OF_CUBE_10);
    CHECK(info_of(index).engine != NEARKIN_ENGINE_CUDA_OCTREE);
}

int main(void) {
    RUN(the_cuda_engine_says_that_there_is_no_driver);
    RUN_ON_EACH_ENGINE(the_other_engines_work);
    return finish();
}
