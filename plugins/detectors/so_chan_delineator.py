"""Q onset, S and J from the slope of the signal (Benali et al. 2010, section 2.3).

Q is where the steep rise to R begins, and Q onset the straightest point shortly before it. S is the
trough after the first zero crossing, and J the first deflection after S. The paper draws an upright
complex, so one that points down is turned over first.
"""

import numpy as np

from arena import dsp
from arena.contracts import Floats, Indices

from .._checks import require_number
from ._recording import locate_points
from ._search import between, first, last, lowest
from ._slope import PAPER_HZ, RISE_REACH, STEEP, Complexes

POINTS = ("qrs_on", "q", "s", "qrs_off")
HIGH_PASS_HZ = 0.5
FILTER_PARAM = 16  # of equation 4; the paper gives no value

# The paper gives no windows; these are in samples at its rate.
ONSET_REACH = round(0.03 * PAPER_HZ)
S_REACH = round(0.14 * PAPER_HZ)
J_REACH = round(0.08 * PAPER_HZ)


class SoChanDelineator:
    """A slope below `level` times the beat's steepest counts as zero.

    The paper has `level=0` and `low_pass_hz=100`, with which ripples of noise end the complex.
    With a `thresh_param`, Q is where the slope passes the detector's adaptive threshold; without
    one it is the foot of the rise.
    """

    citation = (
        "Benali R, Dib N, Bereksi Reguig F. Cardiac arrhythmia diagnosis using a neuro-fuzzy "
        "approach. 2010."
    )

    def __init__(
        self, level: float = 0.06, low_pass_hz: float = 30.0, thresh_param: float | None = None
    ) -> None:
        if not 0 <= level < STEEP:
            raise ValueError(f"level must be at least 0 and below {STEEP}, not {level}")
        require_number("low_pass_hz", low_pass_hz, above=HIGH_PASS_HZ)
        if thresh_param is not None and not 0 < thresh_param <= 16:
            raise ValueError(f"thresh_param must be above 0 and at most 16, not {thresh_param}")
        self.level = level
        self.low_pass_hz = low_pass_hz
        self.thresh_param = thresh_param

    def delineate(self, signal: Floats, fs: float, beats: Indices) -> dict[str, Floats]:
        return locate_points(self._locate, POINTS, signal, fs, beats, PAPER_HZ)

    def _locate(self, ecg: Floats, beats: Indices) -> dict[str, Indices]:
        qrs = Complexes(dsp.bandpass(ecg, PAPER_HZ, HIGH_PASS_HZ, self.low_pass_hz), beats)
        zero = self.level * qrs.steepest
        q = _q_at_threshold(qrs, self.thresh_param) if self.thresh_param else _q_at_foot(qrs, zero)
        s = _s_wave(qrs, zero)
        columns = (_q_onset(qrs, q), q, s, _j_point(qrs, s, zero))
        return {name: qrs.start + column for name, column in zip(POINTS, columns, strict=True)}


def _q_at_threshold(qrs: Complexes, thresh_param: float) -> Indices:
    """The first of two successive slopes above the threshold (equations 2 to 5).

    A beat that the detector would have missed gets its steepest two.
    """
    lesser_of_two = np.minimum(qrs.slopes[:, :-1], qrs.slopes[:, 1:])
    maxi, columns = qrs.steepest[0, 0], []
    for wave, slopes, r in zip(qrs.waves, lesser_of_two, qrs.r, strict=True):
        rise = slopes[r - RISE_REACH : r + 1]
        steep = rise > thresh_param / 16 * maxi
        q = r - RISE_REACH + (steep if steep.any() else rise).argmax()
        maxi += (wave[r] - wave[q] - maxi) / FILTER_PARAM
        columns.append(q)
    return np.array(columns)


def _q_at_foot(qrs: Complexes, zero: Floats) -> Indices:
    """The foot of the rise on which two successive slopes exceed half the steepest."""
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
