import shutil

import pytest
import wfdb

from arena import ArenaError

ALL = [f"cohort/p{n}" for n in range(6)]


@pytest.fixture
def run(bench, cohort):
    """Record p1 has one paced beat, and p4 one fusion of a paced and a normal beat."""
    folder = shutil.copytree(cohort, bench.folder / "cohort")
    for name, symbol in (("p1", "/"), ("p4", "f")):
        marks = wfdb.rdann(str(folder / name), "atr")
        symbols = [*marks.symbol[:5], symbol, *marks.symbol[6:]]
        wfdb.wrann(name, "atr", marks.sample, symbols, write_dir=str(folder))

    def tested(*entries, split="leave-one-patient-out", **options):
        results = bench.run(bench.suite(*entries, data={"path": "cohort"}, split=split, **options))
        (condition,) = results["conditions"]
        used = {*condition["train_records"], *condition["test_records"]}
        return sorted(set(ALL) - used), " ".join(results["notes"])

    return tested


@pytest.mark.parametrize("options", [{}, {"records": "cohort"}])
def test_paced_records_are_left_out_by_default(run, options):
    left_out, notes = run(**options)
    assert left_out == ["cohort/p1", "cohort/p4"]
    assert "Left out, unless named one by one: cohort/p1, cohort/p4." in notes


def test_one_that_is_named_is_kept_and_the_result_says_so(run):
    left_out, notes = run(records=["cohort", "p4"])
    assert left_out == ["cohort/p1"]
    assert "This suite names them, and keeps cohort/p4." in notes


def test_a_class_for_paced_beats_keeps_them(run):
    left_out, notes = run(classes={"N": "NLR", "V": "V", "paced": "/f"})
    assert left_out == []
    assert "has a class for paced beats" in notes


def test_a_side_of_paced_records_alone_says_why_it_is_empty(bench, run):
    shutil.copytree(bench.folder / "cohort", bench.folder / "ward")
    (bench.folder / "ward/RECORDS").write_text("p1\np4\n")
    with pytest.raises(ArenaError, match="unless named one by one: ward/p1, ward/p4"):
        bench.run(bench.suite(data={"path": "ward"}, split="leave-one-patient-out"))
