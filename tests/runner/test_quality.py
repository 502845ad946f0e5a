"""Entries that check signal quality, in a suite."""

import shutil

import numpy as np
import pytest
import wfdb
from workbench import by_name, entry

import arena

SKIPS = """
import numpy as np

class Skips:
    def __init__(self, until=3600, kind="noise"):
        self.until, self.kind = until, kind
    def screen(self, ecg, beats):
        return np.ones(len(beats), bool), [(0, self.until, self.kind)]

class Regular:
    trained_on = []
    def label(self, ecg):
        beats = np.arange(100, len(ecg.signal), 300)
        return beats, ["N"] * len(beats)
"""
FOUND = {"detector": "window-max"}


def found_samples(bench, result):
    rows = bench.predictions(result)
    return [int(row["sample"]) for row in rows if row.get("predicted", row["sample"])]


def test_each_kind_of_entry_loses_the_beats_that_its_check_drops(bench):
    bench.write("skips.py", SKIPS)
    quality = {"quality": "skips:Skips"}
    entries = (
        entry(**FOUND, **quality),
        {"name": "labeller", "labeller": "skips:Regular", **quality},
        {"name": "detector", **FOUND, **quality},
    )
    for result in bench.run(bench.suite(*entries))["entries"]:
        assert 3600 <= min(found_samples(bench, result)) < 4100, result["name"]
        assert result["metrics"]["qrs_se"] < 0.9


def test_a_check_is_part_of_the_entry_and_shares_the_fit_on_annotated_beats(bench):
    bench.write("skips.py", SKIPS)
    runs = []
    for until in (3600, 7200):
        checked = entry("checked", **FOUND, quality={"skips:Skips": {"until": until}})
        runs.append(by_name(bench.run(bench.suite(entry(), checked)))["checked"])
        assert runs[-1]["parameters"]["quality"]["skips:Skips"]["until"] == until
        assert min(found_samples(bench, runs[-1])) >= until
        assert len(bench.calls("fit")) == (until == 3600)
    assert [each["tries"] for each in runs] == [1, 2]


def test_a_broken_check_fails_its_entry_and_a_misplaced_one_is_refused(bench):
    bench.write("skips.py", SKIPS)
    broken = entry(**FOUND, quality={"skips:Skips": {"kind": "gremlins"}})
    assert "screen must return" in bench.run(bench.suite(broken))["entries"][0]["error"]
    with pytest.raises(arena.ArenaError, match="needs `detector`"):
        bench.run(bench.suite(entry(quality="house")))


def test_a_long_record_with_a_gap_gets_one_answer_by_every_route(bench, cohort):
    data = shutil.copytree(cohort, bench.folder / "cohort")
    record, marks = wfdb.rdrecord(str(data / "p5")), wfdb.rdann(str(data / "p5"), "atr")
    signal = np.tile(record.p_signal, (36, 1))[:, ::-1]
    signal[5000:9000] = np.nan
    names = record.sig_name[::-1]
    wfdb.wrsamp("p5", 360, record.units, names, signal, fmt=["16"] * 2, write_dir=data)
    samples = (marks.sample + record.sig_len * np.arange(36)[:, None]).ravel()
    wfdb.wrann("p5", "atr", samples, marks.symbol * 36, write_dir=data)
    features = ["intervals", {"signal": {"leads": 2, "fs": 30}}]
    checked = entry(**FOUND, quality="house", features=features, classifier="lda")
    (result,) = bench.run(bench.suite(checked, data={"path": str(data)}))["entries"]
    rows = [r for r in bench.predictions(result) if r["record"] == "cohort/p5" and r["predicted"]]
    expected = [(int(row["sample"]), row["predicted"]) for row in rows]
    assert not any(5000 <= sample < 9000 for sample, _ in expected)

    bench.command("export", "nearest", "--to", "model", "--out", "out")
    answer = arena.load_model(bench.folder / "model").label(arena.load_record(data / "p5").ecg)
    assert list(zip(*answer, strict=True)) == expected
    bench.command("annotate", data / "p5", "--model", "model", "--out", "labels")
    lines = (bench.folder / "labels/p5.csv").read_text().split()[1:]
    assert [(int(line.split(",")[0]), line[-1]) for line in lines] == expected
    sample, label = next(each for each in expected[::-1] if each[1] != "N")
    told = bench.command("explain", "nearest", "p5", f"@{sample}", "--out", "out")
    assert f"Predicted {label}" in told.stdout, told.stderr
