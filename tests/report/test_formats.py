"""The terminal and every exported format, on the same awkward results."""

import csv
import html
import io
import json
import re

import pytest
from made_results import beat_counts, entry, results
from rich.console import Console

from arena.board.model import Details, NotInstalled
from arena.board.standings import rank_entries
from arena.data.suite.claims import Claim, Published
from arena.report import exports
from arena.report.html.page import render
from arena.report.tables import ranked_table
from arena.report.terminal import show
from arena.tasks.delineation.marks import SCORED_POINTS


def terminal(made, width=80):
    console = Console(file=io.StringIO(), width=width)
    show(made, console)
    return console.file.getvalue()


def report(made):
    return html.unescape(render(made, lambda _: Details()))


TEXTS = [terminal, exports.as_markdown, exports.as_latex, report]


def named(name):
    return rank_entries(
        results(entry(name, beat_counts(0.8)), entry("other", error=name), suite=name)
    )


@pytest.fixture(scope="module")
def full():
    entries = [
        entry(name, beat_counts(skill), beat_counts(skill - 0.1), condition=condition, **marks)
        for condition in ("apart", "mixed")
        for name, skill, marks in [
            ("first", 0.9, {"guided": True, "notes": ["12 rows fired no rule"]}),
            ("second", 0.4, {"adapted": True, "transductive": True}),
        ]
    ]
    made = results(
        *entries,
        entry("broken", error="ValueError: no good", condition="apart"),
        shared=["mixed"],
        simulated=True,
        notes=["Each class has its own recorder."],
        not_installed=[NotInstalled(name="peer", needs=["sleepecg"])],
        published=[Published(name="Someone 2004", metrics={"f1_sv": 0.654})],
        claims=[Claim(entry="first", metric="v_se", value=0.987, source="Table 3")],
    )
    return rank_entries(made)


@pytest.mark.parametrize("write", TEXTS)
def test_every_format_says_all_that_a_reader_must_know(full, write):
    text = " ".join(re.sub(r"[\\{}]", "", write(full)).split())
    first = full.entries[0]
    spread = abs(first.seeds[0].metrics["f1_sv"] - first.seeds[1].metrics["f1_sv"]) / 2**0.5
    figures = [first.metrics["f1_sv"], *first.intervals["f1_sv"], *first.without_patient.values()]
    for said in [
        *(f"{figure:.3f}" for figure in [*figures, spread]),
        *("first [G]", "second [TA]", "transductive"),
        *("98.7", "Table 3", "own recorder", "sleepecg is not installed", "fired no rule"),
        *("broken failed under apart: ValueError: no good", "supplies 900 of the 1,120 S"),
    ]:
        assert said in text
    # Two rankings, the conditions side by side, and the claims; all but the first are shared.
    assert text.count("SIMULATED") >= 4 and text.count("SHARED PATIENTS") >= 3


@pytest.mark.parametrize("write", [*TEXTS, exports.as_csv])
def test_quoted_rows_stand_once_and_only_beside_real_data(full, write):
    real = write(full.model_copy(update={"simulated": False}))
    assert "not rerun" in real and real.count("0.654") == (2 if write is exports.as_csv else 1)
    assert "Someone 2004" in real and "Someone 2004" not in write(full)


@pytest.mark.parametrize("write", TEXTS)
def test_real_and_separate_patients_get_no_caution(write):
    assert not re.search("SIMULATED|SHARED", write(named("a")))


@pytest.mark.parametrize("write", [*TEXTS, exports.as_csv, exports.as_json])
@pytest.mark.parametrize("entries", [[], [entry("broken", error="no")]])
def test_a_board_without_scores_can_be_shown(write, entries):
    assert ("broken" in write(rank_entries(results(*entries)))) == bool(entries)


def test_csv_has_a_flagged_row_for_everything(full):
    rows = list(csv.DictReader(io.StringIO(exports.as_csv(full))))
    assert [row["status"] for row in rows] == ["ok", "ok", "failed", "ok", "ok"]
    assert [row["shared_patients"] for row in rows] == ["false"] * 3 + ["true"] * 2
    assert {row["simulated"] for row in rows} == {"true"}
    assert float(rows[0]["s_se"]) == full.entries[0].metrics["s_se"]
    assert float(rows[0]["score_low"]) == full.entries[0].intervals["f1_sv"][0]


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", " =1", 'a","=1', "a\r=1"])
def test_no_csv_cell_is_a_formula(name):
    rows = list(csv.reader(io.StringIO(exports.as_csv(named(name)))))
    assert len(rows) == 3 and len(set(map(len, rows))) == 1
    assert not [cell for row in rows for cell in row if re.match(r"\s*[-=+@]", cell)]


