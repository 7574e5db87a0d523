# shellcheck shell=bash
# Builds the C examples into build/examples, and checks what they and scripts/demo print.

for source in c_examples/*.c; do
    check "$source builds" build_example "$(basename "$source" .c)"
done
for script in tests/c/examples/*_test.sh; do
    suite "$script" bash "$script"
done
