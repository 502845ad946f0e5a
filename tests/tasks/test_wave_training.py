"""Delineators that learn, on drawn records in the layouts of qtdb and ludb."""

import shutil

import drawn
import numpy as np
import pytest
import wfdb

from arena import ArenaError
from arena.board.model import Results
from arena.report.html.design import _sentences

QTDB = ["sel30", "sel31", "sel32", "sel33", "sel34", "sele0121", "sele0122"]
LUDB = ["data/1", "data/2"]
# A record is known by its length in seconds, since a plugin is given no names.
SECONDS = {name: 4 + at for at, name in enumerate(QTDB + LUDB)}
SPY = """
import numpy as np
from quick import log

class Spy:
    seen, qt = [], 0.3
    def fit(self, examples):
        self.seen = [round(len(each.ecg.signal) / each.ecg.fs) for each in examples]
        self.qt = np.nanmean(np.concatenate(
            [(each.points["t_end"] - each.beats) / each.ecg.fs for each in examples]))
        log(step="fit", same=[each.same_source for each in examples],
            leads=[each.ecg.lead_names[each.ecg.lead] for each in examples],
            people=len({each.patient for each in examples}))
    def delineate(self, signal, fs, beats):
        log(step="delineate", record=round(len(signal) / fs), seen=self.seen)
        return {"t_end": beats + self.qt * fs}
"""


def write(folder, names, fs, leads, annotator):
    for name in names:
        path, ecg = folder / name, drawn.draw(fs, SECONDS[name])
        path.parent.mkdir(parents=True, exist_ok=True)
        signal = np.pad(ecg.signal, (0, SECONDS[name] * fs - len(ecg.signal)), "edge")
        where = {"write_dir": str(path.parent)}
        both = np.c_[signal, -signal]
        wfdb.wrsamp(path.name, fs, ["mV"] * 2, leads, both, fmt=["16"] * 2, **where)
        marks = (ecg.beats[1:3, None] + np.array([0, 0.24, 0.36]) * fs).astype(int).ravel()
        wfdb.wrann(path.name, "atr", marks, list("Nt)Nt)"), **where)
        path.with_suffix(".atr").rename(path.with_suffix(f".{annotator}"))
    (folder / "RECORDS").write_text("\n".join(names))


@pytest.fixture
def run(bench):
    data = bench.folder / "data"
    write(data / "qtdb", QTDB, 250, ["ECG1", "ECG2"], "q1c")
    write(data / "ludb", LUDB, 500, ["i", "ii"], "ii")
    bench.write("spy.py", SPY)

    def run(learn_from=("qtdb", "ludb"), delineator="spy:Spy", **options):
        entry = {"name": "spy", "delineator": delineator, "learn_from": list(learn_from)}
        options = {"data": "qtdb", "split": None, "detector": "reference"} | options
        return bench.run(bench.suite(entry, task="delineation", **options), data=data)

    return run


def test_nobody_is_marked_by_a_model_that_learned_from_them(bench, run):
    results = run()
    (entry,) = results["entries"]
    seen = {call["record"]: set(call["seen"]) for call in bench.calls("delineate")}
    assert sorted(seen) == [SECONDS[name] for name in QTDB]
    for record, others in seen.items():
        assert record not in others and len(others) >= 6
    assert SECONDS["sele0121"] not in seen[SECONDS["sele0122"]]
    for fit in entry["fits"]:
        train, test = ({SECONDS[id[5:]] for id in fit[side]} for side in ("train", "test"))
        assert all(seen[record] == train for record in test)
    assert entry["metrics"]["t_end_se"] == 1
    assert entry["metrics"]["t_end_mean_ms"] == pytest.approx(0, abs=1e-6)
    assert "ludb (2 records), qtdb (7 records), in 5 folds" in entry["notes"][0]
    assert "Kalyakulina" in " ".join(entry["citations"])
    paragraph = " ".join(_sentences(Results(**results).rankings()[0], []))
    assert "trained on 2 records of ludb and 7 records of qtdb, in 5 folds" in paragraph


def test_another_database_is_read_on_its_marked_lead_and_may_be_absent(bench, run):
    with_it = run(["ludb"])
    (fit,) = bench.calls("fit")
    assert (fit["leads"], fit["same"], fit["people"]) == (["ii"] * 2, [False] * 2, 2)
    shutil.rmtree(bench.folder / "data/ludb")
    without = run(["ludb"])
    assert without["protocol"] == with_it["protocol"] and not bench.calls("fit")
    (entry,) = without["entries"]
    assert entry["fits"] == [] and "ran untrained" in entry["notes"][0]
    assert "arena data fetch ludb" in entry["notes"][1]


@pytest.mark.parametrize("copied", [False, True])
def test_test_people_are_held_out_under_another_name_too(bench, run, copied):
    folder = bench.folder / "data/qtdb"
    folder = shutil.copytree(folder, bench.folder / "copy") if copied else folder
    run(["qtdb"], data={"name": "mine", "path": str(folder), "annotator": "q1c"})
    calls = bench.calls("delineate")
    assert len(calls) == len(QTDB)
    assert all(call["seen"] and call["record"] not in call["seen"] for call in calls)


def test_without_learn_from_fit_is_not_called(bench, run):
    (entry,) = run([])["entries"]
    assert not bench.calls("fit") and "ran untrained" in entry["notes"][0]


@pytest.mark.parametrize(
    ("options", "says"),
    [
        ({"delineator": "dib"}, r"suite.yaml:\d+: delineator 'dib' has no method fit"),
        ({"learn_from": ["lubd"]}, r"suite.yaml:\d+: unknown record 'lubd'"),
        ({"data": "ludb"}, "read on lead i and scored by the marks of lead ii"),
    ],
)
def test_mistakes_are_refused(run, options, says):
    with pytest.raises(ArenaError, match=says):
        run(**options)
