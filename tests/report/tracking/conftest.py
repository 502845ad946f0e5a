import shutil

import pytest

from arena.report.tracking import stores


@pytest.fixture(scope="session")
def empty_store(tmp_path_factory):
    store = stores.Store.at(None, tmp_path_factory.mktemp("empty"))
    with store.opened():
        return store.file


@pytest.fixture
def out(empty_store):
    """A results folder with a store. It is always at one path, so MLflow compiles a query once."""
    folder = empty_store.parent / "test" / "out"
    folder.mkdir(parents=True)
    shutil.copy(empty_store, folder)
    yield folder
    shutil.rmtree(folder.parent)
