"""The public names, and what starting the command costs."""

import subprocess
import sys

import outagelab


def test_every_public_name_exists_and_is_documented():
    assert {"ingest", "indices", "fit", "assess", "simulate", "rank"} <= set(outagelab.__all__)
    for name in outagelab.__all__:
        assert getattr(outagelab, name).__doc__, name


def test_help_loads_no_heavy_library():
    script = (
        "import sys; from outagelab.cli.main import build_app; build_app(); print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    heavy = {"altair", "duckdb", "lifelines", "numba", "numpy", "pandera", "polars", "streamlit"}
    assert "typer" in loaded.split()
    assert not heavy & set(loaded.split())


def test_the_version_flag(cli):
    assert cli("--version").out == f"outagelab {outagelab.__version__}\n"
