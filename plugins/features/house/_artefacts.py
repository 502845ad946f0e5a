"""Signs that an odd shape or interval is the recorder's doing, and not the heart's."""

import numpy as np

from arena.contracts import Floats

from ._local import shifted
from ._normal import BeatBlock
from ._waves import QRS_S, RATE_HZ, bluntness, correlation, cut, level, power

BESIDE_S = {"before": (-0.3, -0.108), "after": (0.12, 0.44)}
WHOLE_S = 0.4  # a beat this far from the signal's ends has all its waves
FEW_BEATS = (10, 150)  # between these, a template and a rhythm go from guessed to known


def artefact_columns(beats: BeatBlock) -> dict[str, Floats]:
    merged, rr = beats.merged, beats.rr
    qrs = level(cut(beats.leads, beats.aligned, QRS_S))
    usual = beats.usual(qrs)
    bend, usual_bend = np.diff(qrs, 2), np.diff(usual, 2)
    sharpness = power(usual_bend)
    room = np.minimum(beats.centres, beats.leads.shape[1] - beats.centres) / RATE_HZ
    cut_off = np.clip(1 - room / WHOLE_S, 0, 1)
    place = np.arange(len(rr))
    around = (shifted(rr, -1) + shifted(rr, 2)) / 2
    columns = {
        # A normal complex keeps its sharp strokes on top of a slow swing.
        "noise_sharp_like": merged(correlation(bend, usual_bend)),
        "noise_sharp_off": merged(np.log(power(bend - usual_bend) / sharpness + 0.01)),
        "noise_rest_blunter": merged(bluntness(qrs - usual) - bluntness(usual)),
        # A false mark parts one cycle in two, and moves no other beat.
        "noise_parts_cycle": np.log(abs(np.logaddexp(rr, shifted(rr, 1)) - around) + 0.03),
        "noise_cut": cut_off,
        "noise_cut_before": shifted(cut_off, -1),
        "noise_end": 1 / np.minimum(place + 1, len(rr) - place),
        "noise_few": np.full(len(rr), FEW_BEATS[0] / np.clip(len(rr), *FEW_BEATS)),
    }
    # The heart is quiet just before a ventricular beat, and smooth just after it.
    for side, span in BESIDE_S.items():
        waves = level(cut(beats.leads, beats.centres, span))
        hiss = np.log(power(np.diff(waves, 2)) / sharpness + 0.003)
        columns[f"noise_hiss_{side}"] = merged(beats.excess(hiss))
        columns[f"noise_swing_{side}"] = merged(beats.excess(np.log(power(waves) + 0.001)))
    return columns
