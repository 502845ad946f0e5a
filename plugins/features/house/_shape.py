"""How a beat's waves differ from the patient's normal ones, and whether noise explains that.

Most columns are logarithms. The constant inside each is the level below which all is noise.
"""

import numpy as np

from arena.contracts import Floats

from ._local import shifted
from ._normal import BeatBlock, repeat_error
from ._waves import QRS_S, RATE_HZ, TINY, bluntness, correlation, cut, level, power

WIDEST_QRS_S = (-0.12, 0.12)
T_S = (0.096, 0.32)
# Where levels are read to compare the direction of the QRS complex with that of the T wave.
BASELINE_S, QRS_CORE_S, T_CORE_S = (-0.12, -0.104), (-0.072, 0.072), (0.152, 0.32)
WIDTH_TAIL = 0.08  # share of the slope energy at either end that counts only in part

BESIDE_S = {"before": (-0.3, -0.108), "after": (0.12, 0.44)}
WHOLE_S = 0.4  # a beat this far from the signal's ends has all its waves
FEW_BEATS = (10, 150)  # between these, a template and a rhythm go from guessed to known


def shape_columns(beats: BeatBlock) -> dict[str, Floats]:
    merged = beats.merged
    qrs = level(cut(beats.leads, beats.aligned, QRS_S))
    t = level(cut(beats.leads, beats.aligned, T_S, step=4))
    usual_qrs, usual_t = beats.usual(qrs), beats.usual(t)
    size = power(usual_qrs)

    off = np.log(power(qrs - usual_qrs) / size + 0.003)
    taller = 0.5 * np.log(power(qrs) / size + 0.01)
    wide = width(cut(beats.leads, beats.centres, WIDEST_QRS_S))
    centred = level(cut(beats.leads, beats.centres, QRS_S))
    blunt = bluntness(centred)
    steep = np.log(abs(np.diff(centred)).max(axis=-1) + 0.01)
    t_off = np.log(power(t - usual_t) / size + 0.001)
    t_taller = 0.5 * np.log((power(t) / size + 0.003) / (power(usual_t) / size + 0.003))
    return {
        "qrs_off": merged(off),
        "qrs_off_before": shifted(merged(off), -1),
        "qrs_off_after": shifted(merged(off), 1),
        "qrs_excess_least": beats.excess(off).min(axis=1),
        "qrs_turned": merged(np.log(1.003 - correlation(qrs, usual_qrs))),
        "qrs_taller": merged(taller),
        "qrs_resized": merged(abs(taller)),
        "qrs_width": merged(wide),
        "qrs_wider": merged(beats.excess(wide)),
        "qrs_blunt": merged(blunt),
        "qrs_blunter": merged(beats.excess(blunt)),
        "qrs_steeper": merged(beats.excess(steep)),
        "qrs_noise": np.log(merged(beats.noise)),
        "qrs_unrepeated": merged(np.log(repeat_error(qrs) / size + 0.003)),
        "t_off": merged(t_off),
        "t_excess": merged(beats.excess(t_off)),
        "t_like": merged(correlation(t, usual_t)),
        "t_taller": merged(t_taller),
        "t_concord": merged(np.arcsinh(30 * concord(beats) / size)),
    }


def width(waves: Floats) -> Floats:
    """The logarithm of the time that holds most of the slope energy. It needs no wave borders."""
    energy = np.cumsum(np.diff(waves) ** 2, axis=-1)
    share = energy / (energy[..., -1:] + TINY)
    return np.log(np.clip(np.minimum(share, 1 - share) / WIDTH_TAIL, 0, 1).sum(axis=-1) + 1)


def concord(beats: BeatBlock) -> Floats:
    """Negative where the T wave has changed against the QRS complex, as in a ventricular beat."""
    spans = (BASELINE_S, QRS_CORE_S, T_CORE_S)
    levels = np.array([cut(beats.leads, beats.aligned, span, 4).mean(axis=-1) for span in spans])
    qrs, t = (each - beats.usual(each) for each in levels[1:] - levels[0])
    return qrs * t


def artefact_columns(beats: BeatBlock) -> dict[str, Floats]:
    """Signs that an odd shape or interval is the recorder's doing, and not the heart's."""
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
