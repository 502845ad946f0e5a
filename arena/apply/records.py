"""One record, for use in a program of one's own."""

import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from arena.contracts import ECG, Indices, Labels
from arena.data.classes import CLASS_MAPS, classes_of
from arena.data.database import annotation_path
from arena.data.library import Library
from arena.data.survey import read_marks, without_stray_beats
from arena.errors import ArenaError, listed
from arena.formats.annotations import NO_MARKS, Annotations
from arena.formats.files.folders import data_folder
from arena.formats.files.sums import Files
from arena.formats.reading import file_and_number, read_ecg, read_header, record_name
from arena.formats.recording import LEAD_II_ELSE_FIRST, Header, Hints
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
    plugins: Sequence[str | Path] = (),
) -> Record:
    """Read a recording, given its path or its place in the data folder, as in `mitdb/100`.

    The lead is chosen by name or position; by default MLII, else II, else the first that may be
    an ECG. `annotator` is the extension of its annotation file, or None to read none. A recording
    without an `.atr` file has no beats; any other missing annotation file is refused.
    `fs` and `units` are as in a suite's `data`, for a file that does not state them.
    Installed readers, and those in the files `plugins`, run in this process.
    """
    path = Library(data_folder()).recording(Path(record))
    if fs is not None and not 0 < fs < float("inf"):
        raise ArenaError(f"`fs` must be above 0, not {fs:g}.")
    prefers = LEAD_II_ELSE_FIRST if lead is None else (lead,)
    hints = Hints(fs, units=units, prefers=prefers, insists=lead is not None, as_stored=True)
    (header, ecg), name, marks = _read(path, hints, plugins), record_name(path), NO_MARKS
    file = annotation_path(path.with_name(name), annotator) if annotator else None
    if file and file.is_file():
        marks = read_marks(Files.of(file.parent, [file.name]), name, header)
        check_time_base(file, marks, header.fs, header.length, lambda: qrs_times(ecg), trusted=True)
    elif file and annotator != "atr":
        raise ArenaError(f"{file}: the annotation file is missing.")
    return Record(name, ecg, without_stray_beats(marks, header))


def _read(path: Path, hints: Hints, plugins: Sequence[str | Path]) -> tuple[Header, ECG]:
    if path.suffix == ".hea":
        return (header := read_header(path, hints)), read_ecg(path, hints, header)
    from arena.runner.readers import convert_here, file_to_open  # WFDB does without their imports

    with tempfile.TemporaryDirectory(prefix="arena-") as folder:
        files = [plugins] if isinstance(plugins, str | Path) else plugins
        file = file_to_open(path, convert_here(file_and_number(path)[0], files, Path(folder)))
        return read_header(file, hints, shown=path), read_ecg(file, hints)
