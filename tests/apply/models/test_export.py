import json
import re
import shutil
import tarfile
from pathlib import Path

import numpy as np
import pandas
import pytest
import wfdb
from workbench import ROOT, entry

import arena
from arena.report.tracking.stores import mlflow_settings

PLUGINS = """
import json
from pathlib import Path
import numpy as np
from arena import hookimpl
from helper import scaled

class Tall:
    def __init__(self, limits=None):
        self.limit = json.loads(Path(limits).read_text())
    def extract(self, ecg, beats):
        factor = float((Path(__file__).parent / ("factor" + ".txt")).read_text())
        return scaled(ecg.signal[beats], factor) > self.limit

class SkipsTheStart:
    def screen(self, ecg, beats):
        return np.ones(len(beats), bool), [(0, 5000, "noise")]

@hookimpl
def arena_features(): return {"tall": Tall}
"""
ENTRIES = {
    "classifier": entry(
        features=["intervals", {"tall": {"limits": "limits.json"}}],
        detector="pan-tompkins",
        filter={"baseline": True},
        transform="sklearn.preprocessing:StandardScaler",
    ),
    "network": entry(
        features=["signal", "intervals"],
        detector="pan-tompkins",
        classifier="net:Net",
        training={"epochs": 8, "learning_rate": 0.02, "batch_size": 32},
    ),
    "quality": entry(detector="pan-tompkins", quality="own:SkipsTheStart"),
    "labeller": {"name": "nearest", "labeller": "early:EarlyBeats"},
}


@pytest.mark.parametrize("kind", ENTRIES)
def test_a_model_gives_the_boards_labels_after_its_files_are_gone(bench, cohort, kind):
    bench.write("own.py", PLUGINS)
    bench.write("helper.py", "def scaled(x, by): return x * by")
    bench.write("limits.json", "2"), bench.write("factor.txt", "2")
    for name in ("net.py", "early.py"):
        text = (ROOT / "examples/doors" / name).read_text()
        bench.write(name, text.replace('"house"', '"pan-tompkins"'))  # which needs no compiling
    (result,) = bench.run(bench.suite(ENTRIES[kind], plugins=["own.py"]))["entries"]
    rows = [row for row in bench.predictions(result) if row["record"] == "cohort/p5"]
    expected = [row["predicted"] for row in rows if row["predicted"]]
    assert len(set(expected)) > 1
    done = bench.command("export", "nearest", "--to", "model", "--out", "out", "--offline")
    assert (done.returncode, done.stderr) == (0, "")
    assert "runs the code" in done.stdout
    for path in (*filter(Path.is_file, bench.folder.iterdir()), bench.folder / "cache"):
        shutil.rmtree(path) if path.is_dir() else path.unlink()
    model, ecg = bench.folder / "moved", arena.load_record(cohort / "p5").ecg
    (bench.folder / "model").rename(model)

    samples, labels = arena.load_model(model).label(ecg)
    assert labels.tolist() == expected
    if kind != "classifier":
        return
    with mlflow_settings():
        import mlflow.pyfunc

        leads = pandas.DataFrame(ecg.leads, columns=ecg.lead_names)
        table = mlflow.pyfunc.load_model(str(model)).predict(leads, params={"fs": 360})
    assert (table["sample"].tolist(), table["label"].tolist()) == (samples.tolist(), expected)
    for name, flatters in (("p5", False), ("p0", True)):
        done = bench.command("annotate", cohort / name, "--model", model, "--out", "labels")
        assert ("flatter" in done.stdout) == flatters, done.stderr
    written = wfdb.rdann(str(bench.folder / "labels/p5"), "arena")
    assert (written.sample.tolist(), written.symbol) == (samples.tolist(), expected)


def test_a_folder_of_other_files_is_left_alone(bench):
    kept = bench.write("model/thesis.tex", "years")
    done = bench.command("export", "nearest", "--suite", bench.suite(), "--to", "model")
    assert (done.returncode, kept.read_text()) == (2, "years")
    assert "would be replaced" in done.stderr
    with pytest.raises(arena.ArenaError, match="is no folder that `arena export` wrote"):
        arena.load_model(kept.parent)


def export(bench, *more, name="nearest"):
    return bench.command("export", name, "--to", "model", "--out", "out", "--offline", *more)


