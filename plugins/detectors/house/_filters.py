"""The loops that touch every sample, written so that the compiler can vectorise them."""

import numba
import numpy as np

from arena.contracts import Floats

SMOOTHING_S = 0.032  # standard deviation: merges the slopes of one QRS complex into one hump
ENVELOPE_STEP = 2  # samples of the slope to one of the envelope
CHUNK = 2048  # samples filtered at a time, to stay in the processor's cache


def band_envelope(slope: Floats, rate: float, hz: float, width_s: float) -> Floats:
    """The RMS amplitude of the slope under a Gabor wavelet, at every second sample."""
    times, bell = _gaussian(width_s, rate)
    band = _convolve(slope, (bell * np.sin(2 * np.pi * hz * times)).astype(np.float32))
    _, smoothing = _gaussian(SMOOTHING_S, rate / ENVELOPE_STEP)
    energy = _convolve(_energy_of_pairs(band), smoothing.astype(np.float32))
    return np.sqrt(energy, out=energy)


def _gaussian(width_s: float, rate: float) -> tuple[Floats, Floats]:
    reach = round(3 * width_s * rate)
    times = np.arange(-reach, reach + 1) / rate
    return times, np.exp(-0.5 * (times / width_s) ** 2)


@numba.njit(cache=True)
def coarse_slope(signal: Floats, step: int) -> Floats:
    """Differences between sums of `step` samples. With no offset left, 32 bits are enough."""
    slope = np.empty(len(signal) // step, np.float32)
    previous = 0.0
    for i in range(len(slope)):
        total = 0.0
        for j in range(step):
            total += signal[np.uint64(i * step + j)]  # unsigned: no check for a negative index
        slope[i] = total - previous
        previous = total
    slope[0] = 0
    return slope


@numba.njit(cache=True, fastmath={"contract"})
def _convolve(values: Floats, taps: Floats) -> Floats:
    """A centred filter, with zeros beyond the ends. Four taps a pass save memory traffic."""
    reach = len(taps) // 2
    weights = np.zeros((len(taps) + 3) // 4 * 4, np.float32)
    weights[: len(taps)] = taps[::-1]
    padded = np.empty(CHUNK + len(weights), np.float32)
    result = np.empty(len(values), np.float32)
    for start in range(0, len(values), CHUNK):
        padded[:] = 0
        source = values[max(start - reach, 0) : start + CHUNK + reach]
        inside = padded[max(reach - start, 0) :]
        for i in range(len(source)):
            inside[i] = source[i]
        out = result[start : start + CHUNK]
        out[:] = 0
        for tap in range(0, len(weights), 4):
            a, b, c, d = weights[tap], weights[tap + 1], weights[tap + 2], weights[tap + 3]
            x = padded[tap:]
            for i in range(len(out)):
                out[i] = out[i] + a * x[i] + b * x[i + 1] + c * x[i + 2] + d * x[i + 3]
    return result


@numba.njit(cache=True)
def _energy_of_pairs(band: Floats) -> Floats:
    energy = np.empty(len(band) // 2, np.float32)
    for i in range(len(energy)):
        energy[i] = band[2 * i] * band[2 * i] + band[2 * i + 1] * band[2 * i + 1]
    return energy
