# shellcheck shell=bash
# The demo's mesh reader, under the address and undefined-behaviour sanitizers.

sanitizers=(-O1 -g "-fsanitize=address,undefined" -fno-sanitize-recover=all)
if ! links_with "${sanitizers[@]}" &>/dev/null; then
    leave_out "the sanitizers" "the C compiler has no libraries for them"
    sanitizers=()
fi
for source in tests/c/mesh/*_test.c; do
    program=${build:?}/tests/mesh_$(basename "$source" .c)
    check "$source builds" compile_c "$program" "${sanitizers[@]}" -Idemo \
        "$source" tests/c/check.c demo/mesh/*.c &&
        suite "$source" "$program"
done
