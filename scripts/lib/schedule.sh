# shellcheck shell=bash
# Runs stages side by side, and shows their output in order. It needs tally.sh, and in $run a
# temporary folder, where each stage leaves NAME.log, NAME.tally, NAME.time and at last NAME.done.

stage_name() { basename "${1##*/[0-9][0-9]-}" .sh; }
is_library() { [[ $1 == */00-* ]]; }
needs_library() { [[ ${1##*/} != 0* ]]; }

source_stage() (
    mkdir "$scratch"
    # shellcheck source=/dev/null
    source "$1"
    save_tally "$scratch.tally"
    none_failed
)

# run_stage FILE: fails if a test did.
run_stage() {
    local scratch TIMEFORMAT='%0R %0U %0S' status
    scratch=${run:?}/$(stage_name "$1")
    { time source_stage "$1" &>"$scratch.log"; } 2>"$scratch.time"
    status=$?
    touch "$scratch.done"
    return $status
}

# in_background COMMAND...: as `&`, but Ctrl-C ends it, and sudo may ask for a password.
in_background() { (trap - INT QUIT && "$@") <&0 & }

# start_stages JOBS FILE...: in order, and so many at a time.
start_stages() {
    local stage library=
    for stage in "${@:2}"; do
        if [[ $library ]] && needs_library "$stage"; then
            wait "$library" || break
            library=
        fi
        while (($(jobs -pr | wc -l) >= $1)); do sleep 0.5; done
        in_background run_stage "$stage"
        if is_library "$stage"; then library=$!; fi
    done
    wait
}

# follow NAME PID: prints the stage's log as it grows. Fails if PID ends without having run it.
follow() {
    touch "$run/$1.log"
    {
        while [[ ! -e $run/$1.done ]] && kill -0 "$2" 2>/dev/null; do cat && sleep 0.5; done
        cat
    } <"$run/$1.log"
    [[ -e $run/$1.done ]]
}

# run_stages JOBS FILE...: adds their outcomes to the tally, and prints their times.
run_stages() {
    local stage name starter elapsed user system total=0 times=() row='%-12s %7s %7s'
    in_background start_stages "$@"
    starter=$!
    for stage in "${@:2}"; do
        name=$(stage_name "$stage")
        echo "== $name${quick:+ (quick)}"
        follow "$name" "$starter" || { fail "the stage $name (not run)" && continue; }
        add_tally "$run/$name.tally" || fail "the stage $name (ended early)"
        read -r elapsed user system < <(tail -n 1 "$run/$name.time")
        times+=("$name" "$elapsed" $((user + system)))
        total=$((total + user + system))
    done
    wait "$starter"
    echo
    # shellcheck disable=SC2059 # The format is ours.
    printf "$row\n" seconds elapsed CPU "${times[@]}" all "$SECONDS" "$total"
}
