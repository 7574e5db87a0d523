# shellcheck shell=bash
# Every call in hard places: failing allocations, caps, small stacks, traps, dlclose, valgrind.

faults=${build:?}/tests/faults
# One archive of the trials and their harness, so that they are compiled once.
trials=${scratch:?}/trials.a

build_trials() {
    local source
    for source in tests/c/{check,process,support}.c tests/faults/{world,oracle,trial,changes,searches,bonds}.c; do
        compile_c "$scratch/trials/$(basename "$source" .c).o" -g -Itests/c -c "$source" || return
    done
    ar rcs "$trials" "$scratch"/trials/*.o
}

# build_with_trials NAME ARGUMENT...
build_with_trials() {
    check "tests/faults/$1.c builds" compile_c "${faults}_$1" -g -pthread -Itests/c \
        "tests/faults/$1.c" "${@:2}" "$trials" -Wl,--as-needed "${shared_library[@]:?}" -ldl
}

# run_with_trials NAME ARGUMENT...: the arguments are for the compiler.
run_with_trials() { build_with_trials "$@" && suite "tests/faults/$1.c" "${faults}_$1"; }

build_plugin() {
    "${cc[@]:?}" -shared -pthread -o "$scratch/plugin.so" \
        -Wl,-u,nearkin_{create,destroy,insert,family_search,list_create,list_view,list_destroy} \
        "$build/libnearkin.a" -ldl -lm
}

run_trapping_host() {
    replace "${faults}_trapping_host" gfortran -std=f2008 -Wall -Wextra -Werror \
        -ffpe-trap=invalid,zero,overflow tests/faults/trapping_host.f90 "$trials" \
        "${shared_library[@]}" -o && "${faults}_trapping_host"
}

if check "the trials build" build_trials; then
    run_with_trials threads_test
    run_with_trials stack_test
    run_with_trials fast_math_test -ffast-math
    if [[ ! ${quick:-} ]]; then
        # It takes as long as all the rest, so it runs beside them.
        sweep=
        if build_with_trials allocation_test tests/faults/allocator.c; then
            { "${faults}_allocation_test" || echo "test its exit status ... FAILED"; } &>"$scratch/sweep" &
            sweep=$!
        fi
        run_with_trials cap_test
        need_debian "calls from OpenMP" libomp-dev links_with -fopenmp &&
            run_with_trials openmp_test -fopenmp
        build_with_trials unloading_test && check "a plugin builds" build_plugin &&
            suite tests/faults/unloading_test.c "${faults}_unloading_test" "$build/libnearkin.so" "$scratch/plugin.so"
        need_debian "a host that traps" gfortran has gfortran &&
            check "every trial, in a gfortran host that traps" run_trapping_host
        need_debian "the trials under valgrind" valgrind has valgrind && build_with_trials tour &&
            check "valgrind finds nothing in any trial" valgrind -q --error-exitcode=9 --leak-check=full \
                --errors-for-leak-kinds=definite,indirect --show-possibly-lost=no "${faults}_tour"
        [[ $sweep ]] && wait "$sweep" && suite tests/faults/allocation_test.c cat "$scratch/sweep"
    fi
fi
