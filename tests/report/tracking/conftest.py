import shutil

import pytest

from arena.report.tracking import stores


@pytest.fixture(scope="session")
def empty_store(tmp_path_factory):
    store = stores.Store.at(None, tmp_path_factory.mktemp("empty"))
    with store.opened():
        return store.file


@pytest.fixture
def out(tmp_path, empty_store):
    """A results folder whose store is already built, which saves seconds."""
    (tmp_path / "out").mkdir()
    shutil.copy(empty_store, tmp_path / "out")
    return tmp_path / "out"
