"""WFDB records in any format, of one segment or several, read a block at a time."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from arena.contracts import Floats, Indices
from arena.errors import ArenaError
from arena.formats.leads import choose_among_all, choose_channels, name_warnings
from arena.formats.names import millivolts_per
from arena.formats.recording import (
    BLOCK_SAMPLES,
    MILLIVOLT_DECIMALS,
    Channel,
    ChosenLeads,
    Header,
    Hints,
    Recording,
)
from arena.formats.units import WINDOW_S, height_of, require_known_voltage, size_warnings
from arena.formats.wfdb_header import (
    DEFAULT_GAIN,
    NOTHING,
    SignalSpec,
    WfdbHeader,
    checked_header,
    has_signal,
)

FIRST_DIFFERENCES = "8"
CHECKSUM_MODULUS = 2**16
# The lowest value that so many bits can hold marks an invalid sample.
BITS = {
    **dict.fromkeys(("80", "508"), 8),
    **dict.fromkeys(("310", "311"), 10),
    **dict.fromkeys(("16", "61", "160", "516"), 16),
    **dict.fromkeys(("24", "524"), 24),
    **{"212": 12, "32": 32, FIRST_DIFFERENCES: 32},
}
NO_GAIN = f"The header gives the lead no gain; {DEFAULT_GAIN:g} counts a unit are assumed."


def describe_wfdb(path: Path, hints: Hints, checked: bool) -> Header:
    """What `read_wfdb` would give, from the header and, if `checked`, a few seconds of the lead."""
    header = checked_header(path)
    scales = " ".join(
        f"{s.format}:{s.skew}+{s.offset} {s.gain or DEFAULT_GAIN:g}({s.baseline:g})/{s.unit}"
        for part in header.parts
        for s in part.signals
    )
    if hints.beat_times_only or not has_signal(path, header):
        return Header(header.fs, header.sig_len, calibration=scales)
    channels, choice, signal = _leads(header, hints)
    kept, lead = [channels[at] for at in choice.leads], choice.leads.index(choice.chosen)
    require_known_voltage(path, kept[lead], hints)
    notes = [
        *name_warnings(kept, lead),
        *size_warnings(_heights(header, choice.chosen) if checked else (), kept[lead], hints),
        *([NO_GAIN] if not signal.gain else []),
    ]
    fs, length = header.fs * signal.per_frame, header.sig_len * signal.per_frame
    names = tuple(channel.name for channel in kept)
    about = signal.per_frame, tuple(notes), choice.passed_over, scales
    return Header(fs, length, names, lead, *about)


def read_wfdb(recording: Recording) -> None:
    path, header = recording.path, checked_header(recording.path)
    if not has_signal(path, header):
        named = [
            each.file for part in header.parts for each in part.signals if each.file != NOTHING
        ]
        cause = f"its signal file {named[0]} is missing" if named else "holds no samples"
        raise ArenaError(f"{path}: {cause}.")
    channels, choice, signal = _leads(header, recording.hints)
    recording.take(channels, choice)
    recording.notes += [NO_GAIN] if not signal.gain else []
    recording.take_stated_rate(header.fs * signal.per_frame)
    stored = sum(part.sig_len for part in header.parts)
    recording.check_size(header.sig_len * signal.per_frame, stored * signal.per_frame)
    for part, frames in header.segments or [(header, header.sig_len)]:
        if part and frames and (places := _places(header, part, choice.leads)):
            _read_segment(recording, part, frames, places, signal.per_frame)
        elif frames:
            recording.skip(frames * signal.per_frame)


def _leads(header: WfdbHeader, hints: Hints) -> tuple[list[Channel], ChosenLeads, SignalSpec]:
    """All signals, those to read, and the chosen one where it is first stored."""
    path, channels = header.path, _channels(header.parts[0])
    if hints.as_stored:
        choice = choose_among_all(path, channels, hints)
    else:
        choice = choose_channels(path, channels, hints)
    # A layout may leave out what only the segments need, such as the samples a frame.
    stored = dict(enumerate(header.parts[0].signals))
    for part in reversed(header.parts) if header.segments else ():
        places = _places(header, part, list(stored))
        stored |= {lead: part.signals[at] for lead, at in places.items()}
    signal = stored[choice.chosen]
    fs = header.fs * signal.per_frame
    if hints.as_stored and hints.fs and not np.isclose(hints.fs, fs, rtol=1e-4):
        raise ArenaError(
            f"{path}: states a rate of {fs:g} Hz, by which its annotations count, and --fs says "
            f"{hints.fs:g}. Leave out --fs, or correct the header."
        )
    leads = [at for at in choice.leads if stored[at].per_frame == signal.per_frame]
    return channels, replace(choice, leads=leads), signal


def _channels(header: WfdbHeader) -> list[Channel]:
    return [
        Channel(each.name or f"signal {at}", each.unit) for at, each in enumerate(header.signals)
    ]


def _places(header: WfdbHeader, part: WfdbHeader, leads: list[int]) -> dict[int, int]:
    """For each of `leads` that a segment stores, by its place in that list, where it is there."""
    if part is header:
        return {column: at for column, at in enumerate(leads) if part.signals[at].file != NOTHING}
    wanted, names = ([each.name for each in _channels(one)] for one in (header.parts[0], part))
    has_layout = bool(header.segments) and not header.segments[0][1]
    if names != wanted and (has_layout or sorted(names) == sorted(wanted)):
        found = ((column, wanted[lead]) for column, lead in enumerate(leads))
        places = {column: names.index(name) for column, name in found if name in names}
    else:
        places = {column: lead for column, lead in enumerate(leads) if lead < len(names)}
    return {column: at for column, at in places.items() if part.signals[at].file != NOTHING}


def _scale(signal: SignalSpec, channel: Channel) -> float:
    """From a segment's unit to the record's."""
    return (millivolts_per(signal.unit) or 1) / (millivolts_per(channel.unit) or 1)


def _heights(header: WfdbHeader, lead: int) -> Iterator[float]:
    """Of a few short stretches of the longest segment that has the lead."""
    parts = [part for part in header.parts if part.sig_len and _places(header, part, [lead])]
    for part in sorted(parts, key=lambda each: each.sig_len)[-1:]:
        at, frames = _places(header, part, [lead])[0], max(round(WINDOW_S * part.fs), 1)
        scale = _scale(part.signals[at], _channels(header.parts[0])[lead])
        for share in (0.5, 0.1, 0.9):
            start = int(share * max(part.sig_len - frames, 0))
            (counts,) = _counts(part, [at], start, min(start + frames, part.sig_len))
            yield scale * height_of(_physical(counts, part.signals[at]))


def _read_segment(
    recording: Recording, part: WfdbHeader, frames: int, places: dict[int, int], per_frame: int
) -> None:
    """Unless it is read as stored, raises at the end where the header's checksums do not hold."""
    signals = [part.signals[at] for at in places.values()]
    if any(signal.per_frame != per_frame for signal in signals):
        raise ArenaError(f"{part.path}: has another rate than the record's other segments.")
    step = max(BLOCK_SAMPLES // sum(each.per_frame for each in part.signals), 1)
    sums, last = [0] * len(signals), [each.first_value for each in signals]
    for start in range(0, frames, step):
        read = _counts(part, list(places.values()), start, min(start + step, frames))
        block = np.full((len(read[0]), len(recording.channels)), np.nan)
        for at, (column, signal, counts) in enumerate(zip(places, signals, read, strict=True)):
            if signal.format == FIRST_DIFFERENCES:  # wfdb adds them up from where it starts
                counts = counts + (last[at] - signal.first_value)
            last[at], sums[at] = int(counts[-1]), sums[at] + int(counts.sum(dtype=np.int64))
            block[:, column] = _physical(counts, signal)
            if (scale := _scale(signal, recording.channels[column])) != 1:
                block[:, column] = np.round(block[:, column] * scale, MILLIVOLT_DECIMALS)
        recording.append(block)
    for at, signal, total in zip(places.values(), signals, sums, strict=True):
        # Writers that compute no checksum leave 0.
        comparable = signal.checksum and frames == part.sig_len and not signal.skew
        differs = (total - signal.checksum) % CHECKSUM_MODULUS
        if comparable and differs and not recording.hints.as_stored:
            raise ArenaError(
                f"{part.path.parent / signal.file}: signal {at} does not have the checksum that "
                f"{part.path.name} gives: the file is damaged or changed. Get a fresh copy, "
                "or if it was changed on purpose, set that checksum to 0."
            )


def _counts(part: WfdbHeader, wanted: list[int], start: int, stop: int) -> list[Indices]:
    signals = part.signals
    if wrong := sorted({signals[at].format for at in wanted} - BITS.keys()):
        raise ArenaError(f"{part.path}: its signal cannot be read: {wrong[0]} is no WFDB format.")
    try:
        if _is_plain(signals):
            first, width = signals[0], len(signals)
            with (part.path.parent / first.file).open("rb") as file:
                file.seek(first.offset + 2 * width * start)
                frames = np.frombuffer(file.read(2 * width * (stop - start)), "<i2")
            return list(frames.reshape(stop - start, width).T[wanted].astype(np.int64))
        # rdrecord would parse the header again, and misread it.
        from wfdb.io._signal import _rd_segment

        return _rd_segment(
            file_name=[each.file for each in signals],
            dir_name=str(part.path.parent.absolute()),
            pn_dir=None,
            fmt=[each.format for each in signals],
            n_sig=len(signals),
            sig_len=part.sig_len,
            byte_offset=[each.offset for each in signals],
            samps_per_frame=[each.per_frame for each in signals],
            skew=[each.skew for each in signals],
            init_value=[each.first_value for each in signals],
            sampfrom=start,
            sampto=stop,
            channels=wanted,
            ignore_skew=False,
        )
    except Exception as error:
        raise ArenaError(f"{part.path}: its signal cannot be read ({error}).") from None


def _is_plain(signals: list[SignalSpec]) -> bool:
    """One file of 16-bit frames, as in most large databases. wfdb takes ten times as long."""
    kinds = {(each.file, each.format, each.per_frame, each.skew) for each in signals}
    return kinds == {(signals[0].file, "16", 1, 0)}


def _physical(counts: Indices, signal: SignalSpec) -> Floats:
    values = np.subtract(counts, signal.baseline, dtype=float)
    values /= signal.gain or DEFAULT_GAIN
    values[counts == -(2 ** (BITS[signal.format] - 1))] = np.nan
    return values
