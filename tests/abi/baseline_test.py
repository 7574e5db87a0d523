#!/usr/bin/env python3
"""Shows that scripts/interface/baseline.py can fail: each case edits a copy of the sources."""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FOLDERS = {"c": "include", "cpp": "include", "fortran": "fortran", "rust": "src"}

# For each language: the change, a pattern, what replaces it in every file, and the line that is lost.
BREAKS = {
    "c": [
        ("a removed function", r"void nearkin_destroy\(.*", "", "nearkin_destroy("),
        ("a changed argument", r"int32_t k,", "int64_t k,", "nearkin_query_nearest("),
        ("a changed constant", r"NEARKIN_CSR 4\n", "NEARKIN_CSR 5\n", "NEARKIN_CSR = 4"),
        ("a moved field", r"double skin;", "double early; double skin;", "double skin"),
        ("a change to nearkin_mpi.h", r"create\(MPI_Comm", "create(int", "nearkin_mpi_create("),
    ],
    "cpp": [
        ("a renamed method", r"\bwith_ids\b", "labelled", "Objects::with_ids("),
        ("a changed argument", r"int32_t k,", "int64_t k,", "Index::query_nearest("),
        ("a lost default", r"double margin = 0", "double margin", "check_mesh("),
        ("a new required argument", r"Span<int32_t> labels", r"\g<0>, int later", "with_ids("),
        ("a lost const", r"order\(\) const", "order()", "Index::order("),
        ("a method made private", r"bool rebuilt\(", r"private: \g<0>", "View::rebuilt("),
        ("a moved field", r"positions, radii,", "radii, positions,", "StoredObjects::radii"),
        ("a header left out", r'#include "nearkin/export.hpp"', "", "find_families("),
    ],
    "fortran": [
        ("a lost name", r"(only: .*), nearkin_list_destroy", r"\1", "nearkin_list_destroy"),
        ("a renamed keyword", r"\bradii\b", "sizes", "nearkin_query_range("),
    ],
    "rust": [
        ("a lost export", r"(pub use .*)Objects, ", r"\1", "struct Objects"),
        ("a hidden module", r"pub mod peridynamics", r"#[doc(hidden)] \g<0>", "damage("),
        ("a method made private", r"pub fn skin\(", "pub(crate) fn skin(", "Search::skin("),
        ("a changed argument", r"first_id: i32\)", "first_id: i64)", "Options::first_id("),
        ("a changed field", r"pub depth: usize", "pub depth: u32", "Info::depth"),
        ("a changed flag", r"const CSR = 4;", "const CSR = 5;", "Flags::CSR = 4"),
        ("a renamed variant", r"\bKdTree\b", "Kd", "Engine::KdTree"),
        ("a lost trait", r"derive\(Clone, Copy,", "derive(Clone,", "impl Copy for Shape"),
    ],
}

ADDITIONS = {
    "c": [
        (
            "a constant, a last field and a function",
            r"\} nearkin_search;",
            r"int64_t later; \g<0>\n#define NEARKIN_LATER 7\nvoid nearkin_later(void);",
        )
    ],
    "cpp": [
        ("a method", r"bool rebuilt\(", r"int later() const { return 0; } \g<0>"),
        ("a last argument with a default", r"order\(\) const", "order(int later = 0) const"),
    ],
    "fortran": [
        ("a last keyword", r"(subroutine query_range\(.*)\)", r"\1, later)\ninteger, optional :: later")
    ],
    "rust": [
        ("a method", r"pub fn skin\(", r"pub fn later(self) {} \g<0>"),
        ("a field", r"pub depth: usize,", r"\g<0> pub later: bool,"),
    ],
}

# These change no program, so the baseline must hold as it is.
HARMLESS = {
    "cpp": [("a renamed parameter", r"\blabels\b", "names")],
    "rust": [("a renamed parameter", r"\bsemi_axes\b", "lengths")],
}


def edit_a_copy(copy, language, pattern, replacement):
    for folder in FOLDERS[language], "tests/abi":
        shutil.copytree(ROOT / folder, copy / folder)
    edits = 0
    for file in filter(Path.is_file, (copy / FOLDERS[language]).rglob("*")):
        text, count = re.subn(pattern, replacement, file.read_text())
        if count:
            file.write_text(text)
        edits += count
    assert edits, f"no file holds {pattern}"


def is_caught(check, lost):
    """Not even --extend takes the change, and it names what is lost."""
    outcome = check("--extend")
    assert outcome.returncode and lost in outcome.stderr.partition("gone or changed")[2], outcome


def is_allowed_once_frozen(check):
    assert (outcome := check()).returncode and "new;" in outcome.stderr, outcome
    assert not (outcome := check("--extend")).returncode, outcome
    assert not (outcome := check()).returncode, outcome


def is_allowed(check):
    assert not (outcome := check()).returncode, outcome


def passes(test, language, change, pattern, replacement, *expected):
    name = f"{language}: {change} {test.__name__.replace('_', ' ')}"
    with tempfile.TemporaryDirectory() as copy:
        command = [ROOT / "scripts/interface/baseline.py", "--root", copy, "--only", language]

        def check(*options):
            return subprocess.run([*command, *options], capture_output=True, text=True, check=False)

        try:
            edit_a_copy(Path(copy), language, pattern, replacement)
            test(check, *expected)
        except AssertionError as error:
            print(f"{error}\ntest {name} ... FAILED")
            return False
    print(f"test {name} ... ok")
    return True


if __name__ == "__main__":
    tables = {is_caught: BREAKS, is_allowed_once_frozen: ADDITIONS, is_allowed: HARMLESS}
    outcomes = [
        passes(test, language, *case)
        for test, table in tables.items()
        for language, cases in table.items()
        for case in cases
    ]
    sys.exit(not all(outcomes))
