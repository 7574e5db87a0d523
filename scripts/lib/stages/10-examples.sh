# shellcheck shell=bash
# Builds the demo and the C and C++ examples into build/examples, and checks what they print.

check "the demo builds" build_demo
for source in c_examples/*.c; do
    check "$source builds" build_example "$(basename "$source" .c)"
done
if need_debian "the C++ examples" g++ has "${cxx[0]:?}"; then
    for source in cpp_examples/*.cpp; do
        check "$source builds" compile_cxx "${build:?}/examples/$(basename "$source" .cpp)_cpp" \
            "$source" "${shared_library[@]:?}"
    done
fi
for script in tests/c/examples/*_test.sh; do
    suite "$script" bash "$script"
done
