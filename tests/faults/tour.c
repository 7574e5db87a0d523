/* Every trial in one process, for valgrind, which also sees inside the library. */
#include "trial.h"

int main(void) {
    run_every_trial(TINY, 1, NULL);
    /* A lattice with enough rows to be searched by its offsets, on several threads. */
    Stage stage = stage_trial(SEARCHES + 1, MEDIUM);
    cast(&stage, NEARKIN_ENGINE_AUTO, 3);
    begin(&stage);
    OK(stage.trial->call(&stage));
    conclude(&stage, NEARKIN_OK);
    return 0;
}
