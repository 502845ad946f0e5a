"""How readable the signal is, second by second. None of this needs a beat."""

import numpy as np

from ._beats import RATE_HZ, CleanStrip
from ._statistics import TINY, Measures, quantiles

PIECE_S = 2
BANDS_HZ = ((0.5, 1.5), (1.5, 5), (5, 15), (15, 40), (40, 100))


def quality(strip: CleanStrip) -> Measures:
    size = min(PIECE_S * RATE_HZ, len(strip.raw))
    raw, pieces = (
        np.lib.stride_tricks.sliding_window_view(each, size)[::RATE_HZ]
        for each in (strip.raw, strip.signal)
    )
    centred = pieces - pieces.mean(axis=1, keepdims=True)
    scaled, swing = centred / (centred.std(axis=1, keepdims=True) + TINY), np.ptp(pieces, axis=1)
    cubed = scaled**2 * scaled
    found = quantiles("swing", swing, (10, 50, 90))
    found |= quantiles("relative_swing", swing / (found["swing_p50"] + TINY), (10, 75, 90))
    found |= quantiles("kurtosis", (cubed * scaled).mean(axis=1), (10, 50, 90))
    found |= quantiles("skew", np.abs(cubed.mean(axis=1)), (50,))
    floor = np.median(np.abs(np.diff(pieces, prepend=pieces[:, :1])), axis=1)
    found |= quantiles("floor", floor / (swing + TINY), (10, 50, 90))
    power = np.abs(np.fft.rfft(raw * np.hanning(size), PIECE_S * RATE_HZ)) ** 2
    hertz = np.fft.rfftfreq(PIECE_S * RATE_HZ, 1 / RATE_HZ)
    for low, high in BANDS_HZ:
        share = power[:, (hertz >= low) & (hertz < high)].sum(axis=1) / (power.sum(axis=1) + TINY)
        found |= quantiles(f"share_{low:g}hz", share, (50, 90))
    return found
