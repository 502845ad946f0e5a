"""The loops that touch every sample, written so that the compiler can vectorise them."""

from functools import lru_cache

import numba
import numpy as np

from arena.contracts import Floats

SMOOTHING_S = 0.032  # standard deviation: merges the slopes of one QRS complex into one hump
REACH = 2.8  # standard deviations of a Gaussian that are kept
ENVELOPE_STEP = 2  # samples of the slope to one of the envelope
TAPS_A_PASS = 11  # a fixed number, so that the compiler unrolls them
CHUNK = 1024  # samples filtered at a time, to stay in the processor's cache


def band_envelope(slope: Floats, rate: float, hz: float, width_s: float) -> Floats:
    """The RMS amplitude of the slope under a Gabor wavelet, at every second sample."""
    return _envelope(slope, *_taps(rate, hz, width_s))


@lru_cache(maxsize=16)
def _taps(rate: float, hz: float, width_s: float) -> tuple[Floats, Floats]:
    times, bell = _gaussian(width_s, rate)
    wavelet = bell * np.sin(2 * np.pi * hz * times)
    _, smoothing = _gaussian(SMOOTHING_S, rate / ENVELOPE_STEP)
    return wavelet.astype(np.float32), smoothing.astype(np.float32)


def _gaussian(width_s: float, rate: float) -> tuple[Floats, Floats]:
    reach = round(REACH * width_s * rate)
    times = np.arange(-reach, reach + 1) / rate
    return times, np.exp(-0.5 * (times / width_s) ** 2)


@numba.njit(cache=True)
def coarse_slope(signal: Floats, step: int) -> Floats:
    """Differences between sums of `step` samples. With no offset left, 32 bits are enough."""
    slope = np.empty(len(signal) // step, np.float32)
    slope[0] = 0
    # A step known to the compiler makes the common rates much faster.
    if step == 1:
        _fill_slope(signal, 1, slope)
    elif step == 2:
        _fill_slope(signal, 2, slope)
    elif step == 3:
        _fill_slope(signal, 3, slope)
    else:
        _fill_slope(signal, step, slope)
    return slope


@numba.njit(inline="always")
def _fill_slope(signal: Floats, step: int, slope: Floats) -> None:
    later, out = signal[step:], slope[1:]
    for i in range(len(out)):
        total = 0.0
        for j in range(step):
            at = np.uint64(i * step + j)  # unsigned: no check for a negative index
            total += later[at] - signal[at]
        out[i] = total


@numba.njit(cache=True)
def drop_steps_beside_flats(slope: Floats, length: int) -> None:
    """Erase the jumps into and out of each run of `length` zeros, which would pass for beats."""
    end = 0
    for probe in range(0, len(slope), length):
        if probe >= end and slope[probe] == 0:
            start = end = probe
            while start > 0 and slope[start - 1] == 0:
                start -= 1
            while end < len(slope) and slope[end] == 0:
                end += 1
            if end - start >= length:
                # Summing may have spread a jump over two values.
                slope[max(start - 2, 0) : start] = 0
                slope[end : end + 2] = 0
                end += 2


@numba.njit(cache=True)
def _envelope(slope: Floats, wavelet: Floats, smoothing: Floats) -> Floats:
    """Filter, square, add up pairs, smooth and take the root, one chunk at a time."""
    envelope = np.empty(len(slope) // 2, np.float32)
    for start in range(0, len(envelope), CHUNK):
        out = envelope[start : start + CHUNK]
        energy = np.empty(len(out) + len(smoothing) - 1, np.float32)
        first = 2 * (start - len(smoothing) // 2) - len(wavelet) // 2
        band = _correlate(_stretch(slope, first, 2 * len(energy) + len(wavelet) - 1), wavelet)
        for i in range(len(energy)):
            energy[i] = band[2 * i] * band[2 * i] + band[2 * i + 1] * band[2 * i + 1]
        smooth = _correlate(energy, smoothing)
        for i in range(len(out)):
            out[i] = np.sqrt(smooth[i])
    return envelope


@numba.njit(cache=True, fastmath={"contract"})
def _correlate(values: Floats, taps: Floats) -> Floats:
    """As `np.correlate`."""
    out = np.zeros(len(values) - len(taps) + 1, np.float32)
    weights = np.empty(TAPS_A_PASS, np.float32)
    for first in range(0, len(taps), TAPS_A_PASS):
        for j in range(TAPS_A_PASS):
            weights[j] = taps[first + j] if first + j < len(taps) else 0
        source = _stretch(values, first, len(out) + TAPS_A_PASS - 1)
        for i in range(len(out)):
            total = out[i]
            for j in range(TAPS_A_PASS):
                total += weights[j] * source[np.uint64(i + j)]
            out[i] = total
    return out


@numba.njit(cache=True)
def _stretch(values: Floats, start: int, length: int) -> Floats:
    """`length` values from `start` on, which may lie beyond either end."""
    if 0 <= start <= len(values) - length:
        return values[start : start + length]
    padded = np.zeros(length, np.float32)
    source, inside = values[max(start, 0) : start + length], padded[max(-start, 0) :]
    for i in range(len(source)):
        inside[i] = source[i]
    return padded
