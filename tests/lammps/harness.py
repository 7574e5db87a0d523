"""Runs LAMMPS, and reads its log. The environment names the program, its launcher and the plugin."""

import os
import re
import subprocess
import tempfile
import traceback
from pathlib import Path

INPUTS = Path(__file__).parent / "inputs"
PLUGIN = os.environ["NEARKIN_PLUGIN"]
LOAD = f'plugin load "{PLUGIN}"\n'
END = "END OF SCRIPT"


def attempt(script, ranks=1, **variables):
    """Gives the exit status and all that was printed."""
    launcher = [os.environ["LAMMPS_LAUNCHER"], "-n", str(ranks)] if ranks > 1 else []
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "script.lmp"
        path.write_text(f'{script}\nprint "{END}"\n')
        program = [os.environ["LAMMPS_PROGRAM"], "-nocite", "-log", "none", "-in", path]
        # `timeout` ends the ranks too, which would otherwise spin for ever.
        command = ["timeout", "-k", "5", "120", *launcher, *program, "-var", "scratch", scratch]
        done = subprocess.run(
            command, cwd=INPUTS, env=os.environ | variables, text=True, check=False,
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
        )
    return done.returncode, done.stdout


def run(script, ranks=1, **variables):
    status, log = attempt(script, ranks, **variables)
    # The launcher may give 0 after a rank has crashed.
    assert status == 0 and END in log, f"status {status}\n{log[-3000:]}"
    return log


def fails(script, message, ranks=1, **variables):
    status, log = attempt(script, ranks, **variables)
    assert END not in log and re.search(f"^ERROR.*{message}", log, re.MULTILINE), log[-3000:]
    assert ranks > 1 or status == 1, f"status {status}\n{log[-3000:]}"


def fresh(script):
    """The script, from a clean slate and with all the digits of its output."""
    return f"clear\nthermo_modify format float %.16g\n{script}\n"


def thermo(log):
    tables = re.findall(r"^ +Step .*?\n(.*?)^Loop time", log, re.MULTILINE | re.DOTALL)
    lines = [line for table in tables for line in table.splitlines() if re.match(r" *\d", line)]
    return [[float(word) for word in line.split()] for line in lines]


def totals(log):
    return re.findall(r"^(?:Total # of neighbors|Neighbor list builds) = \d+", log, re.MULTILINE)


def tallies(log):
    """What each `nearkin info` said: lists built, and lists checked."""
    return [(int(a), int(b)) for a, b in re.findall(r"lists built: (\d+), checked: (\d+)", log)]


def assert_same_physics(stock, ours):
    assert totals(stock) and totals(ours) == totals(stock), (totals(stock), totals(ours))
    expected, found = thermo(stock), thermo(ours)
    assert expected and len(found) == len(expected), (expected, found)
    for theirs, mine in zip(zip(*expected), zip(*found)):
        scale = max(map(abs, theirs))
        assert all(abs(a - b) <= 1e-9 * scale for a, b in zip(theirs, mine)), (theirs, mine)


def report(tests, wanted):
    """Runs the tests whose names hold one of the `wanted` words, or all. Gives the exit status."""
    chosen = {name: test for name, test in tests.items() if not wanted or any(word in name for word in wanted)}
    assert chosen, f"no test's name holds one of {wanted}"
    status = 0
    for name, test in chosen.items():
        try:
            test()
            print(f"test {name} ... ok", flush=True)
        except AssertionError:
            print(f"{traceback.format_exc()}test {name} ... FAILED", flush=True)
            status = 1
    return status
