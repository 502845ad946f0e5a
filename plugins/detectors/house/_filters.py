"""The loops that touch every sample, written so that the compiler can vectorise them."""

from functools import lru_cache

import numba
import numpy as np

from arena.contracts import Floats

SMOOTHING_S = 0.032  # standard deviation: merges the slopes of one QRS complex into one hump
REACH = 2.8  # standard deviations of a Gaussian that are kept
ENVELOPE_STEP = 2  # samples of the slope to one of the envelope
STREAMS = 4  # parts of a signal read side by side, which memory serves faster than one
CHUNK = 1024  # samples filtered at a time, to stay in the processor's cache

Taps = tuple[np.float32, ...]  # the compiler knows a tuple's length, and unrolls loops over it


def band_envelope(slope: Floats, rate: float, hz: float, width_s: float) -> Floats:
    """The RMS amplitude of the slope under a Gabor wavelet, at every second sample."""
    return _envelope(slope, *_taps(rate, hz, width_s))


@lru_cache(maxsize=16)
def _taps(rate: float, hz: float, width_s: float) -> tuple[Taps, Taps]:
    times, bell = _gaussian(width_s, rate)
    wavelet = bell * np.sin(2 * np.pi * hz * times)
    _, smoothing = _gaussian(SMOOTHING_S, rate / ENVELOPE_STEP)
    return tuple(wavelet.astype(np.float32)), tuple(smoothing.astype(np.float32))


def _gaussian(width_s: float, rate: float) -> tuple[Floats, Floats]:
    reach = round(REACH * width_s * rate)
    times = np.arange(-reach, reach + 1) / rate
    return times, np.exp(-0.5 * (times / width_s) ** 2)


@numba.njit(cache=True)
def coarse_slope(signal: Floats, step: int) -> Floats:
    """Differences between sums of `step` samples. With no offset left, 32 bits are enough."""
    slope = np.empty(len(signal) // step, np.float32)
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
    length, before = len(slope) // STREAMS, np.empty(STREAMS)
    for stream in range(STREAMS):
        before[stream] = _sum_at(signal, step, max(stream * length - 1, 0))
    for i in range(length):
        for stream in range(STREAMS):
            at = np.uint64(stream * length + i)  # unsigned: no check for a negative index
            total = _sum_at(signal, step, stream * length + i)
            slope[at], before[stream] = total - before[stream], total
    for i in range(STREAMS * length, len(slope)):
        slope[i] = _sum_at(signal, step, i) - _sum_at(signal, step, max(i - 1, 0))


@numba.njit(inline="always")
def _sum_at(signal: Floats, step: int, place: int) -> float:
    total = signal[np.uint64(place * step)]
    for j in range(1, step):
        total += signal[np.uint64(place * step + j)]
    return total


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


@numba.njit(cache=True, fastmath={"contract"})
def _envelope(slope: Floats, wavelet: Taps, smoothing: Taps) -> Floats:
    """Filter, square, add up pairs, smooth and take the root, one chunk at a time."""
    envelope = np.empty(len(slope) // 2, np.float32)
    energy = np.empty(CHUNK + len(smoothing), np.float32)
    squares, last = np.empty(2 * len(energy), np.float32), len(wavelet) - 1
    for start in range(0, len(envelope), CHUNK):
        out = envelope[start : start + CHUNK]
        pairs = len(out) + len(smoothing) - 1
        source = _stretch(slope, 2 * (start - len(smoothing) // 2) - last // 2, 2 * pairs + last)
        for i in range(2 * pairs):
            band = np.float32(0)
            for j in range(last // 2):  # the wavelet is odd
                band += wavelet[j] * (source[np.uint64(i + j)] - source[np.uint64(i + last - j)])
            squares[i] = band * band
        for i in range(pairs):
            energy[i] = squares[2 * i] + squares[2 * i + 1]
        for i in range(len(out)):
            smooth = np.float32(0)
            for j in range(len(smoothing)):
                smooth += smoothing[j] * energy[np.uint64(i + j)]
            out[i] = np.sqrt(smooth)
    return envelope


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
