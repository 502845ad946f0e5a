"""Q onset, S and J from the slope of the signal (Benali et al. 2010, section 2.3).

Q is where the steep rise to R begins, and Q onset the straightest point shortly before it. S is the
trough after the first zero crossing, and J the first deflection after S. The paper draws an upright
complex, so one that points down is turned over first.
"""

import numpy as np

from arena import dsp
from arena.contracts import Floats, Indices

from ._search import at, between, first, highest, last, lowest, twice_running
from ._slope import PAPER_HZ, five_point_slope

BAND_HZ = (0.5, 30.0)
STEEP = 8 / 16  # of the beat's steepest rise: thresh_param / 16

# The paper gives no window; these are in samples at its rate.
BEFORE, AFTER = round(0.16 * PAPER_HZ), round(0.25 * PAPER_HZ)
BASELINE = round(0.05 * PAPER_HZ)  # the start of the window, which is taken as zero
R_REACH = round(0.02 * PAPER_HZ)
RISE_REACH = round(0.1 * PAPER_HZ)
ONSET_REACH = round(0.03 * PAPER_HZ)
S_REACH = round(0.14 * PAPER_HZ)
J_REACH = round(0.08 * PAPER_HZ)


class SoChanDelineator:
    """A slope below `level` times the beat's steepest counts as zero. The paper has 0."""

    citation = (
        "Benali, Dib and Bereksi Reguig (2010), Cardiac arrhythmia diagnosis using a neuro-fuzzy "
        "approach"
    )

    def __init__(self, level: float = 0.06) -> None:
        if not 0 <= level < STEEP:
            raise ValueError(f"level must be at least 0 and below {STEEP}, not {level}")
        self.level = level

    def delineate(self, signal: Floats, fs: float, beats: Indices) -> dict[str, Floats]:
        if len(beats) == 0 or len(signal) == 0:
            return {name: np.full(len(beats), np.nan) for name in ("qrs_on", "q", "s", "qrs_off")}
        ecg = dsp.bandpass(dsp.resample(dsp.bridge_gaps(signal), fs, PAPER_HZ), PAPER_HZ, *BAND_HZ)
        centres = np.rint(np.asarray(beats) * (PAPER_HZ / fs)).astype(np.int64)
        waves, slopes, r = _upright_beats(ecg, centres)
        steepest = at(slopes, highest(slopes, r - RISE_REACH, r))
        q = _q_wave(slopes, r, STEEP * steepest, self.level * steepest)
        s = _s_wave(waves, slopes, r, self.level * steepest)
        columns = {
            "qrs_on": _q_onset(slopes, q),
            "q": q,
            "s": s,
            "qrs_off": _j_point(slopes, s, self.level * steepest),
        }
        return {
            name: (centres - BEFORE + column) * (fs / PAPER_HZ) for name, column in columns.items()
        }


def _upright_beats(ecg: Floats, centres: Indices) -> tuple[Floats, Floats, Indices]:
    """Each beat and its slope with the main wave pointing up, and that wave's column."""
    samples = centres[:, None] + np.arange(-BEFORE, AFTER)
    waves = ecg.take(samples, mode="clip")
    waves -= np.median(waves[:, :BASELINE], axis=1, keepdims=True)
    r = highest(np.abs(waves), BEFORE - R_REACH, BEFORE + R_REACH)
    polarity = np.sign(at(waves, r))
    return polarity * waves, polarity * five_point_slope(ecg).take(samples, mode="clip"), r


def _q_wave(slopes: Floats, r: Indices, steep: Floats, level: Floats) -> Indices:
    """The foot of the rise on which two successive slopes exceed the threshold (equation 2)."""
    rise = first(twice_running(slopes > steep) & between(slopes, r - RISE_REACH, r), r)
    return last((slopes <= level) & between(slopes, 0, rise), 0)


def _q_onset(slopes: Floats, q: Indices) -> Indices:
    """Where the slope changes least (equation 6)."""
    return lowest(np.abs(np.diff(slopes, axis=1)), q - ONSET_REACH, q)


def _s_wave(waves: Floats, slopes: Floats, r: Indices, level: Floats) -> Indices:
    """The first minimum after the first zero crossing, or after the steepest fall if none."""
    limit = r + S_REACH
    crossing = first((waves <= 0) & between(waves, r + 1, limit), lowest(slopes, r, limit))
    return first((slopes >= -level) & between(waves, crossing, limit), limit)


def _j_point(slopes: Floats, s: Indices, level: Floats) -> Indices:
    """Where the rise after S ends (equation 7), or S itself if none does."""
    rising = slopes > level
    return first(rising[:, :-1] & ~rising[:, 1:] & between(slopes[:, 1:], s, s + J_REACH), s)
