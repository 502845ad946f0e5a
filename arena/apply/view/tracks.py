"""What the viewer shows of a scored record, task by task: rows of labels, and lists of errors."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from arena.apply.view.finding import Scored, ScoredRecord
from arena.contracts import ECG
from arena.formats.annotations import NO_MARKS, Annotations
from arena.formats.files.tables import as_cell
from arena.report.html.drawing import TEAL
from arena.report.viewer import BLUE, MISSED, PURPLE, RED, UNSCORED, Event, Stretch, Track, Viewer
from arena.report.viewer.signal import packed_signal
from arena.tasks.beats import Beats
from arena.tasks.delineation import Delineation
from arena.tasks.delineation.marks import SCORED_POINTS
from arena.tasks.detection import Detection
from arena.tasks.scoring.ec57 import window
from arena.tasks.scoring.episodes import rhythm_notes
from arena.tasks.scoring.matching import nearest
from arena.tasks.segments import Segments
from arena.tasks.segments.cutting import FLUTTER_BEGINS, rhythm_spans

TRUE, BEAT = "true", "beat"
LONGEST_INTERVAL_S = 10  # a longer one is taken for a part that nobody annotated
GLYPHS = dict(zip(SCORED_POINTS.values(), "()()T)", strict=True))
RHYTHMS = {
    "AFIB": ("atrial fibrillation", PURPLE),
    "AFL": ("atrial flutter", TEAL),
    "VT": ("ventricular tachycardia", RED),
    "B": ("ventricular bigeminy", BLUE),
    "T": ("ventricular trigeminy", BLUE),
}
RHYTHMS[FLUTTER_BEGINS] = "ventricular flutter or fibrillation", RED


class Verdict(NamedTuple):
    """One scored beat or segment. A side that has none there is empty."""

    start: int
    end: int
    true: str
    said: str
    probabilities: list[float]


def viewer_of(found: ScoredRecord) -> Viewer:
    ecg, task, marks = found.ecg, found.task, found.record.annotations or NO_MARKS
    length = len(ecg.leads) or max(found.record.header.length, marks.samples.max(initial=0) + 1)

    def read(start: int, stop: int) -> ECG:
        return replace(ecg, leads=ecg.leads[start:stop])

    # A delineation marks only some beats, so their intervals are not the heart's.
    beats = NO_MARKS.beats if isinstance(task, Delineation) else marks.beats
    intervals, fluttering = np.diff(beats), marks.samples[marks.symbols == FLUTTER_BEGINS]
    intervals *= intervals <= LONGEST_INTERVAL_S * ecg.fs
    intervals *= ~np.isin(np.arange(1, len(beats)), np.searchsorted(beats, fluttering))
    signal = packed_signal(read, length) if len(ecg.leads) else None
    bare = Viewer(ecg.fs, int(length), signal, beats, intervals, shaded=[*_rhythms(marks, length)])
    if isinstance(task, Delineation):
        return _of_waves(bare, found.entries)
    if isinstance(task, Beats | Detection | Segments):
        return _of_classes(bare, found, task)
    return replace(bare, seconds_shown=10)


def _rhythms(marks: Annotations, length: int) -> Iterator[Stretch]:
    """As the database's annotators marked them."""
    names = {note[1:] for note in rhythm_notes(marks).values() if note.startswith("(")}
    for name in sorted({*names, FLUTTER_BEGINS} - {"N"}):
        words, colour = RHYTHMS.get(name, (f"rhythm {name}", RED if "VF" in name else BLUE))
        for start, end in rhythm_spans(marks, [name], length):
            yield Stretch(start, end, f"annotated {words}", colour)


