"""Each input runs before the plugin is loaded, with nearkin, and with the check. All must agree."""

import os
import re
import sys
from functools import partial

from harness import LOAD, assert_same_physics, fresh, report, run, tallies

DERIVED = "it is derived from another list"
OCCASIONAL = "it is occasional"

# For each input: the stock builders that nearkin replaces, and why it leaves the others.
CASES = {
    "melt": (["half/bin/atomonly/newton"], []),
    "newton_off": (["half/bin/atomonly/newtoff"], []),
    "shear": (["half/bin/atomonly/newton/tri"], []),
    "mixture": (["half/bin/atomonly/newton"], []),
    "eam": (["half/bin/atomonly/newton"], []),
    "many_body": (["full/bin/atomonly"], []),
    "chains": (["half/bin/newton"], [OCCASIONAL]),
    "long_chains": (["half/bin/newton"], [OCCASIONAL]),
    "exclusions": (["half/bin/atomonly/newton"], []),
    "pour": (["half/size/bin/atomonly/newton"], []),
    "pour_newton_off": (["half/size/bin/atomonly/newtoff"], []),
    "multi": (["half/size/bin/atomonly/newton", "half/size/multi/atomonly/newton"], [OCCASIONAL]),
    "multi_types": (["half/size/bin/atomonly/newton", "half/size/multi/atomonly/newton"], [OCCASIONAL]),
    "impact": (["half/bin/atomonly/newton", "full/bin/atomonly"], []),
    "hybrid": (["half/bin/atomonly/newton"], [DERIVED]),
    "half_from_full": (["full/bin/atomonly"], [DERIVED]),
    "npt": (["half/bin/atomonly/newton"], []),
    "minimisation": (["half/bin/atomonly/newton"], []),
    "plane": (["half/bin/atomonly/newton"], []),
    "tiny_box": (["half/bin/atomonly/newton/tri"], []),
    "ties": (["half/bin/atomonly/newton"], []),
    "slab": (["half/bin/atomonly/newton"], []),
    "tiled": (["half/bin/atomonly/newton"], []),
    "nsq": (["half/nsq/newton"], []),
    "threads": (["half/bin/atomonly/newton/omp"], []),
    "occasional": (["half/bin/atomonly/newton"], [OCCASIONAL]),
    "ghost_rows": ([], ["it has rows for ghost atoms"]),
    "respa": ([], ["it has inner lists for rRESPA"]),
    "include_group": ([], ["neigh_modify include is set"]),
    "few_ghosts": ([], ["newton is on, and some ghosts are missing"]),
    "no_ids": ([], ["newton is on, and the atoms have no IDs"]),
}
# Only these also run on one rank, unless NEARKIN_TEST_FULL is set.
COMMON = {
    "melt", "newton_off", "shear", "mixture", "eam", "many_body", "chains", "pour", "impact", "hybrid",
    "npt", "minimisation", "tiny_box", "ties",
}


def agrees(name, ranks):
    builders, reasons = CASES[name]
    body = f"include {name}.lmp\n"
    script = "print NEXT\n".join([
        fresh(body),
        fresh(f"{LOAD}nearkin on\n{body}nearkin info"),
        fresh(f"nearkin on check yes\n{body}nearkin info"),
    ])
    stock, plain, checked = run(script, ranks).split("NEXT\n")
    assert "nearkin:" not in stock
    for log in plain, checked:
        assert_same_physics(stock, log)
        assert set(re.findall(r"\((\S+)\) is built by nearkin", log)) == set(builders), log
        left = set(re.findall(r"stays with LAMMPS: (.*)", log))
        assert len(left) == len(reasons), left
        assert all(any(given.startswith(reason) for given in left) for reason in reasons), left

    # Each run builds once as it is set up, and then as often as LAMMPS says.
    rebuilds = [int(count) for count in re.findall(r"Neighbor list builds = (\d+)", stock)]
    [(built, unchecked)] = tallies(plain)
    assert built >= sum(rebuilds) + len(rebuilds) if builders else built == 0, (built, rebuilds)
    assert unchecked == 0 and tallies(checked) == [(built, built)], tallies(checked)
    assert sum(rebuilds) > 0 or not builders or name == "ties", "nothing moved far enough"
    if name == "impact":
        assert built == sum(rebuilds) + 2, "the families are built once"


TESTS = {
    f"{name} on {ranks} {'rank' if ranks == 1 else 'ranks'}": partial(agrees, name, ranks)
    for name in CASES
    for ranks in (1, 2)
    if ranks == 2 or name in COMMON or os.environ.get("NEARKIN_TEST_FULL")
}
TESTS["shear on 4 ranks"] = partial(agrees, "shear", 4)

if __name__ == "__main__":
    sys.exit(report(TESTS, sys.argv[1:]))
