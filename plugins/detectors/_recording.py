"""What the papers leave out: gaps, flat stretches, and other rates than their own."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import scipy.ndimage

from arena import dsp
from arena.contracts import Floats, Indices

from ._search import Mask

FLAT_S = 1.0  # one value for so long is a lead that has come off
GAP_S = 0.05  # fewer invalid samples in a row are bridged and forgotten
MARGIN_S = 0.25  # of a gap is kept on each side, so that the beats around it stay apart
SHORTEST_S = 0.2  # less signal than this holds no beat


def readable(signal: Floats, fs: float) -> Mask:
    """False in flat stretches and gaps. A few invalid samples, as at a clipped peak, are no gap."""
    valid = np.isfinite(signal)
    flat = _in_long_run(dsp.bridge_gaps(signal), min(FLAT_S * fs, len(signal)))
    return ~flat & (valid | ~_in_long_run(valid, GAP_S * fs))


def _in_long_run(values: Floats | Mask, length: float) -> Mask:
    changes = np.flatnonzero(values[1:] != values[:-1]) + 1
    runs = np.diff(np.r_[0, changes, len(values)])
    return np.repeat(runs >= length, runs)


def detect_readable(
    find: Callable[[Floats], Indices], signal: Floats, fs: float, rate: float
) -> Indices:
    """Run `find` at `rate` on the signal with its gaps closed up, and map its beats back."""
    signal = np.asarray(signal, dtype=float)
    usable = readable(signal, fs)
    if usable.sum() < SHORTEST_S * fs:
        return np.empty(0, np.int64)
    kept = np.flatnonzero(scipy.ndimage.maximum_filter1d(usable, 2 * round(MARGIN_S * fs) + 1))
    joined = dsp.bridge_gaps(np.where(usable, signal, np.nan)[kept])
    if np.ptp(joined) == 0:
        return np.empty(0, np.int64)
    found = np.asarray(find(dsp.resample(joined - joined[0], fs, rate)))
    beats = kept.take(np.rint(found * (fs / rate)).astype(np.int64), mode="clip")
    return np.unique(beats[usable[beats]])


def locate_points(
    locate: Callable[[Floats, Indices], Mapping[str, Floats | Indices]],
    names: Sequence[str],
    signal: Floats,
    fs: float,
    beats: Indices,
    rate: float,
) -> dict[str, Floats]:
    """Run `locate` at `rate` on the readable beats. A point in a gap or off either end is NaN."""
    signal, beats = np.asarray(signal, dtype=float), np.asarray(beats, dtype=np.int64)
    usable = readable(signal, fs)
    points = {name: np.full(len(beats), np.nan) for name in names}
    chosen = _lands_on(usable, beats)
    if not chosen.any() or usable.sum() < SHORTEST_S * fs:
        return points
    ecg = dsp.resample(dsp.bridge_gaps(np.where(usable, signal, np.nan)), fs, rate)
    centres = np.rint(beats[chosen] * (rate / fs)).astype(np.int64).clip(0, len(ecg) - 1)
    located = locate(ecg, centres)
    for name in names:
        samples = located[name] * (fs / rate)
        points[name][chosen] = np.where(_lands_on(usable, samples), samples, np.nan)
    return points


def _lands_on(usable: Mask, samples: Floats | Indices) -> Mask:
    inside = (samples >= 0) & (samples <= len(usable) - 1)
    inside[inside] = usable[np.rint(samples[inside]).astype(np.int64)]
    return inside
