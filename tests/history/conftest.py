import pytest

from tests.history.helpers import Store


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path)
