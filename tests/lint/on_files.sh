# shellcheck shell=bash
# Runs a linter on all the project's scripts in a language. It needs no git, as in an unpacked release.
#
# usage, in the project's root: on_files.sh shell|python|python-without-tests COMMAND...
set -eu

# project_files FIND-TEST...
project_files() {
    find . \( -name .git -o -name target -o -path ./build \) -prune -o -type f \( "$@" \) -print | sort
}

# scripts_in EXTENSION INTERPRETER
scripts_in() {
    local file
    project_files -name "*.$1"
    project_files -perm -u+x ! -name '*.*' | while IFS= read -r file; do
        if head -n 1 "$file" | grep -qaE "^#!.*$2"; then echo "$file"; fi
    done
}

case $1 in
shell) mapfile -t files < <(scripts_in sh 'sh\b') ;;
python) mapfile -t files < <(scripts_in py python) ;;
python-without-tests) mapfile -t files < <(scripts_in py python | grep -v '^\./tests/') ;;
esac
exec "${@:2}" "${files[@]:?there are no such files}"
