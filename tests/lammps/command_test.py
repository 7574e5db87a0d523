"""Turning nearkin on and off, and what a user sees when something is wrong."""

import shutil
import sys
import tempfile
from pathlib import Path

from harness import (
    LOAD,
    PLUGIN,
    assert_same_physics,
    fails,
    fresh,
    report,
    run,
    tallies,
    thermo,
)

ON = f"{LOAD}nearkin on\n"


def against_stock(script, ranks=1):
    """Runs it with and without the lines that concern the plugin, and gives the first log."""
    script = fresh(script)
    lines = [line for line in script.splitlines() if not line.startswith(("nearkin", "plugin"))]
    ours = run(script, ranks)
    assert_same_physics(run("\n".join(lines), ranks), ours)
    return ours


def builds_between(log):
    """Whether nearkin built a list before each `nearkin info`, since the one before it."""
    counts = [built for built, _ in tallies(log)]
    return [now > before for before, now in zip([0, *counts], counts)]


def test_on_and_off_between_runs():
    step = "run 15\nnearkin info\n"
    script = f"{LOAD}include melt.lmp\nnearkin info\nnearkin on\n{step}{step}"
    script += f"nearkin off\n{step}nearkin on\nnearkin on check yes\n{step}"
    for ranks in 1, 2:
        assert builds_between(against_stock(script, ranks)) == [False, True, True, False, True]


def test_runs_that_skip_their_setup():
    step = "run 15 pre no\nnearkin info\n"
    script = f"{LOAD}include chains.lmp\nnearkin on\n{step}run 0\nnearkin info\n{step}"
    script += f"nearkin off\n{step}"
    assert builds_between(against_stock(script)) == [False, True, True, False]


def test_history_survives_restart_files_and_turning_off():
    script = f"{ON}include restart.lmp\nnearkin off\nwrite_restart ${{scratch}}/off.restart\nrun 20"
    against_stock(script)


def test_lists_that_change_between_runs():
    script = f"{ON}include melt.lmp\npair_style zero 1.5 full\npair_coeff * *\nrun 5\n"
    script += "pair_style none\nrun 5\npair_style lj/cut 1.2\npair_coeff * * 1 0.5\nrun 10"
    assert "(full/bin/atomonly) is built by nearkin" in against_stock(script)


def test_clear_turns_it_off():
    log = run(f"{ON}include melt.lmp\nclear\ninclude melt.lmp\nnearkin info")
    assert "nearkin: off" in log and tallies(log) == [(0, 0)]


def test_plugin_clear_turns_it_off():
    log = against_stock(f"{ON}include melt.lmp\nnearkin info\nplugin clear\nrun 15\n{LOAD}nearkin info")
    assert builds_between(log) == [True, False]
    run(f"{ON}include melt.lmp\nplugin clear\nrun 15 pre no\nclear\n{ON}include melt.lmp\nplugin clear")


def test_rows_past_the_limit_go_back_to_lammps():
    for ranks in 1, 2:
        log = against_stock(f"{ON}include long_rows.lmp", ranks)
        assert "list 1 goes back to LAMMPS for this run" in log
    script = f"{ON}newton off\ninclude liquid.lmp\nneigh_modify one 20\nrun 0"
    fails(script, "nearkin: a row of .* needs a larger neigh_modify one")


def test_frozen_spheres_stay_with_lammps():
    log = against_stock(f"{ON}include frozen.lmp")
    assert "stays with LAMMPS: some spheres reach beyond the pair style's cutoff" in log


def test_the_check_stops_at_a_difference():
    # Spheres that grow after the setup outreach LAMMPS's bins, so its list misses pairs.
    script = f"{LOAD}nearkin on check yes\ninclude grains.lmp\nrun 40\nset type 2 diameter 14\n"
    script += "neigh_modify check no\nrun 1 pre no"
    for ranks in 1, 2:
        fails(script, r"nearkin: list 1 differs at step 41: only nearkin lists atoms \d+ and \d+", ranks)


def test_an_error_of_nearkin_is_one_of_lammps():
    for ranks in 1, 2:
        fails(f"{ON}include melt.lmp", "nearkin: .*NEARKIN_SIMD", ranks, NEARKIN_SIMD="abacus")


def test_instruction_sets_give_the_same_digits():
    script = fresh(f"{ON}include shear.lmp") + fresh("nearkin on\ninclude many_body.lmp")
    expected = thermo(run(script, NEARKIN_SIMD="portable"))
    cpu = Path("/proc/cpuinfo").read_text().split()
    for simd, flag in ("avx2", "avx2"), ("avx512", "avx512vl"):
        if flag in cpu:
            assert thermo(run(script, NEARKIN_SIMD=simd)) == expected, simd
        else:
            print(f"test the plugin with {simd} ... ignored, left out: this CPU lacks it")


def test_bad_arguments():
    for words in "", "maybe", "on check", "on verify yes", "off now", "on check yes please":
        fails(f"{LOAD}nearkin {words}", "Illegal nearkin command")
    fails(f"{LOAD}nearkin on check perhaps", "boolean")


def test_another_version_is_refused():
    # The copy expects another release, and wants a function that this one does not have.
    code = Path(PLUGIN).read_bytes()
    for old, new in (b"22 Jul 2025", b"23 Jul 2025"), (b"8Neighbor5build", b"8Neighbor5built"):
        assert old in code
        code = code.replace(old, new)
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / "other.so"
        copy.write_bytes(code)
        fails(f"plugin load {copy}", "compiled for the version of 23 Jul 2025, but .* 22 Jul 2025")


def test_it_needs_no_other_file():
    with tempfile.TemporaryDirectory() as folder:
        copy = shutil.copy(PLUGIN, folder)
        assert tallies(run(f"plugin load {copy}\nnearkin on\ninclude melt.lmp\nnearkin info"))[0][0] > 1


if __name__ == "__main__":
    tests = {name[5:]: test for name, test in globals().items() if name.startswith("test_")}
    sys.exit(report(tests, sys.argv[1:]))