def test_names_stay_text():
    assert "[bold]a[/x] :smile:" in terminal(named("[bold]a[/x] :smile:"))
    assert r"| a\|\*b\* \[c\](d) &lt;i&gt; \_e\_ f_g |" in exports.as_markdown(
        named("a|*b* [c](d) <i> _e_ f_g")
    )
    assert r"& \textbackslash{}input\{x\} 5\% \& a\_b \$\# &" in exports.as_latex(
        named(r"\input{x} 5% & a_b $#")
    )
    assert json.loads(exports.as_json(named("é\x9b")))["suite"] == "é\x9b"


@pytest.mark.parametrize("write", [*TEXTS, exports.as_csv, exports.as_json])
def test_control_characters_are_written_out(write):
    assert not re.search(
        "[\x00\x07\x1b\x9b\r\u202e]", write(named("a\x1b[2J\x07\x9b\r\x00\u202eb"))
    )


def other_tasks():
    patients = range(1, 6)
    classes = tuple(f"rhythm number {number}" for number in range(8))
    counts = {
        "detection": {f"db/{p}": {"tp": 900, "fn": p, "fp": 2 * p} for p in patients},
        "delineation": {
            f"db/{p}": {
                f"{point}_{key}": value
                for point in SCORED_POINTS
                for key, value in {"marks": 9, "found": 8, "sum": -99 * p, "squares": 9e4}.items()
            }
            for p in patients
        },
        "segments": {
            f"db/{p}": {f"{a}>{b}": 9 if a == b else p for a in classes for b in classes}
            for p in patients
        },
    }
    for task, metric in zip(counts, ["qrs_f1", "t_end_sd_ms", "macro_f1"], strict=True):
        entries = [
            entry(name, counts[task], task=task, classes=classes) for name in ("a", "b" * 90)
        ]
        yield rank_entries(results(*entries, task=task, rank_by=metric, classes=list(classes)))


@pytest.mark.parametrize("made", list(other_tasks()), ids=lambda made: made.task)
@pytest.mark.parametrize("width", [60, 80])
def test_a_narrow_terminal_loses_no_figure(made, width):
    narrow, wide = terminal(made, width), terminal(made, 400)
    assert max(map(len, narrow.splitlines())) <= width
    figures = [sorted(re.findall(r"-?\d+\.\d+", text)) for text in (narrow, wide)]
    assert figures[0] == figures[1] and len(figures[0]) >= 10
    assert narrow.count("b") >= 90
    page = report(made)
    assert all(figure in page for figure in figures[0])


def test_many_conditions_are_shown_side_by_side_only():
    entries = [entry("a", beat_counts(1 - n / 30), condition=f"level {n}") for n in range(20)]
    made = rank_entries(results(*entries))
    text = terminal(made)
    assert "95% CI" not in text and "--condition" in text
    assert all(f"{each.metrics['f1_sv']:.3f}" in text for each in made.entries)


@pytest.mark.parametrize("write", TEXTS)
def test_conditions_side_by_side_give_the_range_of_ranks(write):
    entries = [
        entry(name, beat_counts(skill), condition=condition)
        for condition in "xy"
        for name, skill in [("a", 0.9), ("b", 0.9), ("c", 0.2)]
    ]
    made = rank_entries(results(*entries))
    text = re.sub("[\\\\{}]", "", write(made)).replace("--", "–")
    assert text.count(f"(1–2) *{made.entries[0].metrics['f1_sv']:.3f}") == 4


@pytest.mark.parametrize("write", TEXTS[1:])
def test_burden_errors_are_in_percentage_points(write):
    records = {"db/1": {"Nn": 80, "Sn": 20}, "db/2": {"Nn": 93, "Nv": 7}}
    text = write(rank_entries(results(entry("a", records))))
    assert re.search(r"S burden error.*V burden error.*\b10\.0 \(.*\b3\.5 \(", text, re.DOTALL)


def test_a_seed_that_never_gives_the_class_counts_as_0_in_the_spread():
    seeds = [{f"db/{p}": {"Nn": 9, cell: 1} for p in (1, 2)} for cell in ("Sn", "Ss")]
    made = rank_entries(results(entry("a", *seeds), rank_by="s_ppv"))
    table = ranked_table(made.rankings()[0])
    shown = dict(zip(table.header, table.rows[0].cells, strict=True))
    assert (shown["S +P"], shown["seed SD"]) == ("50.0", "70.7")
