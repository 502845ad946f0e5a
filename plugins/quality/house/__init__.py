"""The project's own check of signal quality: fixed rules on the labelled lead.

They find unreadable episodes, fibrillation, false detections and pacing.
See docs/methods/signal-quality.md.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from arena.contracts import ECG, WITHOUT_BEATS, Episode, Indices, Labels

from ..._guided import CUDB, DS1, QTDB, SVDB, records
from ._atria import fibrillation
from ._episodes import inside
from ._false_detections import lone_p_waves, without_spikes
from ._review import review
from ._splicing import spliced
from ._trace import Trace
from ._unreadable import unreadable_episodes


class HouseQuality:
    transductive = True  # it measures each beat and second against the rest of the recording
    guided = DS1 + records("mitdb", "102 104 107 214 217 219 222 228") + SVDB + QTDB + CUDB

    def leads_read(self, ecg: ECG) -> list[int]:
        return [ecg.lead]  # it mends the others, and decides nothing by them

    def clean(self, ecg: ECG) -> ECG:
        return replace(ecg, leads=without_spikes(ecg.leads))

    def screen(self, ecg: ECG, beats: Indices) -> tuple[np.ndarray, list[Episode]]:
        trace = Trace(ecg.signal, ecg.fs)
        unreadable = unreadable_episodes(ecg.signal, beats, trace)
        is_beat = ~inside(beats, unreadable)
        is_beat[is_beat] = ~lone_p_waves(trace, beats[is_beat])
        return is_beat, unreadable + fibrillation(trace, beats[is_beat], unreadable)

    def splice(self, ecg: ECG, beats: Indices, episodes: list[Episode]) -> tuple[ECG, Indices]:
        return spliced(ecg, beats, [each for each in episodes if each.kind in WITHOUT_BEATS])

    def review(
        self, ecg: ECG, beats: Indices, labels: Labels, classes: Mapping[str, Sequence[str]]
    ) -> tuple[Labels, list[str]]:
        return review(ecg.signal, ecg.fs, beats, labels, classes)
