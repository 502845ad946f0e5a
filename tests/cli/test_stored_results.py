"""`arena leaderboard`, `compare` and `ui` on stored results."""

import json
import os
import re

import pytest
from made_results import beat_counts, entry, results, stored
from typer.testing import CliRunner

from arena.cli import app
from arena.errors import ArenaError


def detector(name, *hits):
    records = {f"db/p{at}": {"tp": tp, "fn": 100 - tp} for at, tp in enumerate(hits)}
    return entry(name, records, task="detection")


@pytest.fixture
def arena(tmp_path):
    skills = {"a": 0.9, "b": 0.4}
    under = [entry(n, beat_counts(s), condition=c) for n, s in skills.items() for c in ("x", "y")]
    earlier = stored(tmp_path, results(*under, entry("bad", error="no good", condition="x")))
    for path in (earlier.folder, earlier.folder / "current"):
        os.utime(path, (0, 0))
    pair = detector("d", 90, 90, 90, 90), detector("e", 90, 90, 10, 89)
    stored(tmp_path, results(*pair, suite="latest", task="detection", rank_by="qrs_se"))

    def run(*words):
        return CliRunner().invoke(app, [*words, "--out", tmp_path], catch_exceptions=False).stdout

    return run


def test_the_leaderboard_is_that_of_the_suite_run_last(arena):
    shown = json.loads(arena("leaderboard", "--format", "json"))
    assert [(each["name"], each["rank"]) for each in shown["entries"]] == [("d", 1), ("e", 2)]


@pytest.mark.parametrize("format_", ["table", "csv", "markdown", "latex", "json"])
def test_every_format_of_one_condition(arena, format_):
    x, y = (
        arena("leaderboard", "suites/demo.yaml", "--format", format_, "--condition", name)
        for name in "xy"
    )
    assert "no good" in x and "no good" not in y and "demo" in y


def test_compare_names_the_patient_behind_the_difference(arena):
    text = arena("compare", "d", "e")
    assert re.search(r"QRS Se +90.00 +69.75 +\+20.25", text) and "cannot be told apart" in text
    assert re.search(r"─\np2 +\+20.00 +\+0.33 +10 +90\s+p3 +\+0.25", text)


def test_compare_finds_the_suite_and_takes_each_condition(arena):
    assert arena("compare", "b", "a").count("a is better") == 2
    assert arena("compare", "b", "a", "--condition", "y").count("a is better") == 1


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("leaderboard dem", "Did you mean 'demo'"),
        ("leaderboard demo --condition z", "unknown condition 'z'"),
        ("leaderboard latest --condition z", "has no conditions"),
        ("compare a bb", "unknown entry 'bb'"),
        ("compare a d --condition x", "no task and test record in common"),
        ("compare a bad", "'bad' failed: no good"),
        ("compare a b --suite latest", "unknown entry 'a'"),
    ],
)
def test_bad_input(arena, words, message):
    with pytest.raises(ArenaError, match=message):
        arena(*words.split())


@pytest.mark.parametrize("words", ["leaderboard", "compare a b", "ui"])
def test_before_any_run(tmp_path, words):
    with pytest.raises(ArenaError, match="no results yet"):
        CliRunner().invoke(app, [*words.split(), "--out", tmp_path], catch_exceptions=False)
    assert not list(tmp_path.iterdir())
