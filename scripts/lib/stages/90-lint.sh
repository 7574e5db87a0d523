# shellcheck shell=bash
# rustfmt, clippy, rustdoc, shellcheck, ruff and mypy, with warnings denied; the layers and the chart.

# project_files FIND-TEST...: works without git, as in an unpacked release.
project_files() {
    find . \( -name .git -o -name target -o -path ./build \) -prune -o \
        -type f \( "$@" \) -print | sort
}

# scripts_in EXTENSION INTERPRETER
scripts_in() {
    local file
    project_files -name "*.$1"
    project_files -perm -u+x ! -name '*.*' | while IFS= read -r file; do
        if head -n 1 "$file" | grep -qaE "^#!.*$2"; then echo "$file"; fi
    done
}

# breach_is_caught CODE WORDS: in a copy of the sources, whose layer `store` has gained that code.
breach_is_caught() {
    local copy=${scratch:?}/layers output
    rm -rf "$copy" && mkdir "$copy" && cp -r src docs "$copy" && echo "$1" >"$copy/src/store/new.rs" &&
        ! output=$(scripts/layers.py "$copy" 2>&1) && grep -F "src/store/new.rs:1: $2" <<<"$output"
}

breaches_are_caught() {
    breach_is_caught 'use crate::{host::{Pool, Team}, engine::Run};' "store uses engine" &&
        breach_is_caught 'fn f(_: &crate::List) {}' "store uses list" &&
        breach_is_caught 'use super::super::kernel;' "store uses kernel" &&
        breach_is_caught 'use crate::*;' "crate::* is of no one layer"
}

if need_debian "the layers and the chart" python3 has python3; then
    check "no module uses a layer above its own" scripts/layers.py
    check "a use of a higher layer is caught" breaches_are_caught
    check "the chart shows the figures of docs/performance.md" scripts/chart.py --check
fi

need_cargo rustfmt fmt rustfmt && check rustfmt cargo fmt --check
need_cargo clippy clippy clippy && check clippy cargo clippy --locked --all-targets -- -D warnings
[[ ${quick:-} ]] || check rustdoc env RUSTDOCFLAGS="-D warnings" cargo doc --locked --no-deps

mapfile -t shell_scripts < <(scripts_in sh 'sh\b')
need_debian shellcheck shellcheck has shellcheck &&
    check shellcheck shellcheck --external-sources "${shell_scripts[@]}"

mapfile -t python_scripts < <(scripts_in py python)
if ((${#python_scripts[@]})) && [[ ! $quick ]]; then
    need_pypi ruff ruff==0.17.8 &&
        check ruff "${venv:?}/bin/ruff" check --no-cache "${python_scripts[@]}"
    mapfile -t python_sources < <(printf '%s\n' "${python_scripts[@]}" | grep -v '^\./tests/')
    ((${#python_sources[@]})) && need_pypi mypy mypy==2.5.0 &&
        check mypy "$venv/bin/mypy" --strict --scripts-are-modules \
            --cache-dir "${build:?}/mypy" "${python_sources[@]}"
fi
