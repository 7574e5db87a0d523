# shellcheck shell=bash
# Lints all the Fortran. usage, in the project's root: fortitude_test.sh FORTITUDE
set -eu

templates=$(mktemp -d)
trap 'rm -rf "$templates"' EXIT
# A template is no program unit, so it is linted inside a module.
for template in fortran/{,*/}*.inc; do
    printf 'module template\n%s\nend module template\n' "$(<"$template")" \
        >"$templates/$(basename "$template" .inc).f90"
done
"$1" --config fortitude.toml check fortran tests benches "$templates"
