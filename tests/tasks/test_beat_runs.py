import shutil

import numpy as np
import pytest
import wfdb
from workbench import entry

from arena import load_record
from arena.board.model import Results
from arena.board.store import Board
from arena.tasks.beats.annotation_files import score_folder

TEST = ("p4", "p5")
PATTERN = "NNVVNNAAANNVVVVNNAANNVVVVVVVNNAAAAAAN"


@pytest.fixture
def bench(bench, cohort):
    """With runs of every size in the reference, and a spell of AF."""
    bench.data = shutil.copytree(cohort, bench.folder / "cohort")
    for name in [f"p{number}" for number in range(6)]:
        beats = load_record(cohort / name).beats
        samples, symbols = beats.tolist(), list((PATTERN * 9)[: len(beats)])
        samples.insert(-5, samples[-5] - 9)
        symbols.insert(-5, "+")
        notes = ["(AFIB" * (symbol == "+") for symbol in symbols]
        wfdb.wrann(name, "atr", np.array(samples), symbols, aux_note=notes, write_dir=bench.data)
    return bench


def runs_of(bench, results):
    results = Results.model_validate(results)
    return Board.of(bench.out, results).details(results.entries[0]).runs


@pytest.mark.parametrize("options, start", [({}, 0), ({"detector": "window-max"}, 10)])
def test_runs_are_those_that_arena_score_finds_in_the_same_labels(bench, options, start):
    results = bench.run(bench.suite(entry(**options), start=start))
    rows, files = bench.predictions(results["entries"][0]), bench.folder / "files"
    files.mkdir()
    for name in TEST:
        own = [row for row in rows if row["record"].endswith(name) and row["predicted"]]
        samples = np.array([int(row["sample"]) for row in own])
        wfdb.wrann(name, "tst", samples, [row["predicted"] for row in own], write_dir=files)
    gross = score_folder(bench.data, "tst", files, "atr", start)["gross"]
    assert runs_of(bench, results) == {kind: gross[kind] for kind in ("v_runs", "s_runs")}
    assert all(rates["se"][1] for rates in gross["v_runs"].values())
    assert gross["v_runs"]["couplet"]["ppv"][1]

    given = {"path": str(files), "extension": "tst"}
    again = bench.suite({"name": "files", "annotations": given, "trained_on": []}, start=start)
    assert runs_of(bench, bench.run(again)) == runs_of(bench, results)


@pytest.mark.parametrize(
    "options, kinds",
    [
        ({"split": "random-beats", "allow_shared_patients": True}, []),
        ({"select": {"test_per_record": 20}}, []),
        ({"classes": {"N": "N", "V": "V"}}, []),
        ({"classes": {"normal": "NA", "other": "V"}}, []),
        ({"classes": {"N": "NA", "V": "V"}}, ["v_runs"]),
        ({"split": {"patient-folds": {"folds": 2}}}, ["v_runs", "s_runs"]),
    ],
)
def test_runs_need_whole_records_and_their_class(bench, options, kinds):
    assert list(runs_of(bench, bench.run(bench.suite(**options)))) == kinds
