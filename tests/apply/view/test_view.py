"""`arena view`, on a board with three conditions, two databases, two seeds and a failed entry."""

import json
import re
import shlex
import shutil
from collections import Counter

import numpy as np
import pytest
import wfdb
from browser import ViewerPage, browser_page
from resting_ecgs import ward_suite, write_ward
from workbench import Workbench, classifier_file, entry

import arena
from arena.apply.view.finding import scored_record
from arena.board.official import BOARDS
from arena.board.store import all_boards
from arena.plugins.simulators.cohorts import write_beat_cohort
from arena.report.publish import refresh
from arena.runner.settings import Settings

ODD = "</script><img src=x onerror=alert(1)> it's"
SURE = """
import numpy as np

class Sure:
    def __init__(self, random_state=None):
        self.random_state = random_state
    def fit(self, X, y):
        self.classes_ = np.unique(y)
    def predict_proba(self, X):
        return np.random.default_rng(self.random_state).dirichlet([1] * len(self.classes_), len(X))
    def predict(self, X):
        return self.classes_[self.predict_proba(X).argmax(axis=1)]
"""
OF_BEATS = """
import numpy as np

class Late:
    def detect(self, signal, fs):
        runs = np.flatnonzero(np.diff(signal > 0.5, prepend=False, append=False)).reshape(-1, 2)
        tops = [first + signal[first:last].argmax() for first, last in runs[:-5]]
        return np.unique([*tops, 2000])

class One:
    per_segment, needs_signal = True, False
    def extract(self, ecg, beats):
        return [[1]]

class Waves:
    def delineate(self, signal, fs, beats):
        return {"qrs_on": beats - 10.0, "qrs_off": beats + 100.0}
"""


@pytest.fixture(scope="module")
def ran(tmp_path_factory, cohort):
    bench = Workbench(home := tmp_path_factory.mktemp("view"), cohort)
    write_beat_cohort(home / "west", ["p4"], seconds=60, seed=2)
    bench.write("mine.py", SURE + OF_BEATS)
    bench.write("bad.py", classifier_file("bad", "raise ValueError('no luck')"))
    suite = bench.suite(
        *(entry("sure", classifier="mine.py:Sure"), entry(ODD), entry("bad", classifier="bad")),
        {"name": "finder", "detector": "mine.py:Late"},
        plugins=["bad.py"],
        data=[{"path": str(cohort)}, {"path": "west"}],
        split={"train": ["cohort/p0", "cohort/p1"], "test": ["cohort/p4", "cohort/p5", "west/p4"]},
        conditions={
            "clean": {},
            "hum": {"noise": {"kind": "50hz", "snr_db": 6}},
            "found": {"detector": "mine.py:Late"},
        },
        start=3,
        repeats=2,
    )
    bench.rows = {(row["name"], row["condition"]): row for row in bench.run(suite)["entries"]}
    return bench


def rows_of(ran, name, condition, record, seed="0"):
    rows = ran.predictions(ran.rows[name, condition])
    return [row for row in rows if (row["record"], row.get("seed", seed)) == (record, seed)]


def data_of(view):
    return json.loads(re.search(r'application/json">(.*?)</script>', view.html)[1])


def listed(data, name):
    return [data["events"][number] for number in dict(data["lists"])[name]]


@pytest.mark.parametrize("condition, seed", [(None, None), ("hum", 1), ("found", 1)])
def test_the_errors_are_those_that_were_scored_with_the_surest_first(ran, condition, seed):
    view = arena.view("sure", "p5", condition=condition, seed=seed, out=ran.out)
    rows = rows_of(ran, "sure", condition or "clean", "cohort/p5", str(seed or 0))
    wrong = [row for row in rows if row["reference"] != row["predicted"]]
    wrong.sort(key=lambda row: -float(row.get(f"p_{row['predicted']}", -1)))
    events = listed(data := data_of(view), "Errors of sure")
    assert [start for start, *_ in events] == [int(row["sample"]) for row in wrong]
    beats = sum(bool(row["reference"]) for row in rows)
    assert f"sure (seed {seed or 0}): {len(wrong)} errors in {beats} beats." in view.summary
    assert sum(data["timeline"]["rows"][-1][2]) == len(wrong)
    assert events[-1][2].endswith("missed") == (condition == "found")
    truth = Counter(data["labels"][at][0] for at in data["tracks"][0]["labels"])
    assert truth.pop("(not scored)") > 1  # the first three seconds
    assert truth == Counter(row["reference"] for row in rows if row["reference"])


