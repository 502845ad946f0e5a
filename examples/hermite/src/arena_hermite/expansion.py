"""Each QRS complex as a sum of Hermite functions, at the width that fits it best."""

import numpy as np
from scipy.special import eval_hermite

from arena import ECG, dsp
from arena.contracts import Floats, Indices

HALF_WINDOW_S = 0.1
POINTS = 50
WIDTHS_S = np.geomspace(0.008, 0.04, 12)


class Hermite:
    citation = "After Lagerholm et al., IEEE Trans Biomed Eng 47(7), 2000"

    def __init__(self, order: int = 6) -> None:
        self.order = order
        self.columns = [*(f"hermite_{n}" for n in range(order)), "width", "residual"]

    def extract(self, ecg: ECG, beats: Indices) -> Floats:
        signal = dsp.bandpass(ecg.signal, ecg.fs, 1, 45)
        qrs = dsp.beat_windows(signal, ecg.fs, beats, HALF_WINDOW_S, HALF_WINDOW_S, POINTS)
        weights = np.array([qrs @ basis(self.order, width) for width in WIDTHS_S])
        explained = (weights**2).sum(axis=2)
        best, each = explained.argmax(axis=0), np.arange(len(beats))
        residual = 1 - explained[best, each] / ((qrs**2).sum(axis=1) + 1e-12)
        return np.column_stack([weights[best, each], WIDTHS_S[best], residual])


def basis(order: int, width: float) -> Floats:
    """The first Hermite functions as columns, made orthonormal on the window's points."""
    t = np.linspace(-HALF_WINDOW_S, HALF_WINDOW_S, POINTS, endpoint=False)[:, None] / width
    q, r = np.linalg.qr(eval_hermite(np.arange(order), t) * np.exp(-(t**2) / 2))
    return q * np.sign(np.diag(r))
