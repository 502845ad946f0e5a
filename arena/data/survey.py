"""What a plan needs to know of each record, set right where its files disagree."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from arena.data.database import Database
from arena.errors import listed
from arena.formats.annotation_text import TABLE_ENDINGS, read_text_marks
from arena.formats.annotations import NO_MARKS, Annotations, read_annotations
from arena.formats.files.sums import Files
from arena.formats.reading import Stored, read_header
from arena.formats.recording import Header, Hints
from arena.formats.time_base import check_time_base, qrs_times

MOST_NOTES = 10


@dataclass(frozen=True, slots=True)
class RecordInfo:
    """`id` is `DATABASE/NAME`. `annotations` is None where the database has no annotator."""

    id: str
    name: str
    database: Database
    patient: str
    stored: Stored
    annotations: Annotations | None
    sex: str | None = None  # female or male
    age: float | None = None  # in years, when it was recorded
    lead_order: tuple[int, ...] = ()  # if the other records have these leads in another order

    @property
    def header(self) -> Header:
        return self.stored.header


class Surveyed(NamedTuple):
    stored: Stored
    marks_file: Files | None
    marks: Annotations | None


def survey(database: Database, record: str, hints: Hints, annotator: str | None) -> Surveyed:
    """Hash and verify a record's files, and read its header and annotations."""
    signal = database.signal_files(record)
    file = database.annotation_file(record, annotator) if annotator else None
    hints = replace(hints, beat_times_only=database.beat_times_only)
    shown, _ = database.converted.get(record, (None, None))
    header = read_header(signal.first, hints, not database.in_catalog, shown)
    stored = Stored(signal, hints, header)
    if file is None:
        return Surveyed(stored, None, None)
    marks, sound = read_marks(file, record, header), database.in_catalog
    check_time_base(
        file.first, marks, header.fs, header.length, lambda: qrs_times(stored.read()), sound
    )
    # So that a copy without the signal files has the same labels as a whole one.
    has_end = bool(header.calibration) and not database.signals_optional
    return Surveyed(stored, file, without_stray_beats(marks, header, has_end))


def read_marks(file: Files, record: str, header: Header) -> Annotations:
    path = file.first
    if path.suffix.lower() in TABLE_ENDINGS and b"\0\0" not in path.read_bytes()[-2:]:
        return read_text_marks(file, record, header)
    how = path.suffix[1:], header.fs, header.per_frame, header.lead
    return read_annotations(path.with_suffix(""), *how)


def without_stray_beats(read: Annotations, header: Header, has_end: bool = False) -> Annotations:
    end = header.length if header.length and (header.lead_names or has_end) else np.inf
    outside = read.is_beat & ((read.samples < 0) | (read.samples >= end))
    read = read.without(outside, "Beats that are marked beyond the end of the signal are left out.")
    again = np.zeros(len(read.samples), bool)
    again[read.is_beat] = np.diff(read.beats, prepend=-1) == 0
    return read.without(again, "Beats that are marked twice at one sample count once.")


def reading_notes(records: Mapping[str, RecordInfo]) -> list[str]:
    """What was guessed or set right in these records, the commonest first."""
    concerned: dict[str, list[str]] = {}
    for id, record in records.items():
        marks = record.annotations or NO_MARKS
        notes = [*marks.notes_for_reader]
        # The catalog's own files are known to read rightly.
        if not record.database.in_catalog or record.stored.files.first.suffix != ".hea":
            notes += record.header.notes
        if others := sorted(marks.own.keys() - set(marks.own_beats)):
            notes.append(f"The files' own symbols {listed(others)} are taken for no beats.")
        for note in notes:
            concerned.setdefault(note, []).append(id)
    ranked = sorted(concerned.items(), key=lambda each: -len(each[1]))
    told = [f"{listed(ids)}: {note}" for note, ids in ranked[:MOST_NOTES]]
    if rest := sorted({id for _, ids in ranked[MOST_NOTES:] for id in ids}):
        told.append(f"{listed(rest)}: There are further notes, which `arena annotate` shows.")
    return told


def lead_orders(headers: Mapping[str, Header]) -> dict[str, tuple[int, ...]]:
    """For records that have the same leads as others in another order, their columns in theirs.

    Or else a column of features would be V1 in one record and III in the next.
    """
    names = {id: tuple(map(str.casefold, each.lead_names)) for id, each in headers.items()}
    usual: dict[frozenset[str], tuple[str, ...]] = {}
    for order, _ in Counter(names.values()).most_common():
        if len(set(order)) == len(order):
            usual.setdefault(frozenset(order), order)
    return {
        id: tuple(own.index(name) for name in order)
        for id, own in names.items()
        if (order := usual.get(frozenset(own), own)) != own and len(order) == len(own)
    }
