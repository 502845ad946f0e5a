"""Bringing a signal to millivolts: by its unit or, where it has none, by the size of its beats."""

import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from arena.contracts import Floats
from arena.errors import ArenaError
from arena.formats.names import millivolts_per
from arena.formats.recording import Channel, Hints, Recording

PLAUSIBLE_HEIGHT_MV = (0.03, 20.0)
USUAL_HEIGHTS_MV = (0.3, 5.0)
HEIGHT_OF_COUNTS_MV = 1.5
WINDOW_S, WINDOWS = 3.0, 60

_SYMBOLS = {1e3: "V", 1.0: "mV", 1e-3: "µV", 1e-6: "nV"}


def flagged_millivolts(units: str) -> float:
    """`--units` is a unit, or a converter's counts per unit as in `200/mV`."""
    written = re.fullmatch(r"(?:(\d*\.?\d+)\s*/)?(.*)", units.strip(), re.DOTALL)
    assert written
    counts, scale = float(written[1] or 1), millivolts_per(written[2])
    if not (counts and scale):
        raise ArenaError(f"--units must be V, mV, uV, nV or counts such as 200/mV, not '{units}'.")
    return scale / counts


def stated_millivolts(channel: Channel, hints: Hints) -> float | None:
    return flagged_millivolts(hints.units) if hints.units else millivolts_per(channel.unit)


def require_known_voltage(path: Path, lead: Channel, hints: Hints) -> None:
    """A suite leaves a unit that is no voltage as it is, which a garbled µV must not pass for."""
    if hints.as_stored and lead.unit.endswith("V") and not stated_millivolts(lead, hints):
        raise ArenaError(f"{path}: the unit {lead.unit} is not known. Correct it, or give --units.")


def calibrate(recording: Recording, checked: bool = True) -> None:
    """A lead without a unit is taken to have that of the labelled lead."""
    lead, hints = recording.channels[recording.lead], recording.hints
    require_known_voltage(recording.path, lead, hints)
    own = [stated_millivolts(channel, hints) for channel in recording.channels]
    stated, as_stored = own[recording.lead], hints.as_stored and bool(lead.unit)
    windows = recording.windows(WINDOWS, WINDOW_S) if checked or not (stated or as_stored) else []
    signals = [window[:, recording.lead] for window in windows]
    if stated or as_stored:
        scale, recording.unit = stated or 1.0, hints.units or _SYMBOLS.get(stated or 0, lead.unit)
        recording.warnings += size_warnings([_usual_height(signals)], lead, hints)
    else:
        scale, recording.unit, are_counts = _guess(signals)
        done = f"They are scaled so that a beat is {HEIGHT_OF_COUNTS_MV:g} mV tall"
        recording.notes.append(
            f"The values have no unit of voltage, and are taken for raw counts. {done} (--units)."
            if are_counts
            else f"The file states no unit of voltage; {recording.unit} is assumed (--units)."
        )
        if are_counts:
            middles = np.ma.median(np.ma.masked_invalid(np.vstack(windows)), axis=0).filled(0)
            recording.zero = np.where([each is None for each in own], middles, 0)
    others = 1.0 if as_stored else scale
    recording.millivolts_per_unit = np.array([each or others for each in own])


def size_warnings(heights: Iterable[float], lead: Channel, hints: Hints) -> list[str]:
    """`heights` are in the lead's own unit, and are only asked for until one is plausible."""
    if not (scale := stated_millivolts(lead, hints)):
        return [f"The lead is in {lead.unit}, which is no voltage, and is taken for mV (--units)."]
    least, most = PLAUSIBLE_HEIGHT_MV
    warnings = []
    for height in filter(None, heights):
        if least <= height * scale <= most:
            return []
        size = f"under {least:g}" if height * scale < least else f"over {most:g}"
        warnings = [f"The beats are {size} mV tall: unlikely. Check the unit (--units)."]
    return warnings


def height_of(signal: Floats) -> float:
    known = signal[np.isfinite(signal)]
    return float(np.ptp(known)) if len(known) else 0.0


def _guess(signals: list[Floats]) -> tuple[float, str, bool]:
    """Millivolts per unit, the unit in words, and whether it is a converter's own."""
    height = _usual_height(signals)
    if not height:
        return 1.0, "mV", False
    values = np.concatenate(signals)
    values = values[np.isfinite(values)]
    if (values % 1).any() and PLAUSIBLE_HEIGHT_MV[0] <= height <= PLAUSIBLE_HEIGHT_MV[1]:
        return 1.0, "mV", False
    # A converter's zero lies in the middle of its range, and a voltage's near the baseline.
    if values.min() < 0 or (values % 1).any():
        least, most = USUAL_HEIGHTS_MV
        least *= 1 if (values % 1).any() else 2  # a few hundred whole steps are likelier counts
        for scale in (1e3, 1e-3):
            if least <= height * scale <= most:
                return scale, _SYMBOLS[scale], False
    return HEIGHT_OF_COUNTS_MV / height, "raw counts", True


def _usual_height(signals: list[Floats]) -> float:
    """Peak to peak; 0 if all the windows are flat."""
    heights = list(filter(None, map(height_of, signals)))
    return float(np.percentile(heights, 75)) if heights else 0.0