def test_the_signal_has_the_noise_that_the_entry_was_given(ran):
    assert ran.rows["sure", "hum"]["status"] == "ok"
    settings = Settings(out=ran.out, only=["sure"])
    clean, noisy = (scored_record("p5", None, c, None, settings).ecg for c in ("clean", "hum"))
    spectrum = np.abs(np.fft.rfft(noisy.signal - clean.signal))
    assert spectrum.argmax() * clean.fs / len(clean.signal) == pytest.approx(50)


def test_a_detectors_missed_and_false_beats(ran):
    counts = ran.rows["finder", "clean"]["records"]["west/p4"]
    events = listed(data_of(arena.view("finder", "west/p4", out=ran.out)), "Errors of finder")
    kinds = Counter(text for _, _, text, _ in events)
    assert (kinds["beat missed"], kinds["false beat"]) == (counts["fn"], counts["fp"])
    assert counts["fn"] >= 3


@pytest.mark.parametrize(
    "words, cause",
    [
        ("sore p5", "Did you mean 'sure'"),
        ("bad p5", "no luck"),
        ("sure p4", "could be any of cohort/p4, west/p4"),
        ("sure p0", "record p0 is for training"),
        ("sure p9", "The test records are cohort/p4"),
        ("sure p5 --against finder", "different tasks"),
        ("sure p5 --condition loud", "unknown condition"),
        ("sure p5 --seed 7", "only 0, 1"),
        ("sure p5 --to suite.yaml", "would be replaced"),
    ],
)
def test_what_cannot_be_shown_is_refused(ran, words, cause):
    done = ran.command("view", *words.split(), "--out", ran.out)
    assert done.returncode == 2 and cause in done.stderr


def test_labels_that_changed_since_the_run_are_refused(ran):
    file, kept = ran.folder / "west/p4.atr", (ran.folder / "west/p4.atr").read_bytes()
    marks = wfdb.rdann(str(ran.folder / "west/p4"), "atr")
    symbols = ["V" if each == "N" else each for each in marks.symbol]
    try:
        wfdb.wrann("p4", "atr", marks.sample, symbols, write_dir=file.parent)
        with pytest.raises(arena.ArenaError, match="do not give its result on this data"):
            arena.view("sure", "west/p4", out=ran.out)
    finally:
        file.write_bytes(kept)


def test_an_added_row_is_shown_as_its_author_saw_it(ran, tmp_path):
    data = tmp_path / "data"
    for folder in (ran.data, ran.folder / "west"):
        shutil.copytree(folder, data / folder.name)
    for words in (
        ("bundle", "sure", "--condition", "found", "--to", tmp_path / "b", "--out", ran.out),
        ("add", tmp_path / "b", "--out", tmp_path / "out", "--data", data, "--offline"),
    ):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr("arena.report.publish.log_boards", lambda *_: [])
            assert (done := ran.command(*words)).returncode == 0, done.stderr
    ours, theirs = (
        data_of(arena.view("sure", "p5", condition="found", out=out))["tracks"][1]
        for out in (tmp_path / "out", ran.out)
    )
    assert ours | {"thousandths": None} == theirs | {"thousandths": None}


@pytest.mark.parametrize("width", [390, 1280])
def test_from_the_reports_map_to_a_beat_and_into_a_notebook(ran, width):
    (board,) = all_boards(ran.out)
    assert refresh(board)[1] == []
    with browser_page(width) as (page, refused):
        page.goto(board.report_file.as_uri())
        assert "arena view " in page.inner_text("#patients .command")
        tips = page.eval_on_selector_all(".heat td", "cells => cells.map(cell => cell.title)")
        tip = next(each for each in tips if "sure west/p4" in each and "hum" in each)
        errors, command = re.fullmatch(r"(\d+) of \d+: arena (.*)", tip).groups()
        done = ran.command(*shlex.split(command), "--against", ODD, "--out", ran.out)
        assert done.returncode == 0, done.stderr

        viewer = ViewerPage(page, ran.folder / "view.html")
        assert page.inner_text("h1") == f"sure and {ODD} on west/p4"
        assert len(viewer.events()) == int(errors) and not page.locator("img").count()
        ours, theirs = (rows_of(ran, name, "hum", "west/p4") for name in ("sure", ODD))
        wrong = [row for row in ours if row["reference"] != row["predicted"]]
        worst = max(wrong, key=lambda row: float(row[f"p_{row['predicted']}"]))
        said, p = worst["predicted"], float(worst[f"p_{worst['predicted']}"])
        readout = page.inner_text("#readout")
        assert f"sample {worst['sample']}" in readout and f"sure: {said} ({said} {p:.3f}" in readout
        assert f"{ODD}: " in viewer.said()
        viewer.choose("Where they differ")
        pairs = zip(ours, theirs, strict=True)
        assert len(viewer.events()) == sum(a["predicted"] != b["predicted"] for a, b in pairs)
        assert page.evaluate("document.documentElement.scrollWidth") == width

        page.goto("about:blank")
        page.set_content(arena.view("sure", "p5", out=ran.out)._repr_html_())
        assert "true: " in ViewerPage(page, frame=page.frames[1]).said() and not refused


