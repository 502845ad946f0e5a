"""A QRS-like filter bank in lattice form (Abdul-Jabbar and Hamad 2014, sections 1.1 and 1.2).

A derivative followed by a Gaussian low-pass responds like a QRS complex. Three levels of that
low-pass and its mirror split the signal into eight bands, each summed up by the variance of
its energies.
"""

from collections.abc import Sequence
from itertools import product

import numpy as np
import scipy.signal

from arena import dsp
from arena.contracts import ECG, Floats, Indices

from ._windows import PAPER_RATE_HZ, windows_at

LOW_PASS = (0.001275, 0.146, 0.7092, 0.146, 0.001275)  # h16 to h20 of Table 1
LEVELS = 3
ALL_BANDS = tuple("".join(path) for path in product("LH", repeat=LEVELS))
PAPER_BANDS = ("LHL", "LHH", "LLL", "HHH")  # its F1 to F4
WINDOW_POINTS = 256  # at the paper's rate: 711 ms
FLAT_MV = 1e-3  # a frame that spans less is not blown up
BEFORE_S = 0.25
AFTER_S = WINDOW_POINTS / PAPER_RATE_HZ - BEFORE_S


class LatticeBank:
    """One column per band, named by its path from the first level to the last.

    The paper scales amplitude and does not say how. With `normalize`, each frame spans 0 to 1.
    """

    citation = (
        "Abdul-Jabbar JM, Hamad RW. Fuzzy classification of ECG signals using a QRS-like FIR "
        "filter bank with lattice structures. Al-Rafidain Engineering 22(2), 2014."
    )

    def __init__(
        self, bands: Sequence[str] = PAPER_BANDS, normalize: bool = True, per_segment: bool = False
    ) -> None:
        if not bands or not set(bands) <= set(ALL_BANDS) or len(set(bands)) < len(bands):
            raise ValueError(f"bands must list some of {', '.join(ALL_BANDS)}, not {bands!r}.")
        self.bands = self.columns = tuple(bands)
        self.normalize = normalize
        self.per_segment = per_segment

    def extract(self, ecg: ECG, beats: Indices) -> Floats:
        signal = dsp.bridge_gaps(ecg.signal)
        if self.per_segment:
            rows = dsp.resample(signal, ecg.fs, PAPER_RATE_HZ)[None]
        else:
            rows = windows_at(signal, ecg.fs, beats, BEFORE_S, AFTER_S, WINDOW_POINTS)
        if not rows.size:
            return np.zeros((len(rows), len(self.bands)))
        if self.normalize:
            rows = rows / np.maximum(np.ptp(rows, axis=1, keepdims=True), FLAT_MV)
        bands = decompose(np.diff(rows, prepend=rows[:, :1]))
        return np.column_stack([np.var(bands[name] ** 2, axis=1) for name in self.bands])


def decompose(rows: Floats) -> dict[str, Floats]:
    """The full tree: every band of each row, at an eighth of its rate."""
    bands = {"": rows}
    for _ in range(LEVELS):
        bands = {
            path + side: half
            for path, band in bands.items()
            for side, half in zip("LH", _lattice(band), strict=True)
        }
    return bands


def _lattice(rows: Floats) -> tuple[Floats, Floats]:
    """Equations 9 to 12: halve the rate first, filter each phase once, then add and subtract."""
    delayed = np.pad(rows[:, :-1], ((0, 0), (1, 0)))
    even = scipy.signal.lfilter(LOW_PASS[::2], [1.0, 0.0], rows[:, ::2])
    odd = scipy.signal.lfilter(LOW_PASS[1::2], [1.0, 0.0], delayed[:, ::2])
    return even + odd, even - odd
