import gzip
import json
import pickle
import subprocess
import sys

import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient
from sklearn.tree import DecisionTreeClassifier
from workbench import ROOT, by_name, entry

import arena


def always(label):
    class Always:
        def fit(self, X, y):
            pass

        def predict(self, X):
            return np.full(len(X), label)

    return Always


def test_classes_and_instances_join_the_board_and_an_edit_is_no_cache_hit(bench):
    bench.run(suite := bench.suite())
    tree = entry("tree", classifier=DecisionTreeClassifier(max_depth=3))
    first = bench.run(suite, entries=[tree, entry("same", classifier=always("N"))])
    assert set(by_name(first)) == {"tree", "same"}
    assert (
        by_name(first)["tree"]["parameters"]["classifier"]["DecisionTreeClassifier"]["max_depth"]
        == 3
    )
    (edited,) = bench.run(suite, entries=[entry("same", classifier=always("V"))])["entries"]
    assert (by_name(first)["same"]["metrics"]["v_se"], edited["metrics"]["v_se"]) == (0, 1)

    table = arena.leaderboard("trial", out=bench.out)
    assert sorted(table.index) == ["nearest", "same", "tree"]
    assert table.loc["same", ["v_se", "tries"]].tolist() == [1, 2]
    assert table["rank"].is_monotonic_increasing

    found = arena.compare("tree", "same", out=bench.out)
    assert found.difference == table.loc["tree", "f1_sv"] - table.loc["same", "f1_sv"]
    assert found.interval[0] < found.difference < found.interval[1]
    assert (found.better, found.patients) == (None, 2)
    assert arena.compare("same", "same", metric="v_se", out=bench.out).difference == 0
    with pytest.raises(arena.ArenaError, match="unknown metric 'v_sens'"):
        arena.compare("tree", "same", metric="v_sens", out=bench.out)


def test_a_result_is_a_dict_that_displays_as_its_table_and_its_predictions_open(bench, monkeypatch):
    monkeypatch.chdir(bench.folder)
    result = bench.run(bench.suite(entry("<b>mine")), out="relative")
    monkeypatch.chdir("/")
    with gzip.open(result["entries"][0]["predictions"], "rt") as file:
        assert file.readline() == "record,sample,reference,predicted,seed\n"
    assert "<td>&lt;b&gt;mine</td>" in result._repr_html_()
    assert json.loads(json.dumps(result)) == pickle.loads(pickle.dumps(result)) == result


@pytest.mark.parametrize(
    ("entries", "says"),
    [
        ([entry(clasifier="x")], "<entries>.*clasifier"),
        ([entry(classifier=(n for n in ()))], "cannot be sent to a worker"),
        ([DecisionTreeClassifier()], "<entries>"),
        ([], "<entries>"),
    ],
)
def test_a_mistake_in_the_entries_is_an_arena_error(bench, entries, says):
    with pytest.raises(arena.ArenaError, match=says):
        bench.run(bench.suite(), entries=entries)


def test_load_rows_gives_what_a_classifier_gets(bench, cohort):
    suite = bench.suite()
    bench.run(suite)
    (fit,) = bench.calls("fit")
    X, y, groups = arena.load_rows(suite, features=["intervals"], side="train", offline=True)
    assert (X.shape, y.tolist(), groups.tolist()) == ((len(y), 3), fit["y"], fit["groups"])
    X, y, groups = arena.load_rows(suite, [{"signal": {"fs": 360}}], "test", offline=True)
    last = arena.load_record(cohort / "p5")
    assert (X.shape, set(groups)) == ((len(y), 1, 360), {4, 5})
    assert y[groups == 5].tolist() == last.labels.tolist()
    assert X[groups == 5, 0, 144] == pytest.approx(last.ecg.signal[last.beats], abs=1e-6)


def test_what_a_bare_import_offers_and_leaves_out(bench):
    script = f"""
import sys, arena
print(arena.__version__, arena.dsp.__name__)
class NoTorch:
    def extract(self, ecg, beats): return [[1]] * len(beats)
    def fit(self, X, y): pass
    def predict(self, X): return ["V" if "torch" in sys.modules else "N"] * len(X)
entries = [dict(name="a", features=["signal", NoTorch], classifier=NoTorch())]
result = arena.run({str(bench.suite())!r}, entries=entries, jobs=1, offline=True, quiet=True)
print(result["entries"][0]["metrics"]["n_se"], "torch" in sys.modules)
"""
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=bench.folder, capture_output=True, text=True
    )
    assert done.stdout.split() == [arena.__version__, "arena.dsp", "1.0", "False"], done.stderr


def test_the_example_notebook_and_then_an_edit_in_it(bench, monkeypatch):
    from arena.plugins.simulators.cohorts import write_beat_cohort

    names = ["101", "106", "108", "100", "103", "105"]
    write_beat_cohort(bench.folder / "data/mitdb", names, 60, seed=2)
    monkeypatch.setenv("ARENA_DATA", str(bench.folder / "data"))
    notebook = nbformat.read(ROOT / "examples/doors/notebook.ipynb", as_version=4)
    defining = next(cell.source for cell in notebook.cells if "class Rhythm" in cell.source)
    again = (
        "entries[0]['features'] = [Rhythm]\n"
        "print(arena.run('aami5', entries=entries[:1], quiet=True)['entries'][0]['tries'])"
    )
    sources = defining, again, defining.replace("np.log(after)", "after"), again
    notebook.cells += map(nbformat.v4.new_code_cell, sources)
    # Over a socket file, so that the kernel listens on no port.
    client = NotebookClient(notebook, resources={"metadata": {"path": bench.folder}})
    client.create_kernel_manager().transport = "ipc"
    client.km.ip = str(bench.folder / "k")
    client.execute(cleanup_kc=True)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    shown = [each["data"] for each in outputs if "data" in each]
    assert "<td>rhythm</td>" in shown[1]["text/html"]
    assert "difference=0." in shown[-1]["text/plain"]
    assert [each["text"] for each in outputs if each.get("name") == "stdout"] == ["1\n", "2\n"]
