"""Adapting to the patient, and learning curves, from the suite to the report."""

import shutil

import numpy as np
import pytest
import wfdb
from workbench import entry

from arena import ArenaError, load_record
from arena.board.finding import ranked
from arena.board.model import Details
from arena.board.store import all_boards
from arena.report.html.methods import methods
from arena.report.html.page import render

ADAPT_S = 20


def test_each_patient_gets_a_fit_with_their_own_first_seconds(bench):
    results = bench.run(bench.suite(adapt=ADAPT_S))
    records = [load_record(bench.data / f"p{number}") for number in range(6)]
    common = sum(len(record.beats) for record in records[:4])
    fits = sorted(bench.calls("fit"), key=lambda fit: len(fit["y"]))
    early = {f"cohort/p{n}": r.beats < ADAPT_S * r.ecg.fs for n, r in enumerate(records) if n > 3}
    assert [len(fit["y"]) - common for fit in fits] == sorted(each.sum() for each in early.values())
    assert all(set(fit["groups"][common:]) == {4} for fit in fits)
    assert all(set(call["groups"]) == {4} for call in bench.calls("predict"))
    counts = results["entries"][0]["records"]
    assert {id: sum(own.values()) for id, own in counts.items()} == {
        id: (~each).sum() for id, each in early.items()
    }
    said = methods(ranked(all_boards(bench.out)[0].load()))
    assert "trained on 4 records" in said and "labelled first 20 s" in said
    assert results["conditions"][0]["shared_patients"] and "No patient was in both" not in said
    with pytest.raises(ArenaError, match="nothing to test after its first 90 s"):
        bench.run(bench.suite(adapt=90))


@pytest.mark.parametrize("options", [{}, {"detector": "pan-tompkins"}])
def test_no_later_label_reaches_it(bench, options):
    def fitted_on():
        bench.run(bench.suite(entry(**options), adapt=ADAPT_S), cache=False)
        return sorted(fit["y"] for fit in bench.calls("fit"))

    bench.data = shutil.copytree(bench.data, bench.folder / "own")
    before = fitted_on()
    for name in ("p4", "p5"):
        record = load_record(bench.data / name)
        late, marks = record.beats >= ADAPT_S * record.ecg.fs, record.annotations
        symbols = np.where(late, "F", marks.beat_symbols).tolist()
        wfdb.wrann(name, "atr", record.beats, symbols, write_dir=str(bench.data))
    assert fitted_on() == before and len(before) == 2


def test_a_learning_curve_is_drawn_in_order(bench):
    conditions = {"all": {}, "three": {"train_patients": 3}, "one": {"train_patients": 1}}
    bench.run(bench.suite(conditions=conditions))
    assert sorted(len(set(fit["groups"])) for fit in bench.calls("fit")) == [1, 3, 4]
    page = render(ranked(all_boards(bench.out)[0].load()), lambda _: Details())
    curve = page.partition("Score by number of training patients")[2].partition("</svg>")[0]
    assert 0 < curve.rindex(">1<") < curve.index(">3<") < curve.index(">all<")
