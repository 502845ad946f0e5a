"""The files that `arena annotate` writes, and the ones that it must leave alone."""

import tempfile
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np

from arena.apply.annotate.labelling import Labelled
from arena.apply.models.training import SIMULATED, Provenance
from arena.errors import ArenaError
from arena.formats.annotations import END_OF_FILE
from arena.formats.files.tables import csv_text
from arena.formats.files.writing import require_writable_file
from arena.stretches.spans import UNREADABLE, Kind

ANNOTATOR = "arena"
TABLE_HEADER = ("sample", "time_s", "label")
NO_LEAD_READABLE = -1
MARKS_AT_ONCE = 50_000  # wfdb takes some 400 bytes for each that it writes
SUMMARY_MARK = '<meta name="generator" content="arena annotate">'


@dataclass(frozen=True)
class Outputs:
    annotations: Path
    table: Path
    summary: Path

    @classmethod
    def reserve(cls, source: Path, stem: Path) -> "Outputs":
        paths = [Path(f"{stem}.{end}") for end in (ANNOTATOR, "csv", "html")]
        for path, mark in zip(paths, ("", ",".join(TABLE_HEADER), SUMMARY_MARK), strict=True):
            if path.is_file() and path.samefile(source):
                raise ArenaError(
                    f"{path}: is the input, and would be replaced. Choose another --out."
                )
            require_replaceable(path, mark)
        return cls(*paths)


def require_replaceable(path: Path, mark: str) -> None:
    """Refuse now if writing would fail, or would replace anything but an earlier result."""
    require_writable_file(path)
    if path.is_file() and path.stat().st_size and not begins_with(path, mark):
        raise ArenaError(
            f"{path}: was not written by `arena annotate`, and would be replaced. "
            "Choose another --out."
        )


def begins_with(path: Path, mark: str) -> bool:
    try:
        with path.open("rb") as file:
            return mark.encode() in file.read(300)
    except OSError:
        return False


class Mark(NamedTuple):
    """Of marks at one sample, those that close a stretch come first, and a beat last."""

    sample: int
    order: int
    symbol: str
    subtype: int = 0
    note: str = ""


def annotation_file(beats: Labelled, origin: Provenance, fs: float, length: int) -> bytes:
    """A simulated model is named in the first beat's note, so that it adds no mark."""
    found = zip(beats.samples.tolist(), beats.labels.tolist(), strict=True)
    marks = [Mark(sample, 2, origin.symbols[label]) for sample, label in found]
    if origin.simulated:
        marks[:1] = [(marks[0] if marks else Mark(0, 0, '"'))._replace(note=SIMULATED)]
    for start, end, kind in beats.stretches:
        marks += _marks_of(start, min(end, length - 1), kind)
    marks.sort()
    parts = (
        _encoded(marks[at : at + MARKS_AT_ONCE], marks[at - 1].sample if at else None, fs)
        for at in range(0, len(marks), MARKS_AT_ONCE)
    )
    return b"".join([*parts, END_OF_FILE])


def _encoded(marks: list[Mark], previous: int | None, fs: float) -> bytes:
    """A part of a file. Each time counts from the mark before, and only the first part has `fs`."""
    import wfdb

    samples, _, symbols, subtypes, notes = zip(*marks, strict=True)
    fields = np.array(samples) - (previous or 0), list(symbols), np.array(subtypes)
    extras = {
        "aux_note": list(notes) if any(notes) else None,
        "fs": fs if previous is None else None,
    }
    # wfdb is strict about names, and writes in place.
    with tempfile.TemporaryDirectory(prefix="arena-") as folder:
        wfdb.wrann("beats", ANNOTATOR, *fields, **extras, write_dir=folder)
        return Path(folder, f"beats.{ANNOTATOR}").read_bytes().removesuffix(END_OF_FILE)


def _marks_of(start: int, end: int, kind: Kind) -> list[Mark]:
    if end <= start:
        return []
    if kind == Kind.PAUSE:
        return [Mark((start + end) // 2, 1, '"', note="PSE")]
    if kind in UNREADABLE:
        return [Mark(start, 1, "~", NO_LEAD_READABLE, str(kind)), Mark(end, 0, "~")]
    rhythm = [Mark(start, 1, "+", note=f"({'AFIB' if kind == Kind.AF else 'VF'}")]
    brackets = [Mark(start, 1, "["), Mark(end, 0, "]")] * (kind == Kind.VF)
    return [*rhythm, *brackets, Mark(end, 0, "+", note="(N")]


def beat_table(beats: Labelled, origin: Provenance, fs: float) -> str:
    heading, mark = (["simulated_model"], ["SIMULATED"]) if origin.simulated else ([], [])
    rows = zip(beats.samples.tolist(), beats.labels.tolist(), strict=True)
    cells = ((at, f"{at / fs:.4f}", label, *mark) for at, label in rows)
    return csv_text(chain([(*TABLE_HEADER, *heading)], cells))