def test_the_methods_are_copied_with_numbered_references(ran):
    (board,) = all_boards(ran.out)
    refresh(board)
    with browser_page() as (page, _):
        page.goto(board.report_file.as_uri())
        page.evaluate("getSelection().selectAllChildren(document.getElementById('methods'))")
        copied = page.evaluate("getSelection().toString()")
        paragraph = page.inner_text("p.methods")
    cited = {n for mark in re.findall(r"\[([\d, ]+)\]", paragraph) for n in mark.split(", ")}
    assert cited and cited == {*re.findall(r"(?m)^\[(\d+)\] \w", copied)}


def marked(folder, names, marks, seconds=60, signal=True):
    """Records at 100 Hz. `marks` are (second, symbol, note), and each N is a spike."""
    folder.mkdir()
    times, symbols, notes = map(list, zip(*sorted(marks), strict=True))
    samples, lead = np.rint(100 * np.array(times)).astype(int), np.zeros((100 * seconds, 1))
    lead[samples[np.array(symbols) == "N"]] = 1
    for name in names:
        wfdb.wrann(name, "atr", samples, symbols, aux_note=notes, write_dir=folder)
        (folder / f"{name}.hea").write_text(f"{name} 0 100 0\n")
        if signal:
            wfdb.wrsamp(name, 100, ["mV"], ["II"], lead, fmt=["16"], write_dir=folder)
    return {"path": str(folder)}


def test_segments_waves_and_whole_records(bench):
    beats = [(second + 0.5, "N", "") for second in range(60)]
    rhythms = [(0, "+", "(SBR"), (40, "+", "(AFIB")]
    classes = {"slow": {"rhythm": "SBR"}, "af": {"rhythm": "AFIB"}}
    bench.write("mine.py", OF_BEATS)
    suite = bench.suite(
        entry("usual", features="mine.py:One", classifier="majority"),
        name="segments",
        task="segments",
        data=marked(bench.folder / "times", "ab", beats + rhythms, signal=False),
        split={"train": ["a"], "test": ["b"]},
        segments={"seconds": 10, "classes": classes},
    )
    bench.run(suite)
    waves = [(9.42, "(", ""), (9.55, ")", "")]
    data = marked(bench.folder / "waves", "c", beats + waves)
    bounds = {"name": "bounds", "detector": "mine.py:Late", "delineator": "mine.py:Waves"}
    bench.run(bench.suite(bounds, name="waves", task="delineation", data=data, split=None))
    write_ward(bench)
    rows = bench.predictions(bench.run(ward_suite(bench))["entries"][0])
    (row,) = (each for each in rows if each["record"] == "ward/r35")

    with browser_page(390) as (page, _):

        def opened(name, record):
            arena.view(name, record, out=bench.out).save(file := bench.folder / f"{name}.html")
            return ViewerPage(page, file)

        viewer = opened("usual", "b")
        assert viewer.events() == [["0:00:40.0", "af called slow", "p = 0.800"]]
        assert "no signal" in viewer.said()
        assert opened("bounds", "c").events() == [
            ["0:00:09.5", "QRS off missed", "950 ms late"],
            ["0:00:09.4", "QRS on", "20 ms early"],
        ]
        assert opened("probe", "r35").shown() == (0, 600)
        table = page.inner_text("#labels")
        assert re.search(rf"fast\s+yes\s+\w+ {float(row['p_fast']):.3f}", table)
        assert page.input_value("#lead") == "all" and page.locator("#lead option").count() == 13


def test_an_official_row_needs_no_run(database, tmp_path):
    database("mitdb")
    view = arena.view("lda", 202, against="house", out=tmp_path, offline=True)
    row = json.loads((BOARDS / "aami5/lda/result.json").read_text())
    wrong = sum(n for cell, n in row["records"]["mitdb/202"].items() if cell[0].lower() != cell[1])
    assert len(listed(data := data_of(view), "Errors of lda")) == wrong
    assert "annotated atrial fibrillation" in {name for _, _, name, _ in data["shaded"]}
    with pytest.raises(arena.ArenaError, match="201 is not tested"):
        arena.view("lda", 201, suite="aami5", out=tmp_path)
