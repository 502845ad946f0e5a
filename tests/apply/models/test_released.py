"""Models that release 0.2 trained on simulated patients and exported. Never regenerate them.

The archive also has a simulated signal with two spikes and 10 s of hum, and their labels for it.
"""

import json
import sys
import tarfile

import pandas
import pytest
from workbench import ROOT

import arena
from arena.report.tracking.stores import mlflow_settings

KINDS = ["house", "pipeline", "network", "plugin", "labeller", "detector", "notebook"]


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    with tarfile.open(ROOT / "tests/released/models_1_trained.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    return folder


@pytest.mark.filterwarnings("ignore:The model was trained on SIMULATED")
@pytest.mark.parametrize("kind", KINDS)
def test_a_released_model_gives_its_labels_by_every_route(bench, released, kind):
    if kind == "notebook" and sys.version_info[:2] != (3, 11):
        pytest.skip("a notebook's class is stored as bytecode of Python 3.11")
    model, file = released / kind, released / "simulated.csv"
    expected = json.loads((released / "labels.json").read_text())[kind]
    leads = pandas.read_csv(file)
    samples, labels = arena.load_model(model).label(arena.ECG(leads.to_numpy(), 360))
    tables = [pandas.DataFrame({"sample": samples, "label": labels})]
    with mlflow_settings():
        import mlflow.pyfunc

        tables.append(mlflow.pyfunc.load_model(str(model)).predict(leads, params={"fs": 360}))
    done = bench.command("annotate", file, "--fs", "360", "--model", model, "--out", "labels")
    assert "mains hum from 0:00:2" in done.stdout, done.stderr
    for table in (*tables, pandas.read_csv(bench.folder / "labels/simulated.csv")):
        assert {"samples": table["sample"].tolist(), "labels": "".join(table.label)} == expected
