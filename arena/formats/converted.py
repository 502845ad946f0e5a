"""What a reader plugin gave, as a file that any process reads without the plugin.

It is a line of JSON and then rows of float64. Its name is its checksum, which joins a protocol, so
the same signals must give the same bytes on any machine.
"""

import hashlib
import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from arena.contracts import RawSignals
from arena.errors import ArenaError
from arena.formats.files.sums import still_has
from arena.formats.files.writing import require_writable
from arena.formats.leads import choose_channels
from arena.formats.recording import BLOCK_SAMPLES, Channel, Recording

CONVERTED = ".arena-signals"


def write_converted(signals: RawSignals, folder: Path) -> Path:
    """Raises TypeError or ValueError if they break the contract."""
    require_writable(folder)
    with tempfile.TemporaryDirectory(".part", ".", folder) as scratch:
        draft, digest = Path(scratch, "draft"), hashlib.sha256()
        with draft.open("wb") as file:
            for content in _content(signals):
                file.write(content)
                digest.update(content)
        path = folder / f"{digest.hexdigest()}{CONVERTED}"
        return path if still_has(path, digest.hexdigest()) else draft.replace(path)


def _content(signals: RawSignals) -> Iterator[bytes]:
    if not isinstance(signals, RawSignals):
        raise TypeError(f"read() must return arena.RawSignals, not {type(signals).__name__}.")
    samples = np.asanyarray(signals.samples)
    samples = samples[:, None] if samples.ndim == 1 else samples
    if samples.ndim != 2 or not 0 < samples.shape[1] <= len(samples):
        raise ValueError(f"its samples are {samples.shape}, and not a column for each signal.")
    width = samples.shape[1]
    names = _texts(signals.names) or [f"signal {at}" for at in range(width)]
    units = [signals.units] * width if isinstance(signals.units, str) else _texts(signals.units)
    if {len(names), len(units)} != {width}:
        raise ValueError(f"it gives {len(names)} names and {len(units)} units for {width} signals.")
    if signals.fs is not None and not 0 < float(signals.fs) < np.inf:
        raise ValueError(f"its rate is {signals.fs}.")
    fs = float(signals.fs or 0)
    yield json.dumps([fs, names, units, _texts(signals.notes)]).encode() + b"\n"
    for start in range(0, len(samples), step := max(BLOCK_SAMPLES // width, 1)):
        block = np.ma.filled(samples[start : start + step].astype(float), np.nan)
        yield np.where(np.isnan(block), np.nan, block).astype("<f8").tobytes()  # one kind of NaN


def _texts(given: object) -> list[str]:
    return np.atleast_1d(np.array(given, str)).tolist()


def read_converted(path: Path, recording: Recording) -> None:
    with path.open("rb") as file:
        fs, names, units, notes = json.loads(file.readline())
        channels = list(map(Channel, names, units))
        recording.take(channels, choose_channels(recording.path, channels, recording.hints))
        recording.notes += notes
        if not (fs := fs or recording.hints.fs):
            raise ArenaError(f"{recording.path}: states no sampling rate. Give it with --fs.")
        recording.take_stated_rate(fs)
        while block := file.read(8 * len(names) * max(BLOCK_SAMPLES // len(names), 1)):
            rows = np.frombuffer(block, "<f8").reshape(-1, len(names))
            recording.append(rows[:, recording.choice.leads])
