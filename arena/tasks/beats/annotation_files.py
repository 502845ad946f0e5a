"""Scoring any program's annotation files against the reference, as EC57 prescribes."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from arena.contracts import Floats
from arena.errors import ArenaError, listed
from arena.formats.annotations import Annotations, read_annotations
from arena.formats.reading import read_ecg
from arena.formats.recording import Hints
from arena.formats.time_base import check_time_base, qrs_times
from arena.formats.wfdb_header import WfdbHeader, checked_header
from arena.tasks.beats.metrics import AAMI_CLASSES, BeatScorer
from arena.tasks.beats.tables import EPISODES, SUMMARY_COLUMNS, begins_with, read_tables
from arena.tasks.scoring import ec57
from arena.tasks.scoring.episodes import compare_episodes, merged
from arena.tasks.scoring.runs import compare_runs
from arena.tasks.scoring.scorer import add_up, as_json, defined, defined_mean, ratio, side_by_side

FORMAT = 1


def score_folder(
    folder: Path, test: str, test_folder: Path, reference: str, start: float
) -> dict[str, Any]:
    """Score each record that has a test file; `unscored` lists the records that have none."""
    for each in (folder, test_folder):
        if not each.is_dir():
            raise ArenaError(f"{each}: no such folder.")
    names = _records_with(test_folder, test)
    if not names:
        raise ArenaError(f"{test_folder}: holds no annotation files that end in .{test}.")
    if strays := [f"{name}.{test}" for name in names if not (folder / f"{name}.hea").is_file()]:
        raise ArenaError(
            f"{folder} has no record's header for {listed(strays)} in {test_folder}. "
            "Name each file after its record, and keep those of other records elsewhere."
        )
    scorer, confusions, rhythms = BeatScorer(AAMI_CLASSES), {}, {}
    noted: dict[str, dict[str, None]] = {}  # the files that each note is about
    no_beats, too_early = [], []
    for name in names:
        header = checked_header(folder / f"{name}.hea")
        marked = _read(folder / name, reference, header)
        found = _read(test_folder / name, test, header, marked)
        compared = marked, found, header.fs, header.sig_len or 0, start
        confusions[name] = ec57.compare(*compared)
        rhythms[name] = compare_runs(*compared) | compare_episodes(*compared)
        for marks, extension in ((marked, reference), (found, test)):
            for note in marks.notes_for_reader:
                noted.setdefault(note, {})[f"{name}.{extension}"] = None
        if not len(marked.beats):
            no_beats.append(name)
        elif marked.beats[-1] < round(start * header.fs):
            too_early.append(name)

    # A header names no person, so here each record is a patient.
    metrics = {name: scorer.figures({} if name in no_beats else confusions[name]) for name in names}
    every = [] if no_beats == names else list(confusions.values())
    gross = scorer.figures(side_by_side(every), np.sum)
    average = {key: defined_mean(each[key] for each in metrics.values()) for key in gross}
    notes = [f"{listed(files)}: {note}" for note, files in noted.items()]
    notes += _nothing_to_score(no_beats, too_early, reference, start)
    return {
        "format": FORMAT,
        "from": start,
        "records": {
            name: {"confusion": confusions[name], "metrics": as_json(metrics[name])} | rhythms[name]
            for name in names
        },
        "gross": {"confusion": add_up(confusions.values()), "metrics": as_json(gross)}
        | merged(list(rhythms.values())),
        "average": {"metrics": as_json(average)} | merged(list(rhythms.values()), _mean_rate),
        "unscored": [name for name in _records_with(folder, reference) if name not in confusions],
        "notes": notes,
    }


def _read(
    record: Path, annotator: str, header: WfdbHeader, reference: Annotations | None = None
) -> Annotations:
    """The marks must fit the `reference`, or without one the signal, if that is there."""

    def beats() -> Floats:
        if reference is not None:
            return reference.beats / header.fs
        return qrs_times(read_ecg(header.path, Hints(as_stored=True)))

    path = Path(f"{record}.{annotator}")
    if annotator == "csv":
        marks = read_tables(record, header.fs, header.sig_len or 0)
    else:
        marks = read_annotations(record, annotator, header.fs)
    check_time_base(path, marks, header.fs, header.sig_len, beats, trusted=reference is None)
    if own := [symbol for symbol in marks.own_beats if symbol not in AAMI_CLASSES]:
        raise ArenaError(
            f"{record}.{annotator}: labels beats with symbols of its own, {listed(own)}, "
            "which have no EC57 class. Write it with the standard symbols."
        )
    return marks


def _nothing_to_score(
    no_beats: list[str], too_early: list[str], reference: str, start: float
) -> Iterator[str]:
    if too_early:
        yield (
            f"No reference beat to score in {listed(too_early)}: all come before {start:g} s, "
            "where scoring starts. --from 0 scores whole records."
        )
    if no_beats:
        yield (
            f"No beat figures for {listed(no_beats)}: the .{reference} file marks no beats, so "
            "any beat or run found there counts as false. --ref names another reference."
        )


def _mean_rate(pairs: list[list[float]]) -> float | None:
    return defined(defined_mean(ratio(*pair) for pair in pairs))


def _records_with(folder: Path, annotator: str) -> list[str]:
    files = (path for path in folder.iterdir() if not path.name.startswith("."))
    return sorted(
        path.name.removesuffix(f".{annotator}")
        for path in files
        if path.name.endswith(f".{annotator}") and not path.name.endswith(f".{EPISODES}")
        if not (annotator == "csv" and begins_with(path, SUMMARY_COLUMNS))
    )