def test_only_an_untouched_model_of_the_same_entry_is_replaced(bench):
    suite = bench.suite(*(entry(name, detector="window-max") for name in ("nearest", "other")))
    (bench.folder / "model").mkdir()
    assert [export(bench, "--suite", suite).returncode for _ in range(2)] == [0, 0]
    assert export(bench, "--suite", suite, name="other").returncode == 2
    for path in ("model/data/patients/one.csv", "model/requirements.txt"):
        mine = bench.write(path, "mine")
        assert (export(bench, "--suite", suite).returncode, mine.read_text()) == (2, "mine")
        shutil.rmtree(bench.folder / "model/data/patients", ignore_errors=True)
    assert not list(bench.folder.glob(".*part"))


def test_an_entry_is_exported_as_it_ran_or_not_at_all(bench):
    suite = bench.suite(entry(detector="window-max"))
    bench.run(suite)
    bench.suite(entry(detector="so-chan", classifier="majority"))
    for more in ((), ("--suite", "trial"), ("--suite", "suite.yaml")):
        assert "has been edited since" in export(bench, *more).stderr
        manifest = json.loads((bench.folder / "model/data/model.json").read_text())
        names = [manifest[part]["name"] for part in ("finder", "classifier")]
        assert (names, manifest["quality"]) == (["window-max", "nearest"], None)
    suite.unlink()
    plugin = bench.folder / "quick.py"
    plugin.write_text(plugin.read_text().replace("argmin", "argmax"))
    for done in (export(bench), bench.command("explain", "nearest", "p5", "7", "--out", "out")):
        assert (done.returncode, "no longer gives the result" in done.stderr) == (2, True)


def test_a_table_is_read_by_the_names_of_its_columns(bench, cohort):
    features = ["intervals", {"signal": {"leads": 2, "fs": 30}}]
    export(bench, "--suite", bench.suite(entry(detector="pan-tompkins", features=features)))
    model, ecg = arena.load_model(bench.folder / "model"), arena.load_record(cohort / "p5").ecg
    expected = [each.tolist() for each in model.label(ecg)]
    leads = pandas.DataFrame(ecg.leads, columns=ecg.lead_names)
    seconds = np.arange(len(leads)) / 360
    for table in (
        leads.iloc[:, ::-1],
        leads.assign(time=seconds).iloc[:, ::-1],
        leads.assign(at=pandas.to_datetime(seconds, unit="s"), who="me").iloc[:, ::-1],
        (1000 * leads).add_suffix(" (uV)"),
        np.c_[seconds, ecg.leads],
        ecg.leads.T,
    ):
        assert model.predict(table, {"fs": 360}).to_numpy().T.tolist() == expected
    with pytest.raises(arena.ArenaError, match="no column that is an ECG lead"):
        model.predict(pandas.DataFrame({"time": seconds}), {"fs": 360})


@pytest.fixture
def frozen(tmp_path):
    """Models of format 1, whose rules were written and not learned. Never regenerate them."""
    with tarfile.open(ROOT / "tests/released/models_1.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    return tmp_path


@pytest.mark.parametrize("kind", ["classifier", "network", "labeller"])
def test_format_1_still_runs(frozen, kind):
    """Each calls a beat V if it comes less than 0.7 s after the last."""
    beats = np.rint(360 * np.array([1, 2, 3, 3.5, 5, 6, 7, 7.6, 9, 10, 11])).astype(int)
    signal = np.exp(-(((np.arange(12 * 360)[:, None] - beats) / 5) ** 2)).sum(axis=1)
    with pytest.warns(UserWarning, match="SIMULATED"):
        samples, labels = arena.load_model(frozen / kind).label(arena.ECG(signal, 360))
    assert samples == pytest.approx(beats, abs=2)
    assert "".join(labels) == "NNNVNNNVNNN"


def test_a_newer_or_damaged_model_is_refused(frozen):
    manifest = frozen / "classifier/data/model.json"
    for content, says in ((json.dumps({"format": 3}), "has format 3"), ("{", "is damaged")):
        manifest.write_text(content)
        with pytest.raises(arena.ArenaError, match=f"model.json: {says}"):
            arena.load_model(frozen / "classifier")


def test_the_built_in_plugins_that_a_model_carries_need_only_the_public_api():
    imported = {
        name
        for file in (ROOT / "plugins").rglob("*.py")
        for name in re.findall(r"(?m)^ *(?:from|import) (arena\.\w+)", file.read_text())
    }
    assert {"arena.contracts"} <= imported <= {"arena.contracts", "arena.dsp", "arena.plugins"}
