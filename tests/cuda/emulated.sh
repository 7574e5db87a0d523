# shellcheck shell=bash
# Runs a program on the stand-in that is in FOLDER. The seed fixes the order of the CUDA threads.
#
# usage: emulated.sh FOLDER none|address|thread SEED COMMAND...
set -eu

read -ra cxx <<<"${CXX:-g++}"
export LD_LIBRARY_PATH=$1${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH} STANDIN_SEED=$3
export NEARKIN_TEST_SMALL=1 RUST_TEST_THREADS=1
case $2 in
none) exec "${@:4}" ;;
address)
    exec env LD_PRELOAD="$("${cxx[@]}" -print-file-name=libasan.so)" \
        ASAN_OPTIONS=detect_leaks=0:detect_stack_use_after_return=0 "${@:4}"
    ;;
thread)
    # It needs addresses that are not too random.
    exec setarch -R env LD_PRELOAD="$("${cxx[@]}" -print-file-name=libtsan.so)" \
        TSAN_OPTIONS=halt_on_error=1:ignore_noninstrumented_modules=1 "${@:4}"
    ;;
*) echo "no such sanitizer: $2" >&2 && exit 2 ;;
esac
