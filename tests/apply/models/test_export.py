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
    "labeller": {"name": "nearest", "labeller": "early:EarlyBeats"},
}


@pytest.mark.parametrize("kind", ENTRIES)
def test_a_model_gives_the_boards_labels_after_its_files_are_gone(bench, cohort, kind):
    bench.write("own.py", PLUGINS)
    bench.write("helper.py", "def scaled(x, by): return x * by")
    bench.write("limits.json", "2"), bench.write("factor.txt", "2")
    for name in ("net.py", "early.py"):
        shutil.copy(ROOT / "examples/doors" / name, bench.folder)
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
    assert "holds other files" in done.stderr
    with pytest.raises(arena.ArenaError, match="is no folder that `arena export` wrote"):
        arena.load_model(kept.parent)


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
    for content, says in ((json.dumps({"format": 2}), "has format 2"), ("{", "is damaged")):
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