def _of_classes(bare: Viewer, found: ScoredRecord, task: Beats | Detection | Segments) -> Viewer:
    truth = _truth(found, task)
    classes = [BEAT] if isinstance(task, Detection) else found.results.classes
    symbols = (found.record.annotations or NO_MARKS).beat_symbols
    tracks, lists, said = [truth], dict[str, list[Event]](), list[dict[int, str]]()
    for scored in found.entries:
        verdicts, name = _verdicts(scored, truth, classes), scored.entry.name
        tracks.append(_track(name, verdicts, truth))
        places = nearest(truth.samples, tracks[-1].samples).tolist()
        said.append(
            {at: v.said or "missed" for at, v in zip(places, verdicts, strict=True) if v.true}
        )
        errors = []
        for at, (start, end, true, given, probabilities) in zip(places, verdicts, strict=True):
            if true != given:
                sure = probabilities[classes.index(given)] if given and probabilities else -1
                notes = [f"p = {sure:.3f}"] if sure >= 0 else []
                if true and truth.ends is None and symbols[at] != true:
                    notes.insert(0, f"marked {symbols[at]}")
                errors.append((-sure, Event(start, end, _error(true, given), ", ".join(notes))))
        lists[f"Errors of {name}"] = events = [event for _, event in sorted(errors)]
        kinds = Counter(event.text for event in events)
        for kind, _ in kinds.most_common() if len(kinds) > 1 else ():
            lists[f"{name}: {kind}"] = [event for event in events if event.text == kind]

    def event(at: int, text: str, note: str = "") -> Event:
        ends = truth.samples if truth.ends is None else truth.ends
        return Event(truth.samples[at], ends[at], text, note)

    if said[1:]:
        (ours, theirs), (a, b) = said, (each.name for each in tracks[1:])
        lists["Where they differ"] = [
            event(at, f"{a}: {ours[at]}, {b}: {theirs[at]}", f"true {truth.labels[at]}")
            for at in sorted(ours.keys() & theirs.keys())
            if ours[at] != theirs[at]
        ]
    lists["Annotated rhythms"] = sorted(Event(*each[:3]) for each in bare.shaded)
    glyphs = {BEAT: "•"} if isinstance(task, Detection) else {}
    return replace(bare, classes=classes, tracks=tracks, lists=lists, glyphs=glyphs)


def _truth(found: ScoredRecord, task: Beats | Detection | Segments) -> Track:
    """Every annotated beat or segment, of which the suite may score only some."""
    id, ends = found.record.id, None
    if isinstance(task, Segments):
        samples, ends = task.segments[id].starts, task.segments[id].ends
    else:
        samples = task.annotated_beats(id)
    if isinstance(task, Detection):
        labels, is_scored = BEAT, samples >= round(task.suite.start * found.ecg.fs)
    else:
        labels, is_scored = task.labels[id], np.isin(np.arange(len(samples)), task.test_items[id])
    return Track(TRUE, samples, np.where(is_scored, labels, UNSCORED), ends)


def _verdicts(scored: Scored, truth: Track, classes: list[str]) -> list[Verdict]:
    names, found = {as_cell(name): name for name in ("", *classes)}, []
    for row in scored.rows:
        if "reference_sample" in row:  # of a detector
            start = int(row["sample"] or row["reference_sample"])
            true, said = (BEAT if row[key] else "" for key in ("reference_sample", "sample"))
        else:
            start, true, said = int(row["sample"]), names[row["reference"]], names[row["predicted"]]
        end = start if truth.ends is None else truth.ends[np.searchsorted(truth.samples, start)]
        given = [float(row[key]) for name in classes if (key := f"p_{name}") in row]
        found.append(Verdict(start, int(end), true, said, given))
    return sorted(found)


def _track(name: str, verdicts: list[Verdict], truth: Track) -> Track:
    given = np.array([each.probabilities for each in verdicts])
    return Track(
        name,
        np.array([each.start for each in verdicts], np.int64),
        np.array([each.said or MISSED for each in verdicts], str),
        None if truth.ends is None else np.array([each.end for each in verdicts], np.int64),
        np.array([each.true != each.said for each in verdicts], bool),
        given if given.size else None,
    )


def _error(true: str, said: str) -> str:
    if true and said:
        return f"{true} called {said}"
    return f"{true} missed" if true else f"false {said}"


def _of_waves(bare: Viewer, entries: list[Scored]) -> Viewer:
    """The marks that were missed come first, and then the others from the furthest off."""
    marked = [
        (int(r["reference_sample"]), SCORED_POINTS[r["point"]], False) for r in entries[0].rows
    ]
    tracks, lists = [replace(_points(TRUE, marked), wrong=None)], {}
    for scored in entries:
        placed, errors = [], []
        for row, (true, name, _) in zip(scored.rows, marked, strict=True):
            late = float(row["sample"] or "inf") - true
            is_missed, ms = abs(late) > window(bare.fs), 1000 * late / bare.fs
            note = f"{abs(ms):.0f} ms {'early' if late < 0 else 'late'}" if row["sample"] else ""
            placed.append((round(true + late), name, is_missed) if note else (true, MISSED, True))
            errors.append(
                (-abs(late), Event(true, true, f"{name} missed" if is_missed else name, note))
            )
        tracks.append(_points(scored.entry.name, placed))
        lists[f"Marks of {scored.entry.name}, worst first"] = [each for _, each in sorted(errors)]
    shown = replace(bare, classes=list(GLYPHS), glyphs=GLYPHS, of_waves=True, seconds_shown=2)
    return replace(shown, tracks=tracks, lists=lists)


def _points(name: str, points: list[tuple[int, str, bool]]) -> Track:
    table = np.array(sorted(points), object).reshape(-1, 3)
    return Track(name, table[:, 0].astype(int), table[:, 1].astype(str), wrong=table[:, 2] == 1)
