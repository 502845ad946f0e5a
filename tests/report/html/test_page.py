from xml.etree import ElementTree

import numpy as np
import pytest
from browser import browser_page
from made_results import beat_counts, entry, results, stored

from arena.board.model import Details, Strip
from arena.board.standings import rank_entries
from arena.contracts import Membership, ModelSummary
from arena.report.breakdown import by_patient, confusion
from arena.report.html import board_charts, ecg_charts, write_report

ODD = "<img src=x onerror=alert(1)>\"'{{7*7}}"


def strip(millivolts, **fields):
    made = {"record": "db/100", "sample": 2000, "reference": "S", "predicted": "N", "count": 3}
    return Strip(**made | fields, fs=1000, first_sample=0, millivolts=list(millivolts))


def noisy(*levels, name="a"):
    entries = [
        entry(each, beat_counts(skill), condition=f"at {level}")
        for level in levels
        for each, skill in [(name, 0.9), ("b", 0.6)]
    ]
    made = results(*entries, suite=name, description=name, notes=[name])
    for condition, level in zip(made.conditions, levels, strict=True):
        condition.noise = None if level is None else {"kind": "em", "snr_db": level}
    return made


@pytest.mark.parametrize("width", [360, 1300])
def test_the_page_is_whole_offline_and_fits(tmp_path, width):
    model = ModelSummary([ODD], [Membership(ODD, ODD, [0, 1], [0, 1], [1, 0])])
    details = Details(mistakes=[strip(np.sin(np.arange(4000) / 99), record=ODD)], model=model)
    board = stored(tmp_path, noisy(None, 6, name=ODD), details)
    write_report(board, rank_entries(board.load()))
    with browser_page(width) as (page, _):
        asked = []
        page.on("request", lambda request: asked.append(request.url))
        page.goto((board.folder / "report.html").as_uri())
        assert len(asked) == 1
        assert page.inner_text("h1") == page.inner_text(".rules li") == ODD
        assert page.locator("img, script").count() == 0
        assert page.evaluate("document.documentElement.scrollWidth") == width
        for section in ("conditions", "burden", "confusion", "cost", "mistakes", "models"):
            assert page.locator(f"#{section} svg").first.is_visible()
        assert page.locator(".heat").first.locator("td").count() == 2 * 12
        first, second = (dot.bounding_box()["x"] for dot in page.locator(".track b").all()[:2])
        assert first > second


def test_new_results_rewrite_the_report(tmp_path):
    for name in ("earlier", "later"):
        board = stored(tmp_path, results(entry(name, beat_counts(0.8))))
        write_report(board, rank_entries(board.load()))
    assert "later" in (board.folder / "report.html").read_text()


def test_a_strip_keeps_a_peak_one_sample_wide_in_its_place():
    signal = np.zeros(4000)
    signal[1001] = 2
    svg = ElementTree.fromstring(ecg_charts.strip_chart(strip(signal)))
    trace = max((each.get("points", "") for each in svg), key=len)
    x, y = np.array([point.split(",") for point in trace.split()], float).T
    assert x[y.argmin()] == pytest.approx(340 * 1001 / 4000, abs=0.1) and np.ptp(y) > 100


@pytest.mark.parametrize("signal", [[], [0.0] * 9, [np.nan] * 9, [np.nan, 1, 2], [-1e9, 1e9]])
def test_any_signal_can_be_drawn(signal):
    svg = ecg_charts.strip_chart(strip(signal))
    assert "True S, predicted N" in svg and "nan" not in svg and len(svg) < 20_000


def test_gaps_survive_the_results_folder(tmp_path):
    model = ModelSummary([], [Membership("x", "low", [0, 1], [np.nan, 1])])
    details = Details(mistakes=[strip([np.nan, 1])], model=model)
    board = stored(tmp_path, results(entry("a", beat_counts(0.8))), details)
    write_report(board, rank_entries(board.load()))
    assert "Fuzzy sets of x" in (board.folder / "report.html").read_text()


def test_noise_curves_run_from_clean_to_noisiest():
    (series,) = board_charts.noise_series(rank_entries(noisy(0, None, 12)).rankings())
    assert [each.condition.name for each in series.rankings] == ["at None", "at 12", "at 0"]


def test_missed_and_false_beats_are_errors():
    records = {"db/1": {"Nn": 7, "No": 1, "Ov": 2}, "db/2": {"Sn": 1, "Vv": 3}}
    made = results(entry("a", records))
    assert by_patient(made.rankings()[0], made.entries[0]).error_rates.tolist() == [0.3, 0.25]
    matrix = confusion(made.rankings()[0], made.entries[0])
    assert matrix.rows == matrix.columns == ["N", "S", "V", "(none)"]
    assert matrix.counts.tolist() == [[7, 0, 0, 1], [1, 0, 0, 0], [0, 0, 3, 0], [0, 0, 2, 0]]
