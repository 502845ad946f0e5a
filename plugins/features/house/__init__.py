"""Each beat described against its own patient's normal beats and underlying rhythm."""

import numpy as np

from arena.contracts import ECG, Floats, Indices

from ._atria import atrial_columns
from ._rhythm import rhythm_columns
from ._shape import shape_columns
from ._waves import RATE_HZ, centre_beats, clean_leads

BLOCK_BEATS = 3000
MARGIN_BEATS = 64


def describe(ecg: ECG, beats: Indices) -> dict[str, Floats]:
    leads, at = clean_leads(ecg, beats)
    at = centre_beats(leads, at)
    shape, at, normal = shape_columns(leads, at)
    rhythm = rhythm_columns(at / RATE_HZ, normal)
    return shape | rhythm | atrial_columns(leads, at, normal)


class HouseFeatures:
    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(describe(ECG(np.zeros(500), RATE_HZ), np.array([250])))

    def extract(self, ecg: ECG, beats: Indices) -> Floats:
        beats = np.asarray(beats, dtype=np.int64)
        rows = np.empty((len(beats), len(self.columns)), dtype=np.float32)
        edges = np.linspace(0, len(beats), -(-len(beats) // BLOCK_BEATS) + 1).astype(int)
        for start, stop in zip(edges[:-1], edges[1:], strict=True):
            first = max(start - MARGIN_BEATS, 0)
            block = describe(ecg, beats[first : stop + MARGIN_BEATS])
            rows[start:stop] = np.column_stack(list(block.values()))[start - first : stop - first]
        return rows
