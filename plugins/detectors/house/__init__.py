"""The project's own QRS detector. See docs/methods/house.md.

The signal becomes one envelope in which a usual beat has height 1, drawn from whichever of two
frequency bands is cleaner. Its peaks are the candidates. The beats are the sequence of candidates
that best combines height above the noise with a plausible rhythm.
"""

import numpy as np

from arena import dsp
from arena.contracts import Floats, Indices

from ..._guided import SVDB
from ._candidates import find_candidates
from ._filters import coarse_slope, drop_steps_beside_flats
from ._placement import place_on_peaks
from ._sequence import choose_beats

WORKING_RATE_HZ = 110.0  # the least that a faster signal is reduced to
LOWEST_RATE_HZ = 60.0
SHORTEST_SIGNAL_S = 0.2
FLAT_S = 2.0  # a signal constant for this long is switched off or saturated


class HouseDetector:
    """Finds beats in a whole recording, whatever its units and polarity. It has no parameters."""

    guided = ("mitdb", *SVDB, "qtdb/sele0111")

    def detect(self, signal: Floats, fs: float) -> Indices:
        signal = np.asarray(signal, dtype=float, order="C")
        if signal.ndim != 1:
            raise ValueError(f"the signal must be one lead, not an array of shape {signal.shape}")
        if not LOWEST_RATE_HZ <= fs < np.inf:
            raise ValueError(f"the rate must be at least {LOWEST_RATE_HZ:g} Hz, not {fs:g}")
        if len(signal) < SHORTEST_SIGNAL_S * fs:
            return np.empty(0, np.int64)

        step = max(1, int(fs / WORKING_RATE_HZ))
        rate = fs / step
        signal = _read_only(signal[: len(signal) // step * step])
        slope = coarse_slope(signal, step)
        if not np.isfinite(slope).all():
            signal = _read_only(dsp.bridge_gaps(signal))
            slope = coarse_slope(signal, step)
        drop_steps_beside_flats(slope, round(FLAT_S * rate))

        candidates = find_candidates(slope, rate)
        beats = candidates.positions[choose_beats(candidates, rate)]
        return place_on_peaks(signal, slope, beats, step, rate)


def _read_only(signal: Floats) -> Floats:
    """Writable and read-only arrays would each be compiled for."""
    view = signal.view()
    view.flags.writeable = False
    return view
