"""The signal around each beat, beside its difference from the normal beats nearby."""

from functools import partial

import numpy as np

from arena.contracts import ECG, Floats, Indices

from ..._guided import HOUSE_BEATS
from .._windows import chosen_first
from . import in_blocks
from ._normal import compare_with_normal
from ._waves import centre_beats, clean_leads, cut

LEADS, SAMPLES = 2, 112
SPAN_S = (-0.44, 0.448)  # from before the P wave until after the T wave, at 125 Hz


class BeatWaves:
    """Four channels: two leads in units of their usual QRS height, then each less its template.

    A lead that the record lacks is zeros.
    """

    transductive = True
    guided = HOUSE_BEATS

    def leads_read(self, ecg: ECG) -> list[int]:
        return chosen_first(ecg)[:LEADS]

    def extract(self, ecg: ECG, beats: Indices) -> Floats:
        return in_blocks(partial(_waves, ecg), beats, ecg.fs, (2 * LEADS, SAMPLES))


def _waves(ecg: ECG, marks: Indices) -> Floats:
    leads, at = clean_leads(ecg, marks, LEADS)
    beats = compare_with_normal(leads, centre_beats(leads, at))
    waves = np.pad(cut(leads, beats.places, SPAN_S), ((0, 0), (0, LEADS - len(leads)), (0, 0)))
    return np.concatenate([waves, waves - beats.usual(waves)], axis=1)
