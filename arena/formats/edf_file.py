"""EDF, BDF and their + forms, read some data records at a time."""

import re
import warnings
from dataclasses import replace
from typing import Any, BinaryIO

import edfio
import numpy as np

from arena.contracts import Floats
from arena.errors import ArenaError
from arena.formats.files.text import decoded
from arena.formats.leads import choose_channels
from arena.formats.recording import BLOCK_SAMPLES, Channel, Recording

FIELDS = 256  # bytes of the header for the file, and again for each signal
_KIND, _RECORD_COUNT = slice(192, 197), slice(236, 244)
_DURATION, _SIGNAL_COUNT = slice(244, 252), slice(252, 256)
# Where these begin among the signals' fields, in bytes a signal.
_RANGES, _FILTERS, _SAMPLES = 104, 136, 216
_ONSET = re.compile(rb"[-+]\d+([.,]\d*)?(?=\x14)")
ROUNDED_ONSET_S = 0.01


def read_edf(recording: Recording) -> None:
    try:
        # What edfio warns of is dealt with below.
        with warnings.catch_warnings(action="ignore"), recording.path.open("rb") as file:
            _read(recording, file)
    except (ArenaError, OSError):
        raise
    except Exception:  # its words may quote the header, which names the patient
        raise ArenaError(
            f"{recording.path}: is not a readable EDF or BDF file: its header is cut short or "
            "damaged."
        ) from None


class _EdfHeader:
    """Mended for edfio, which is given it before each block. `places` are in a record's bytes."""

    def __init__(self, file: BinaryIO) -> None:
        start = bytearray(file.read(FIELDS).replace(b"\0", b" "))
        count = int(start[_SIGNAL_COUNT])
        rest = bytearray(file.read(FIELDS * max(count, 0)).replace(b"\0", b" "))
        ranges = slice(_RANGES * count, _FILTERS * count)
        start[_DURATION] = start[_DURATION].replace(b",", b".")
        rest[ranges] = rest[ranges].replace(b",", b".")
        self.content, self.is_bdf = bytes(start + rest), start[0] == 0xFF
        self.promised = int(start[_RECORD_COUNT])  # -1 if the recorder never filled it in
        self.duration, self.has_onsets = float(start[_DURATION]), start[_KIND].endswith(b"DF+D")
        sizes = [int(rest[_SAMPLES * count + 8 * at :][:8]) for at in range(count)]
        if min(sizes) < 0 or len(rest) < FIELDS * count:
            raise ValueError
        self.places = (np.cumsum([0, *sizes]) * (3 if self.is_bdf else 2)).tolist()
        labels = (rest[16 * at + 1 : 16 * at + 15] for at in range(count))
        self.timekeepers = [at for at, label in enumerate(labels) if label == b"DF Annotations"]

    def signals(self, records: bytes = b"") -> Any:
        read = edfio.read_bdf if self.is_bdf else edfio.read_edf
        return read(self.content + records, header_encoding="latin-1").signals

    def onsets(self, records: bytes) -> Floats:
        first, last = self.places[self.timekeepers[0] :][:2]
        starts = range(0, len(records), self.places[-1])
        found = (_ONSET.match(records, start + first, start + last) for start in starts)
        return np.array([float(each[0].replace(b",", b".")) if each else np.nan for each in found])


def _read(recording: Recording, file: BinaryIO) -> None:
    path, header = recording.path, _EdfHeader(file)
    size = header.places[-1]
    present, partial = divmod(path.stat().st_size - len(header.content), size)
    if not present:
        raise ArenaError(f"{path}: is truncated: it has no whole data record.")
    if present < header.promised or (partial and present > header.promised):
        counted = f"of the {header.promised:,} " if present < header.promised else ""
        recording.notes.append(
            f"The file is cut short, and its end is missing: {present:,} {counted}data records "
            "are whole."
        )
    if not (signals := header.signals()):
        raise ArenaError(f"{path}: has no signal.")
    channels = [Channel(_text(each.label), _text(each.physical_dimension)) for each in signals]
    choice = choose_channels(path, channels, recording.hints)
    chosen = signals[choice.chosen]
    fs, per_record = chosen.sampling_frequency, chosen.samples_per_data_record
    if not _is_calibrated(chosen):
        raise ArenaError(f"{path}: the header gives {channels[choice.chosen].name} an empty range.")
    if not 0 < fs < np.inf:
        raise ArenaError(f"{path}: gives no sampling rate.")
    at_its_rate = (at for at in choice.leads if signals[at].samples_per_data_record == per_record)
    leads = [at for at in at_its_rate if _is_calibrated(signals[at])]
    recording.take(channels, replace(choice, leads=leads))
    recording.take_stated_rate(fs)
    recording.check_size(present * per_record, present * per_record)

    step, origin = max(2 * BLOCK_SAMPLES // size, 1), None
    for start in range(0, present, step):
        records = file.read(min(step, present - start) * size)
        signals = header.signals(records)
        block = np.column_stack([signals[at].data for at in leads])
        if header.has_onsets and header.timekeepers:
            onsets = header.onsets(records)
            origin = onsets[0] if origin is None else origin
            _append_at(recording, block, (onsets - origin) * fs, fs)
        else:
            recording.append(block)


def _append_at(recording: Recording, block: Floats, onsets: Floats, fs: float) -> None:
    """`onsets` are those of the block's data records, in samples."""
    per_record, done = len(block) // len(onsets), 0
    slack = max(min(ROUNDED_ONSET_S * fs, per_record / 2), 0.75)
    for at, onset in enumerate(onsets.tolist()):
        late = onset - recording.length - (at - done) * per_record
        if not -slack <= late < 2**53:
            raise ArenaError(
                f"{recording.path}: data record {recording.rows // per_record + at - done + 1:,} "
                "has no onset, or begins before the one before it ends."
            )
        if late > slack:
            recording.append(block[done * per_record : at * per_record])
            recording.skip(round(late))
            done = at
    recording.append(block[done * per_record :])


def _text(field: str) -> str:
    """The format asks for ASCII. Recorders write µ in UTF-8 or in a code page."""
    return decoded(field.encode("latin-1")).strip()


def _is_calibrated(signal: edfio.EdfSignal) -> bool:
    return signal.digital_min != signal.digital_max and signal.physical_min != signal.physical_max
