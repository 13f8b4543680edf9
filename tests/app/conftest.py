import os
import re
import shutil
import subprocess
import sys
from functools import partial

import pytest

from outagelab.api.ingest import ingest
from tests.app.driver import LOG, Dashboard


@pytest.fixture
def db(tmp_path):
    """No database yet."""
    return tmp_path / "test.duckdb"


@pytest.fixture
def log_db(db, tmp_path):
    (tmp_path / "log.csv").write_text(LOG, encoding="utf-8")
    ingest(tmp_path / "log.csv", db=db, customers_served=1000)
    return db


def start_visit(patch, db, read_only=False, **choices):
    # Each AppTest would search every installed package for components, of which we use none.
    scan = "streamlit.components.v2.manifest_scanner.scan_component_manifests"
    patch.setattr(scan, lambda *_, **__: [])
    patch.setenv("OUTAGELAB_DASHBOARD_DB", str(db))
    patch.setenv("OUTAGELAB_DASHBOARD_READ_ONLY", "1" if read_only else "")
    return Dashboard(**choices)


@pytest.fixture(scope="session")
def sample_db(tmp_path_factory):
    """Loaded as a new user loads it. It is shared, so not to be changed."""
    path = tmp_path_factory.mktemp("sample") / "sample.duckdb"
    with pytest.MonkeyPatch.context() as patch:
        dashboard = start_visit(patch, path).press("Load the sample utility")
        assert dashboard.control("Use fitted lifetimes").value
    return path


@pytest.fixture
def own_sample_db(sample_db, db):
    return shutil.copy(sample_db, db)


@pytest.fixture
def visit(monkeypatch):
    return partial(start_visit, monkeypatch)


@pytest.fixture
def serve(tmp_path):
    """Starts the command on a free loopback port, and gives its process and address."""
    started = []

    def start(*arguments, **variables):
        command = [sys.executable, "-m", "outagelab", "dashboard", "--port", "0", "--no-browser"]
        inherited = {k: v for k, v in os.environ.items() if not k.startswith("OUTAGELAB_")}
        process = subprocess.Popen(
            [*command, *map(str, arguments)],
            cwd=tmp_path,
            env=inherited | variables,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            encoding="utf-8",
        )
        started.append(process)
        return process, re.search(r"http://127\.0\.0\.1:\d+", process.stdout.readline())[0]

    yield start
    for process in started:
        process.kill()
        process.communicate()
