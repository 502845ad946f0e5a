import re
from xml.etree import ElementTree

import pytest
from browser import browser_page
from made_results import beat_counts, entry, results, stored

from arena.board.model import Details
from arena.board.standings import rank_entries
from arena.data.suite.claims import Published
from arena.report.html import sections, write_report
from arena.report.html.page import render
from arena.tasks.scoring.probabilities import ClassCurves

RUNS = {
    "couplet": {"se": [3, 4], "ppv": [1, 8]},
    "short": {"se": [0, 2], "ppv": [0, 0]},
    "long": {"se": [0, 0], "ppv": [0, 1]},
}
NO_RUNS = {size: {"se": [0, 0], "ppv": [0, 0]} for size in RUNS}


def close_up(made, details=None):
    made = rank_entries(made)
    standing = sections.Standing(made.rankings()[0])
    return sections.CloseUp(standing, lambda _: details or Details())


def in_three_databases(skill):
    counts = list(beat_counts(skill, patients=150).values())
    return {f"{'abc'[at % 3]}db/sele{at:04}": each for at, each in enumerate(counts)}


def test_a_heat_map_for_each_database_has_rows_named_by_their_records():
    records = {
        "mitdb/202": {"Nn": 9, "Nv": 1},
        "mitdb/100": {"Nn": 1, "Sn": 1},
        "qtdb/sele0121": {"Nn": 10},
        "qtdb/sele0122": {"Nn": 5, "Vn": 5},
    }
    people = {"mitdb/202": "mitdb/201", "qtdb/sele0122": "qtdb/sele0121"}
    maps = close_up(results(entry("a", records), patients=people)).heat_maps
    assert {each.title: [(who, cell.text) for who, (cell,) in each.lines] for each in maps} == {
        "mitdb, 2 patients": [("100", "50"), ("202", "10")],
        "qtdb, 1 patient": [("sele0121, sele0122", "25")],
    }


def test_head_to_head_reads_from_row_to_column():
    skills = {"low": 0.3, "top": 0.95, "twin": 0.95}
    made = results(*(entry(name, beat_counts(skill)) for name, skill in skills.items()), entry("x"))
    assert [
        (each.name, place, [cell.text for cell in cells])
        for each, place, cells in close_up(made).duels
    ] == [
        ("top", "1 (1–2)", ["", "·", "▲"]),
        ("twin", "1 (1–2)", ["·", "", "▲"]),
        ("low", "3", ["▼", "▼", ""]),
    ]


def test_a_burden_point_has_the_true_share_across_and_the_predicted_one_up():
    records = {"db/202": {"Nn": 75, "Sn": 21, "Ss": 4}, "db/2": {"No": 5}}
    ((_, chart),) = close_up(results(entry("a", records), patients={"db/202": "db/201"})).burdens
    s, v = ElementTree.fromstring(chart).findall("{*}circle")
    assert s[0].text == "202: true 25.0%, predicted 4.0%"
    # Square roots of 25% and 4%, on axes of 132 units.
    assert float(s.get("cx")) - (float(v.get("cx")) - 176) == pytest.approx(132 * 0.5)
    assert float(v.get("cy")) - float(s.get("cy")) == pytest.approx(132 * 0.2)


def test_runs_are_shown_as_gross_rates_where_there_are_any():
    details = Details(runs={"v_runs": RUNS, "s_runs": NO_RUNS})
    (table,) = close_up(results(entry("a", beat_counts(0.8))), details).runs
    assert table.title == "Ventricular runs" and table.header[1:3] == ["couplet Se", "couplet +P"]
    assert table.rows[0].cells == ["a", "75.0", "12.5", "0.0", "-", "-", "0.0"]
    assert "couplet 4, short 2, long 0" in table.legend[0]


@pytest.mark.parametrize("count, patients", [(1, 12), (2, 1), (2, 12), (30, 5)])
def test_the_contents_list_the_sections_that_there_are(count, patients):
    entries = [entry(f"e{at}", beat_counts(1 - at / 50, patients)) for at in range(count)]
    page = render(rank_entries(results(*entries, entry("broken"))), lambda _: Details())
    ids = re.findall(r'<section id="([^"]+)"', page)
    assert re.findall(r'<li><a href="#([^"]+)"', page) == ids
    assert ("head-to-head" in ids) == (count > 1 and patients > 1) and "runs" not in ids
    assert ("The best 24 of 30 entries" in page) == (count == 30) and "board p1" in page


def test_a_phone_shows_every_figure_of_150_patients_without_scrolling_sideways(tmp_path):
    entries = [entry(f"fuzzy-equivalence-{at}", in_three_databases(0.9 - at / 9)) for at in (0, 1)]
    quoted = [Published(name="Someone 2004", metrics={"f1_sv": 0.654})]
    made = results(*entries, entry("broken " * 20), published=quoted)
    board = stored(tmp_path, made, Details(runs={"v_runs": RUNS}))
    write_report(board, rank_entries(board.load()))
    with browser_page(390) as (page, _):
        page.goto((board.folder / "report.html").as_uri())
        beyond = "cells => cells.filter(cell => cell.getBoundingClientRect().right > 390).length"
        assert page.locator("td, th").evaluate_all(beyond) == 0
        assert page.locator(".ranking [data-label='V +P']").first.is_visible()
        assert page.locator(".heats h4").all_inner_texts() == [f"{n}db, 50 patients" for n in "abc"]
        assert page.locator(".heat tbody th").count() == 150
        assert page.locator("#burden circle").count() == 2 * 2 * 150


def test_probabilities_are_drawn_for_the_ranked_classes_and_thin_bins_left_out():
    curve = [0.5, 1], [1, 0.25], [0.1, 0.9], [0.0, 0.5], [3, 40]
    details = Details(curves=[ClassCurves(name, *curve) for name in "NV"])
    made = results(entry("a", beat_counts(0.9)))
    made.entries[0].metrics |= {"v_ap": 0.625, "macro_auroc": 0.75}
    ((_, figures, chart),) = close_up(made, details).probabilities
    assert figures == "V AP 0.625, macro_auroc 0.750"
    assert re.findall("<title>(.*?)<", chart) == ["V: 40 given 0.90 on average, 0.50 of them right"]
    assert 'points="34.0,22.0 100.0,22.0 100.0,121.0 166.0,121.0"' in chart
