"""Folders and files that the user may not write, or not read."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from tests.office.helpers import contents, posix_only

# One process runs them all, since starting it takes longer than they do.
RUNNER = """
import json, sys
from outagelab.cli.main import main
statuses = []
for command in sys.argv[1:]:
    try:
        main(command.split())
    except SystemExit as ending:
        statuses.append(ending.code)
print(json.dumps(statuses))
"""
REFUSED = {
    "export archive/out.csv": "folder does not allow writing",
    "runs 1 --out archive/new/feeder": "folder does not allow writing",
    "export outages.csv --overwrite": "the file is read-only",
    "loads --undo 2": "does not allow this access",
    "loads --undo 2 --db archive/outagelab.duckdb": "does not allow this access",
    "loads --db private/outagelab.duckdb": "does not allow this access",
}


def as_an_ordinary_user():
    """What to put before a command, so that permissions bind it."""
    if os.geteuid():
        return []
    if not shutil.which("setpriv"):
        pytest.skip("permissions do not bind root, and setpriv is not here to change that")
    return ["setpriv", "--bounding-set=-dac_override,-dac_read_search"]


@posix_only
def test_what_is_forbidden_is_explained_and_an_archive_can_be_read(office):
    for name in ("archive", "private"):
        (office / name).mkdir()
        shutil.copy(office / "outagelab.duckdb", office / name)
    before = contents(office)
    modes = {"archive": 0o555, "private": 0, "outagelab.duckdb": 0o444, "outages.csv": 0o444}
    for name, mode in modes.items():
        (office / name).chmod(mode)
    allowed = ["loads", "indices --db archive/outagelab.duckdb"]
    command = [*as_an_ordinary_user(), sys.executable, "-c", RUNNER, *REFUSED, *allowed]
    run = subprocess.run(command, cwd=office, capture_output=True, text=True, check=False)
    for name in modes:
        (office / name).chmod(0o700)
    assert json.loads(run.stdout.splitlines()[-1]) == [2] * len(REFUSED) + [0, 0], run.stderr
    for words, line in zip(REFUSED.values(), run.stderr.splitlines(), strict=False):
        assert words in line
    assert contents(office) == before
