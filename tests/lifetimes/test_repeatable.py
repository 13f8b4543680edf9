"""A fit does not depend on what the process did before."""

import os
import subprocess
import sys


def test_what_lies_in_fresh_memory_does_not_change_the_choice_of_model(tmp_path):
    """glibc can fill the memory that it hands out. Elsewhere this only repeats the fit."""
    ages = [n**2 / 100 for n in range(1, 21)] + [40 + n / 2 for n in range(40)]
    (table := tmp_path / "lives.csv").write_text("\n".join(map(str, ["time", *ages])), "utf-8")
    filled = {"GLIBC_TUNABLES": "glibc.malloc.tcache_count=0:glibc.malloc.perturb=128"}
    script = "import outagelab, sys; print(outagelab.fit(sys.argv[1]).groups[0].chosen)"
    printed = subprocess.check_output(
        [sys.executable, "-c", script, table], env=os.environ | filled, text=True
    )
    assert printed.strip() == "additive_weibull"
