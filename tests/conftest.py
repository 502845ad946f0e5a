import os
import shutil
from pathlib import Path
from unittest import mock

import pytest

os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"
# Tests run side by side, so each keeps to one thread.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ.setdefault(variable, "1")

REAL_DATA = Path(os.environ["ARENA_DATA"]).resolve() if os.environ.get("ARENA_DATA") else None
# They start commands, servers, browsers or many workers, or compile and train the larger methods.
SLOW = {
    *("apply", "cli", "released", "report/tracking", "report/viewer", "report/html/test_page.py"),
    *("test_api.py", "test_docs.py", "test_installed.py", "test_scripts.py"),
    *(f"data/test_{name}.py" for name in ("challenge_2017", "corpus", "download", "mirror")),
    *("data/test_paced.py", "data/test_patients.py", "plugins/detectors/test_detector_contract.py"),
    *("board/test_bundles.py", "tasks/test_protocols.py", "report/test_paper.py"),
    *("runner/jobs", "runner/test_description.py", "runner/test_membership.py"),
    *("plugins/classifiers/test_house_classifier.py", "plugins/detectors/test_house_delineator.py"),
}
LONGEST = {"test_installed.py", "test_plugins.py", "test_export.py"}


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="leave out real data and the slow files")


def pytest_ignore_collect(collection_path, config):
    name = collection_path.as_posix().removeprefix(f"{Path(__file__).parent.as_posix()}/")
    return (config.getoption("quick") and name in SLOW) or None


def pytest_collection_modifyitems(items, config):
    """Start the longest files first, so that no core waits for one at the end."""
    if config.getoption("quick"):
        items[:] = [item for item in items if "database" not in item.fixturenames]
    items.sort(key=lambda item: item.path.name not in LONGEST)


@pytest.fixture(scope="session", autouse=True)
def private_folders(tmp_path_factory):
    """Keep tests out of the user's cache and off the network."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ARENA_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("ARENA_DATA", str(REAL_DATA or tmp_path_factory.mktemp("no-data")))
        patch.setenv("ARENA_MIRROR", "http://127.0.0.1:9")
        for name in ("MLFLOW_TRACKING_URI", "COLUMNS"):
            patch.delenv(name, raising=False)
        yield


@pytest.fixture(scope="session", autouse=True)
def migrations_once(tmp_path_factory):
    """MLflow takes seconds to lay out a store, so in this process each begins as a copy of one."""
    from arena.report.tracking.stores import SQLITE, mlflow_settings

    template = tmp_path_factory.mktemp("store") / "empty.db"
    with mlflow_settings():
        from arena.report.tracking import schema
    client = schema.MlflowClient

    def client_of_a_copy(uri):
        if not template.exists():
            client(f"{SQLITE}{template}").search_experiments()
        shutil.copy(template, uri.removeprefix(SQLITE))
        return mock.Mock()

    with mock.patch.object(schema, "MlflowClient", client_of_a_copy):
        yield


@pytest.fixture(scope="session")
def database():
    """`database("mitdb")` is that real database's folder; without it, the test is skipped."""

    def folder(name):
        if REAL_DATA is None or not (REAL_DATA / name).is_dir():
            pytest.skip(f"needs the real database {name} in ARENA_DATA")
        return REAL_DATA / name

    return folder


@pytest.fixture(scope="session")
def cohort(tmp_path_factory):
    """A folder of six simulated patients, p0 to p5, a minute each. Copy it before changing it."""
    from arena.plugins.simulators.cohorts import write_beat_cohort

    folder = tmp_path_factory.mktemp("data") / "cohort"
    write_beat_cohort(folder, [f"p{number}" for number in range(6)], seconds=60, seed=1)
    return folder


@pytest.fixture
def bench(tmp_path, cohort, monkeypatch):
    """A `Workbench` on the small cohort, with a cache of its own."""
    from workbench import Workbench

    monkeypatch.setenv("ARENA_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("CALLS_LOG", str(tmp_path / "calls.log"))
    return Workbench(tmp_path, cohort)
