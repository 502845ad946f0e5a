"""Q onset, S and J from the slope of the signal (Benali et al. 2010, section 2.3).

Q is the foot of the steep rise to R, and Q onset the straightest point shortly before it. S is the
trough after the first zero crossing, and J the first deflection after S. The paper draws an upright
complex, so one that points down is turned over first.
"""

import numpy as np

from arena import dsp
from arena.contracts import Floats, Indices

from ._complexes import STEEP, Complexes
from ._recording import locate_points
from ._search import between, first, last, lowest
from ._slope import PAPER_HZ

POINTS = ("qrs_on", "q", "s", "qrs_off")
HIGH_PASS_HZ = 0.5

# The paper gives no windows; these are in samples at its rate.
ONSET_REACH = round(0.03 * PAPER_HZ)
S_REACH = round(0.14 * PAPER_HZ)
J_REACH = round(0.08 * PAPER_HZ)


class SoChanDelineator:
    """A slope below `level` times the beat's steepest counts as zero.

    The paper has `level=0` and `low_pass_hz=100`, with which ripples of noise end the complex.
    """

    citation = (
        "Benali, Dib and Bereksi Reguig (2010), Cardiac arrhythmia diagnosis using a neuro-fuzzy "
        "approach"
    )

    def __init__(self, level: float = 0.06, low_pass_hz: float = 30.0) -> None:
        if not 0 <= level < STEEP:
            raise ValueError(f"level must be at least 0 and below {STEEP}, not {level}")
        if not low_pass_hz > HIGH_PASS_HZ:
            raise ValueError(f"low_pass_hz must be above {HIGH_PASS_HZ}, not {low_pass_hz}")
        self.level = level
        self.low_pass_hz = low_pass_hz

    def delineate(self, signal: Floats, fs: float, beats: Indices) -> dict[str, Floats]:
        return locate_points(self._locate, POINTS, signal, fs, beats, PAPER_HZ)

    def _locate(self, ecg: Floats, beats: Indices) -> dict[str, Indices]:
        qrs = Complexes(dsp.bandpass(ecg, PAPER_HZ, HIGH_PASS_HZ, self.low_pass_hz), beats)
        zero = self.level * qrs.steepest
        q, s = _q_wave(qrs, zero), _s_wave(qrs, zero)
        columns = (_q_onset(qrs, q), q, s, _j_point(qrs, s, zero))
        return {name: qrs.start + column for name, column in zip(POINTS, columns, strict=True)}


def _q_wave(qrs: Complexes, zero: Floats) -> Indices:
    """The foot of the rise on which two successive slopes exceed the threshold (equation 2)."""
    return last((qrs.slopes <= zero) & between(qrs.slopes, 0, qrs.steep_rise()), 0)


def _q_onset(qrs: Complexes, q: Indices) -> Indices:
    """Where the slope changes least (equation 6)."""
    return lowest(np.abs(np.diff(qrs.slopes, axis=1)), q - ONSET_REACH, q)


def _s_wave(qrs: Complexes, zero: Floats) -> Indices:
    """The first minimum after the first zero crossing, or after the steepest fall if none."""
    limit = qrs.r + S_REACH
    below = (qrs.waves <= 0) & between(qrs.waves, qrs.r + 1, limit)
    crossing = first(below, lowest(qrs.slopes, qrs.r, limit))
    return first((qrs.slopes >= -zero) & between(qrs.waves, crossing, limit), limit)


def _j_point(qrs: Complexes, s: Indices, zero: Floats) -> Indices:
    """Where the rise after S ends (equation 7), or S itself if none does."""
    rising = qrs.slopes > zero
    return first(rising[:, :-1] & ~rising[:, 1:] & between(qrs.slopes[:, 1:], s, s + J_REACH), s)
