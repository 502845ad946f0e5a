"""The tables of beats and of episodes that `arena annotate` writes, read as annotations."""

import csv
import io
from pathlib import Path
from typing import Any

from arena.contracts import UNREADABLE, EpisodeKind
from arena.errors import ArenaError, listed
from arena.formats.annotations import BEAT_SYMBOLS, Annotations, Mark
from arena.formats.files.text import read_bytes, read_text

BEAT_COLUMNS = ("sample", "time_s", "label")
EPISODE_COLUMNS = (
    *("kind", "start_sample", "end_sample", "start_s", "end_s"),
    *("duration_s", "beats", "beats_a_minute"),
)
SUMMARY_COLUMNS = ("file", "status", "results")  # its first
EPISODES = "episodes.csv"  # the ending of that table
NO_LEAD_READABLE = -1
CLOSING, OPENING, BEAT = range(3)  # the order of marks at one sample
NO_EPISODES = f"There is no .{EPISODES} beside it, so it marks no fibrillation and no shutdown."


def begins_with(path: Path, *tables: tuple[str, ...]) -> bool:
    return read_bytes(path, 100).startswith(tuple(",".join(each).encode() for each in tables))


def episode_marks(start: int, end: int, kind: EpisodeKind) -> list[Mark]:
    if end <= start:
        return []
    if kind == EpisodeKind.PAUSE:
        return [Mark((start + end) // 2, OPENING, '"', note="PSE")]
    if kind in UNREADABLE:
        return [Mark(start, OPENING, "~", NO_LEAD_READABLE, str(kind)), Mark(end, CLOSING, "~")]
    is_vf = kind == EpisodeKind.VF
    rhythm = Mark(start, OPENING, "+", note="(VF" if is_vf else "(AFIB")
    brackets = [Mark(start, OPENING, "["), Mark(end, CLOSING, "]")] if is_vf else []
    return [rhythm, *brackets, Mark(end, CLOSING, "+", note="(N")]


def read_tables(record: Path, fs: float, length: int) -> Annotations:
    """`RECORD.csv` with its episodes, at the rate `fs`. `length` is 0 if unknown.

    The times in seconds decide, for the file that was labelled may have had another rate.
    """
    beats, episodes = Path(f"{record}.csv"), Path(f"{record}.{EPISODES}")
    marks = [Mark(at, BEAT, label) for label, at in _rows(beats, fs, "label", "time_s")]
    if own := sorted({mark.symbol for mark in marks} - {*BEAT_SYMBOLS}):
        raise ArenaError(
            f"{beats}: the labels {listed(map(repr, own))} have no EC57 class. Write the standard "
            "symbols, or score the annotation file that `arena annotate` wrote: --test arena."
        )
    if not episodes.exists():
        return Annotations.of(sorted(marks), notes_for_reader=(NO_EPISODES,))
    for kind, start, end in _rows(episodes, fs, "kind", "start_s", "end_s"):
        if kind in list(EpisodeKind):  # couplets and runs follow from the beats
            end = min(end, length - 1) if length else end
            marks += episode_marks(start, end, EpisodeKind(kind))
    return Annotations.of(sorted(marks))


def _rows(path: Path, fs: float, name: str, *times: str) -> list[tuple[Any, ...]]:
    """Each row's name, and its times as samples. A spreadsheet may have saved the table anew."""
    text, rows = read_text(path), []
    delimiter = max(",;\t", key=text.partition("\n")[0].count)
    reader = csv.DictReader(io.StringIO(text), restval="", delimiter=delimiter)
    if not {name, *times} <= {*(reader.fieldnames or ())}:
        raise ArenaError(f"{path}: needs a header row with the columns {listed([*times, name])}.")
    for row in (row for row in reader if row[name] or row[times[0]]):
        try:
            seconds = [float(row[time].replace(",", ".")) for time in times]
        except ValueError:
            seconds = [-1]
        if None in row or not all(0 <= each < 1e9 for each in seconds):
            raise ArenaError(f"{path}:{reader.line_num}: needs seconds under {listed(times)}.")
        rows.append((row[name].strip(), *(round(each * fs) for each in seconds)))
    return rows
