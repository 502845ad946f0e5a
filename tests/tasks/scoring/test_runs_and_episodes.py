"""The cases are generated annotations; `expected.json` has the answers of `rxr` and `epicmp`."""

import json
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import pytest
import wfdb
from rich.console import Console

from arena.errors import ArenaError
from arena.formats.annotations import NO_MARKS, Annotations
from arena.report.scores import show_scores
from arena.tasks.beats.annotation_files import score_folder
from arena.tasks.scoring import runs
from arena.tasks.scoring.episodes import compare_episodes
from arena.tasks.scoring.runs import compare_runs

CASES = Path(__file__).parent / "run_cases"
EXPECTED = json.loads((CASES / "expected.json").read_text())


def marks(text):
    """One mark a second at 100 Hz. A word in brackets is a rhythm note."""
    words = text.split()
    symbols = ["+" if word.startswith("(") else word for word in words]
    notes = {at: word for at, word in enumerate(words) if word.startswith("(")}
    return Annotations(100 * np.arange(1, len(words) + 1), np.array(symbols), notes=notes)


def shown(scores):
    console = Console(width=80, record=True)
    show_scores(scores, console)
    return console.export_text()


def write(folder, name, extension, symbols, **options):
    (folder / f"{name}.hea").write_text(f"{name} 0 100 6000\n")
    samples = 100 * np.arange(1, len(symbols) + 1)
    wfdb.wrann(name, extension, samples, list(symbols), write_dir=str(folder), **options)


@pytest.mark.parametrize("start", [0, 300])
def test_records_gross_and_average_follow_the_reference_programs(start):
    scores = score_folder(CASES, "tst", CASES, "atr", start)
    expected = {name: each[f"from_{start}"] for name, each in EXPECTED.items()}
    for kind, tallies in expected["af0"].items():
        for what, rate in product(tallies, ("se", "ppv")):
            pairs = np.array([each[kind][what][rate] for each in expected.values()])
            found = [scores["records"][name][kind][what][rate] for name in expected]
            assert np.array(found) == pytest.approx(pairs, abs=0.0006)
            assert scores["gross"][kind][what][rate] == pytest.approx(pairs.sum(axis=0), abs=0.02)
            mean = np.mean([hit / total for hit, total in pairs if total])
            assert scores["average"][kind][what][rate] == pytest.approx(mean, abs=0.001)
    hit, total = scores["gross"]["v_runs"]["couplet"]["se"]
    assert f" gross {total} {100 * hit / total:.2f} " in " ".join(shown(scores).split())


def test_a_run_needs_an_answer_as_long_as_the_shortest_of_its_kind():
    reference, test = marks("N V V N V F V V N A A N"), marks("N V V N N V V N N A N N")
    found = compare_runs(reference, test, 100)
    assert found["v_runs"]["couplet"] == {"se": [1, 1], "ppv": [2, 2]}
    assert found["v_runs"]["short"] == {"se": [0, 1], "ppv": [0, 0]}
    assert found["s_runs"]["couplet"] == {"se": [0, 1], "ppv": [0, 0]}


def test_without_a_length_an_open_episode_ends_at_its_files_last_mark():
    found = compare_episodes(marks("N (AFIB N N N"), marks("N N (AFIB N N N N"), 100)
    assert found["af"]["seconds"] == {"se": [2, 3], "ppv": [2, 4]}


def test_a_pause_is_a_long_interval_with_no_flutter_in_it():
    found = compare_episodes(
        marks("N p p N N [ p ] N N N N"), marks("N p p p N N N N N p p N"), 100
    )
    assert found["pauses"]["episode"] == {"se": [1, 1], "ppv": [1, 2]}
    assert found["pauses"]["seconds"] == {"se": [3, 3], "ppv": [3, 7]}


def test_an_empty_file_finds_nothing():
    reference = marks("N V V N [ ] N")
    found = compare_runs(reference, NO_MARKS, 100) | compare_episodes(reference, NO_MARKS, 100)
    assert found["v_runs"]["couplet"] == found["vf"]["episode"] == {"se": [0, 1], "ppv": [0, 0]}


def test_a_record_that_ends_before_the_start_says_so(tmp_path):
    write(tmp_path, "a", "atr", "NNVN[")
    scores = score_folder(tmp_path, "atr", tmp_path, "atr", 300)
    assert "--from 0" in shown(scores) and scores["gross"]["v_runs"]["long"]["se"] == [0, 0]
    assert score_folder(tmp_path, "atr", tmp_path, "atr", 0)["notes"] == []


def test_a_reference_without_beats_gives_no_beat_figures_but_episodes(tmp_path):
    write(tmp_path, "a", "atr", "+", aux_note=["(AFIB"])
    write(tmp_path, "a", "qrs", "+NN", aux_note=["(AFIB", "", ""])
    scores = score_folder(tmp_path, "qrs", tmp_path, "atr", 0)
    assert scores["gross"]["metrics"]["qrs_f1"] is None and "marks no beats" in shown(scores)
    assert scores["gross"]["af"]["seconds"]["se"] == [59, 59]


def test_what_the_reader_noticed_is_passed_on(tmp_path):
    write(tmp_path, "a", "qrs", "NN")
    twice = {"sample": np.array([100, 101, 200, 201]), "chan": np.array([0, 1, 0, 1])}
    wfdb.wrann("a", "atr", symbol=list("NNNN"), write_dir=str(tmp_path), **twice)
    assert "a.atr: Beats are marked once" in shown(
        score_folder(tmp_path, "qrs", tmp_path, "atr", 0)
    )


def test_symbols_of_a_files_own_are_not_taken_for_the_standard_ones(tmp_path):
    write(tmp_path, "a", "atr", "nn", custom_labels=[(42, "n", "normal beat")])
    with pytest.raises(ArenaError, match=r"a\.atr: labels beats with symbols of its own, n"):
        score_folder(tmp_path, "atr", tmp_path, "atr", 0)


def test_passing_over_normal_beats_between_others_changes_no_count(monkeypatch):
    random = np.random.default_rng(0)
    words = ["N", "V", "A", "F", "(AFIB", "(VFL", "(N", "[", "]"]
    shares = [0.6, 0.14, 0.12, 0.02, 0.02, 0.02, 0.04, 0.02, 0.02]

    def drawn():
        marked = marks(" ".join(random.choice(words, 60, p=shares)))
        return replace(marked, samples=np.cumsum(random.integers(1, 40, 60)))

    cases = [
        (drawn(), drawn(), 100, random.choice([0, random.integers(1200)]), random.integers(8))
        for _ in range(1000)
    ]
    quick = [compare_runs(*case) for case in cases]
    assert sum(each["v_runs"]["couplet"]["se"][0] for each in quick) > 10
    monkeypatch.setattr(runs, "_among_normal_beats", np.zeros_like)
    assert quick == [compare_runs(*case) for case in cases]


def test_a_file_of_no_record_is_named_and_not_passed_over(tmp_path):
    for extension in ("atr", "tst"):
        write(tmp_path, "a", extension, "NNVN")
    (tmp_path / "holter.tst").write_bytes((tmp_path / "a.tst").read_bytes())
    with pytest.raises(ArenaError, match=r"no record's header for holter\.tst in "):
        score_folder(tmp_path, "tst", tmp_path, "atr", 0)
