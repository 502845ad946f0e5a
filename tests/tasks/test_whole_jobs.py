import shutil

import numpy as np
import pytest
import wfdb
from workbench import by_name

from arena import ArenaError, load_record
from arena.tasks.beats.annotation_files import score_folder

LABELLERS = """
import numpy as np
import arena
from quick import log

class Fixed:
    def __init__(self, samples=(), labels=()):
        self.answer = samples, labels
    def label(self, ecg):
        return self.answer

class Learning:
    def fit(self, examples):
        log(step="fit", patients=[e.patient for e in examples], given=sorted(vars(examples[0])),
            labels=[e.labels.tolist() for e in examples],
            beats=[e.beats.tolist() for e in examples])
        self.says = "V"
    def label(self, ecg):
        log(step="label", given=sorted(vars(ecg)))
        beats = arena.create("detector", "pan-tompkins").detect(ecg.signal, ecg.fs)
        return beats, [self.says] * len(beats)

class Declared(Fixed):
    trained_on = "p5"

@arena.hookimpl
def arena_labellers():
    return {"fixed": Fixed, "learning": Learning, "declared": Declared}
"""


def files(name="files", path="answers", **options):
    given = {"path": path, "extension": "qrs"}
    return {"name": name, "annotations": given, "trained_on": []} | options


@pytest.fixture
def answers(bench, cohort):
    """The reference less five beats, with three extra ones and the rest 50 ms late."""
    (folder := bench.folder / "answers").mkdir()
    for name in ("p4", "p5"):
        record = load_record(cohort / name)
        beats, symbols = record.beats[:-5] + 18, record.annotations.beat_symbols[:-5]
        widest = np.argsort(np.diff(beats))[-3:]
        samples = np.r_[beats, (beats[widest] + beats[widest + 1]) // 2]
        order = np.argsort(samples)
        marks = np.r_[symbols, ["V"] * 3][order].tolist()
        wfdb.wrann(name, "qrs", samples[order], marks, write_dir=folder)
    return folder


def test_files_are_scored_as_arena_score_does_and_an_edit_is_seen(bench, cohort, answers):
    (result,) = bench.run(suite := bench.suite(files()))["entries"]
    expected = score_folder(cohort, "qrs", answers, "atr", 0)["gross"]["metrics"]
    beats = sum(len(load_record(cohort / name).beats) for name in ("p4", "p5"))
    assert result["metrics"]["qrs_se"] == pytest.approx((beats - 10) / beats)
    assert result["metrics"]["qrs_ppv"] == pytest.approx((beats - 10) / (beats - 4))
    for name in ("v_se", "v_ppv", "qrs_f1"):
        assert result["metrics"][name] == pytest.approx(expected[name])
    assert (result["external"], result["own_beats"]) == (True, True)
    for name in ("p4", "p5"):
        shutil.copy(cohort / f"{name}.atr", answers / f"{name}.qrs")
    (result,) = bench.run(suite)["entries"]
    assert (result["metrics"]["accuracy"], result["tries"]) == (1, 2)


def test_a_missing_or_unreadable_file_fails_its_entry_and_names_the_record(bench, answers):
    shutil.copytree(answers, bench.folder / "short").joinpath("p5.qrs").unlink()
    shutil.copytree(answers, bench.folder / "bad").joinpath("p4.qrs").write_text("N 1")
    entries = files(), files("short", "short"), files("bad", "bad"), files("none", "nowhere")
    rows = by_name(bench.run(bench.suite(*entries)))
    assert rows["files"]["status"] == "ok"
    assert "no annotation file for record cohort/p5 (p5.qrs)" in rows["short"]["error"]
    assert "p4.qrs: is cut short" in rows["bad"]["error"]
    assert "nowhere has no annotation file" in rows["none"]["error"]


def test_a_labeller_learns_from_training_records_alone(bench, cohort):
    bench.write("labellers.py", LABELLERS)
    suite = bench.suite({"name": "own", "labeller": "learning"}, plugins=["labellers.py"])
    (result,) = bench.run(suite)["entries"]
    (fit,), training = bench.calls("fit"), [load_record(cohort / f"p{n}") for n in range(4)]
    assert (fit["given"], fit["patients"]) == (["beats", "ecg", "labels", "patient"], [0, 1, 2, 3])
    assert fit["labels"] == [each.labels.tolist() for each in training]
    assert fit["beats"] == [each.beats.tolist() for each in training]
    assert [c["given"] for c in bench.calls("label")] == [["fs", "lead", "lead_names", "leads"]] * 2
    assert (result["metrics"]["v_se"], result["metrics"]["n_se"]) == (1, 0)
    assert (result["external"], result["own_beats"]) == (False, True)


def test_a_labeller_that_says_nothing_or_nonsense(bench):
    bench.write("labellers.py", LABELLERS)
    said = {"silent": ([], []), "uneven": ([9, 99], ["N"]), "strange": ([9], ["PVC"])}
    entries = [
        {"name": name, "labeller": {"fixed": {"samples": at, "labels": labels}}, "trained_on": []}
        for name, (at, labels) in said.items()
    ]
    rows = by_name(bench.run(bench.suite(*entries, plugins=["labellers.py"])))
    assert (rows["silent"]["metrics"]["qrs_se"], rows["silent"]["metrics"]["f1_sv"]) == (0, 0)
    assert "label must return one class for each of 2 rows" in rows["uneven"]["error"]
    assert "not PVC" in rows["strange"]["error"]


@pytest.mark.parametrize(
    ("entry", "says"),
    [
        ({"name": "a", "labeller": "fixed"}, "needs `trained_on`"),
        (files(trained_on=None), "needs `trained_on`"),
        (files(trained_on=["p4"]), "patients of test records cohort/p4"),
        (files(trained_on=["cohort"]), "patients of test records cohort/p4, cohort/p5"),
        ({"name": "a", "labeller": "declared", "trained_on": []}, "test records cohort/p5"),
        (files(trained_on=["MIT-BIH"]), "unknown record or database 'MIT-BIH'"),
        (files(classifier="nearest"), "`classifier` means nothing beside a labeller or files"),
    ],
)
def test_what_is_refused(bench, answers, entry, says):
    bench.write("labellers.py", LABELLERS)
    with pytest.raises(ArenaError, match=says):
        bench.run(bench.suite(entry, plugins=["labellers.py"]))


@pytest.mark.parametrize(
    ("trained_on", "tested", "shared"),
    [
        *((name, "mitdb/202", True) for name in ("ds1", "mitdb/201", "mitdb")),
        *((name, "mitdb/100", True) for name in ("qtdb/sel100", "qtdb")),
        ("nstdb", "mitdb/118", True),
        ("svdb", "qtdb/sel883", True),
        ("qtdb/sele0122", "qtdb/sele0121", True),
        *((name, "mitdb/202", False) for name in ("ds1-without-201", "svdb", "qtdb/sel100")),
    ],
)
def test_trained_on_goes_by_person_across_databases(bench, database, trained_on, tested, shared):
    database("mitdb"), database("qtdb")
    suite = bench.suite(
        files(trained_on=[trained_on]),
        data=["mitdb", {"name": "qtdb", "annotator": "atr"}],
        split={"train": ["mitdb/101"], "test": [tested]},
    )
    if shared:
        with pytest.raises(ArenaError, match=f"patients of test records {tested}"):
            bench.run(suite)
    else:
        assert bench.run(suite)["entries"][0]["external"]
