"""The signal around each beat, beside its difference from the normal beats nearby."""

import numpy as np

from arena.contracts import ECG, Floats, Indices

from ..._guided import HOUSE_BEATS
from .._windows import chosen_first
from . import blocks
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
        beats = np.asarray(beats, dtype=np.int64)
        rows = np.zeros((len(beats), 2, LEADS, SAMPLES), dtype=np.float32)
        for block, context in blocks(beats, ecg.fs):
            leads, at = clean_leads(ecg, beats[context], LEADS)
            found = compare_with_normal(leads, centre_beats(leads, at))
            waves = cut(leads, np.where(found.normal, found.aligned, found.centres), SPAN_S)
            both = np.stack([waves, waves - found.usual(waves)], axis=1)
            own = slice(block.start - context.start, block.stop - context.start)
            rows[block, :, : len(leads)] = both[own]
        return rows.reshape(len(beats), 2 * LEADS, SAMPLES)
