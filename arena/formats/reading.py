"""From a path to a `Recording`, whichever kind of file it is."""

import contextlib
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from arena.contracts import ECG
from arena.errors import ArenaError
from arena.formats.converted import CONVERTED, read_converted
from arena.formats.files.sums import SUMS_FILE, Files, vouched
from arena.formats.files.text import read_bytes
from arena.formats.leads import choose_by_samples, name_warnings
from arena.formats.plausibility import rate_warnings, shape_warnings
from arena.formats.recording import Header, Hints, Recording
from arena.formats.units import calibrate
from arena.formats.wfdb_header import header_files, named_in_header

# What counts as a record in a folder of them. Where two share a name, the first is taken.
ECG_SUFFIXES = (".hea", ".edf", ".bdf")
GENERAL_SUFFIXES = (".csv", ".tsv", ".txt", ".csv.gz", ".tsv.gz", ".txt.gz", ".mat", ".npz", ".npy")
SUFFIXES = ECG_SUFFIXES + GENERAL_SUFFIXES
EDF_STARTS = (b"0       ", b"\xffBIOSEMI")
TESTED_RATES_HZ = (100, 1000)


@dataclass(frozen=True, slots=True)
class Stored:
    """A recording on disk, and all that decides what is read of it."""

    files: Files
    hints: Hints
    header: Header

    def read(self) -> ECG:
        return read_ecg(self.files.first, self.hints, self.header)


def record_name(path: Path) -> str:
    """The file's name without its ending: `a.v2` for `a.v2.csv.gz`, and `a-2` for `a.csv#2`."""
    file, number = file_and_number(path)
    stem = Path(re.sub(r"(?i)(?<=.)\.gz$", "", file.name)).stem
    return f"{stem}-{number}" if number else stem


def file_and_number(path: Path) -> tuple[Path, int]:
    """`a.csv#2` is the second recording in `a.csv`. A path without a number has 0."""
    read = re.fullmatch(r"(.+\.\w+)#([1-9]\d*)", path.name)
    return (path.with_name(read[1]), int(read[2])) if read and not path.exists() else (path, 0)


def numbered(path: Path, count: int) -> list[Path]:
    """A path for each recording of a file that holds so many."""
    return [Path(f"{path}#{at + 1}") for at in range(count)] if count > 1 else [path]


def find_recording(given: Path, otherwise: Path) -> Path:
    """The file to read. A WFDB record may be named by its header, its signal file or neither."""
    file, number = file_and_number(given)
    if number:
        return Path(f"{find_recording(file, file_and_number(otherwise)[0])}#{number}")
    header = given.with_suffix(".hea") if given.name else given
    if given.is_file():
        is_signal = header.is_file() and given.name in named_in_header(given.parent, header.name)
        if given.suffix == ".dat" and not is_signal and b"\0" in read_bytes(given, 65_536):
            raise ArenaError(f"{given}: needs its WFDB header, {header.name}, beside it.")
        return header if is_signal and not _is_edf(given) else given
    for found in (Path(f"{given}.hea"), Path(f"{otherwise}.hea"), otherwise):
        if found.is_file():
            return found
    cause = "is not a regular file" if given.exists() else "no such file or WFDB record"
    raise ArenaError(f"{given}: {cause}.")


def files_of(path: Path, root: Path | None = None, lists: Sequence[str] = (SUMS_FILE,)) -> Files:
    """A recording's files that are there, `path` first, checked by those `lists` in `root`."""
    paths = header_files(path) if path.suffix == ".hea" else [file_and_number(path)[0]]
    return vouched([each for each in paths if each.is_file()], root or path.parent, lists)


def read_header(
    path: Path, hints: Hints, checked: bool = True, shown: Path | None = None
) -> Header:
    if path.suffix == ".hea":
        from arena.formats.wfdb_file import describe_wfdb

        with _in_the_users_terms(hints):
            header = describe_wfdb(path, hints, checked)
    else:
        with open_recording(path, hints, shown=shown) as recording:
            header = Header(
                recording.fs,
                recording.length,
                tuple(channel.name for channel in recording.channels),
                recording.lead,
                notes=(*recording.warnings, *recording.notes),
                passed_over=recording.choice.passed_over,
            )
    notes = tuple(map(hints.reworded, header.notes))
    return replace(header, notes=notes, calibration=header.calibration + (hints.units or ""))


def read_ecg(path: Path, hints: Hints, header: Header | None = None) -> ECG:
    """All of it in mV, with NaN for invalid samples; empty if the record has no signal."""
    if path.suffix == ".hea" and not (header := header or read_header(path, hints)).lead_names:
        return ECG(np.empty((0, 1)), header.fs)
    with open_recording(path, hints, checked=False) as recording:
        return recording.read(0, recording.length)


@contextlib.contextmanager
def open_recording(
    path: Path, hints: Hints, checked: bool = True, shown: Path | None = None
) -> Iterator[Recording]:
    """Read the whole file. Its temporary copy lasts as long as the block.

    If `checked`, what the file says is held against the signal, for the recording's warnings.
    A converted file is `shown` as the one that it was made from.
    """
    with contextlib.closing(Recording(shown or path, hints)) as recording:
        with _in_the_users_terms(hints), np.errstate(all="ignore"):  # a file may hold 1e308
            _reader(path)(recording)
            recording.check_limits()
            choose_by_samples(recording)
            if not (recording.valid or hints.as_stored):
                lead = recording.channels[recording.lead].name
                raise ArenaError(
                    f"{recording.path}: holds no samples of {lead}. Is another --lead filled?"
                )
            calibrate(recording, checked)
        if checked:
            by_name = name_warnings(recording.channels, recording.lead)
            by_rate = [] if by_name else rate_warnings(recording)
            if by_rate and not (hints.fs or hints.as_stored):
                raise ArenaError(
                    f"{recording.path}: {by_rate[0]} To label it at that rate all the same, give "
                    f"--fs {recording.fs:g}."
                )
            by_shape = [] if by_name or by_rate else shape_warnings(recording)
            recording.warnings[:0] = by_name or by_rate or by_shape
            recording.is_ecg = not by_shape or hints.lead is not None
        if not TESTED_RATES_HZ[0] <= recording.fs <= TESTED_RATES_HZ[1]:
            recording.notes.append(
                "The methods are made for rates from {} to {:,} Hz.".format(*TESTED_RATES_HZ)
            )
        yield recording


def _reader(path: Path) -> Callable[[Recording], None]:
    """Each is imported only when needed, with its library."""
    if path.suffix == CONVERTED:
        return partial(read_converted, path)
    if path.suffix == ".hea":
        from arena.formats.wfdb_file import read_wfdb as read
    elif _is_edf(path) or path.suffix.lower() in (".edf", ".bdf"):
        from arena.formats.edf_file import read_edf as read
    elif path.suffix.lower() in (".npy", ".npz", ".mat"):
        from arena.formats.array_file import read_arrays as read
    else:
        from arena.formats.csv_file.rows import read_csv as read
    return read


@contextlib.contextmanager
def _in_the_users_terms(hints: Hints) -> Iterator[None]:
    try:
        yield
    except ArenaError as error:
        raise ArenaError(hints.reworded(str(error))) from None


def _is_edf(path: Path) -> bool:
    start = read_bytes(path, 256)
    return start.startswith(EDF_STARTS) and b"\n" not in start and b"\r" not in start
