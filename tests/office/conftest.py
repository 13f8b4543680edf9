"""An office's folder, in which a database holds a log, a fit and a run."""

import shutil

import pytest

from outagelab.resources import bundled
from tests.store.formats import dump, town


@pytest.fixture(scope="session")
def _filled(tmp_path_factory):
    folder = tmp_path_factory.mktemp("office")
    town.write_files(folder)
    dump.restore(dump.every_dump()[-1], folder / "outagelab.duckdb")
    shutil.copy(bundled("sample_data") / "opendss" / "village.dss", folder)
    return folder


@pytest.fixture
def office(_filled, tmp_path):
    """The folder in which `cli` runs."""
    return shutil.copytree(_filled, tmp_path, dirs_exist_ok=True)
