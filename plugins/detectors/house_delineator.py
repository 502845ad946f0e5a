"""The house delineator: wave boundaries read off an average of similar neighbouring beats.

Averaging removes the noise that hides a boundary, and keeps ectopic beats apart from the rest.
Rules give a first answer. The QRS complex ends, on either side, where slope and curvature have died
down. The T wave ends where movement gives way to rest, at about the time that the heart rate
suggests. The P wave is the plainest hump before the complex. After `fit`, a small network that has
learned an expert's habits corrects that answer. Where a boundary is in doubt, the candidates are
averaged instead of one being picked. Nothing depends on polarity or gain.
"""

import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from arena.contracts import Floats, Indices, WaveExample

from .._guided import LUDB, QTDB
from ._beat_table import POINTS, Rhythm, averages, cleaned, rhythm_of
from ._marked_beats import MarkedBeats
from ._p_wave import p_bounds
from ._qrs_bounds import qrs_bounds
from ._recording import locate_points
from ._search import Mask
from ._similar_beats import BEFORE, RATE_HZ
from ._t_wave import t_end, t_peak

if TYPE_CHECKING:
    from ._wave_network import WaveNetwork

BATCH = 500  # beats, to bound memory
FEWEST_PEOPLE = 20  # on fewer, the network learns them and not their waves


class HouseDelineator:
    guided = QTDB + LUDB
    network_: "WaveNetwork | None" = None

    def __init__(self, random_state: int = 0) -> None:
        self.random_state = random_state

    def fit(self, examples: Sequence[WaveExample]) -> "HouseDelineator":
        marked_beats, self.network_ = MarkedBeats(examples), None
        learned = marked_beats.people >= FEWEST_PEOPLE
        if by_rule := [point for point, enough in zip(POINTS, learned, strict=True) if not enough]:
            warnings.warn(
                f"the rules alone answer for {', '.join(by_rule)}: "
                f"the network needs such marks of {FEWEST_PEOPLE} people.",
                stacklevel=2,
            )
        if learned.any():
            from ._wave_network import trained  # torch takes seconds to import

            self.network_ = trained(marked_beats, learned, self.random_state)
        return self

    def delineate(self, signal: Floats, fs: float, beats: Indices) -> dict[str, Floats]:
        return locate_points(self._locate, POINTS, signal, fs, beats, RATE_HZ)

    def _locate(self, ecg: Floats, beats: Indices) -> dict[str, Floats]:
        clean, rhythm = cleaned(ecg), rhythm_of(beats)
        irregular, columns = rhythm.irregular(), np.empty((len(beats), len(POINTS)))
        for rows in np.split(np.arange(len(beats)), range(BATCH, len(beats), BATCH)):
            waves, around = averages(clean, beats, rhythm, rows), rhythm.at(rows)
            columns[rows] = _by_rules(waves, around, irregular[rows])
            if self.network_:
                columns[rows] = self.network_.corrected(columns[rows], waves, around)
        return dict(zip(POINTS, columns.T + beats - BEFORE, strict=True))


def _by_rules(waves: Floats, rhythm: Rhythm, irregular: Mask) -> Floats:
    onset, end = qrs_bounds(waves)
    wave_end = t_end(waves, onset, end, rhythm.next, rhythm.usual)
    p_on, p_off = p_bounds(waves, onset, wave_end - rhythm.last * RATE_HZ, irregular)
    return np.c_[p_on, p_off, onset, end, t_peak(waves, end, wave_end), wave_end]
