"""One record, for use in a program of one's own."""

from dataclasses import dataclass
from pathlib import Path

from arena.contracts import ECG, Indices, Labels
from arena.data.classes import CLASS_MAPS, classes_of
from arena.data.library import Library
from arena.data.survey import without_stray_beats
from arena.errors import ArenaError, listed
from arena.formats.annotations import NO_MARKS, Annotations, read_annotations
from arena.formats.files.folders import data_folder
from arena.formats.reading import read_ecg, read_header, record_name
from arena.formats.recording import LEAD_II_ELSE_FIRST, Hints
from arena.formats.time_base import check_time_base, qrs_times


@dataclass(frozen=True)
class Record:
    """A recording with its reference annotations."""

    name: str
    ecg: ECG
    annotations: Annotations

    @property
    def beats(self) -> Indices:
        return self.annotations.beats

    @property
    def labels(self) -> Labels:
        """Each beat's class by the `aami5` map."""
        if own := [each for each in self.annotations.own_beats if each not in CLASS_MAPS["aami5"]]:
            raise ArenaError(
                f"{self.name} labels beats with symbols of its own, {listed(own)}, which have no "
                "AAMI class. Map `annotations.beat_symbols` yourself."
            )
        return classes_of(self.annotations.beat_symbols, CLASS_MAPS["aami5"])


def load_record(
    record: str | Path,
    lead: str | int | None = None,
    annotator: str | None = "atr",
    *,
    fs: float | None = None,
    units: str | None = None,
) -> Record:
    """Read a recording, given its path or its place in the data folder, as in `mitdb/100`.

    The lead is chosen by name or position; by default MLII, else II, else the first that may be
    an ECG. `annotator` is the extension of its WFDB annotation file, or None if it has none.
    `fs` and `units` are as in a suite's `data`, for a file that does not state them.
    """
    path = Library(data_folder()).recording(Path(record))
    if fs is not None and not 0 < fs < float("inf"):
        raise ArenaError(f"`fs` must be above 0, not {fs:g}.")
    prefers = LEAD_II_ELSE_FIRST if lead is None else (lead,)
    hints = Hints(fs, units=units, prefers=prefers, insists=lead is not None, as_stored=True)
    header, marks = read_header(path, hints), NO_MARKS
    name, ecg = record_name(path), read_ecg(path, hints, header)
    if annotator is not None:
        how = annotator, header.fs, header.per_frame, header.lead
        marks = read_annotations(path.with_name(name), *how)
        file = path.with_name(f"{name}.{annotator}")
        check_time_base(file, marks, header.fs, header.length, lambda: qrs_times(ecg), trusted=True)
    return Record(name, ecg, without_stray_beats(marks, header))
