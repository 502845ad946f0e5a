"""How a beat's QRS complex and T wave differ from the patient's normal ones."""

import numpy as np

from arena.contracts import Floats, Indices

from ._local import TINY, correlation, dot, mean_of, power, quantile, quantile_of, shifted
from ._rhythm import log_intervals
from ._waves import RATE_HZ, cut, detrend, level

QRS_S = (-0.08, 0.096)
T_S = (0.096, 0.32)
P_S = (-0.264, -0.064)
CANDIDATES = 200
ALIKE = 0.12
SLACK = 6
KIN = 8


def unlikeness(a: Floats, b: Floats) -> Floats:
    """0 for equal waves, 1 for unrelated ones, 2 for opposite ones: all of `a` by all of `b`."""
    energy = dot(a, a)[:, None] + dot(b, b) + TINY
    return 1 - 2 * (a @ b.T) / energy


def width(waves: Floats) -> Floats:
    slope = np.diff(waves) ** 2
    share = np.cumsum(slope, axis=-1) / (slope.sum(axis=-1, keepdims=True) + TINY)
    inside = np.clip(np.minimum(share, 1 - share) / 0.08, 0, 1)
    return np.log(inside.sum(axis=-1) + 1)


def bluntness(waves: Floats) -> Floats:
    return 0.5 * np.log(power(waves) / power(np.diff(waves)))


def normal_family(qrs: Floats, rr: Floats) -> np.ndarray:
    """The beats of the shape that is common, narrow and not early."""
    flat = qrs.reshape(len(qrs), -1)
    candidates = flat[:: -(-len(flat) // CANDIDATES)]
    apart = unlikeness(candidates, flat)
    alike = apart <= np.maximum(ALIKE, apart.min(axis=1, keepdims=True))
    count = alike.sum(axis=1)
    early = np.clip(rr - shifted(rr, 1), -0.4, 0.4)
    narrow = -bluntness(qrs).mean(axis=1)
    score = np.log(count) + alike @ (3 * early + 4 * narrow) / count
    score -= 10 * (count < 0.05 * len(qrs))
    return alike[score.argmax()]


def align(leads: Floats, at: Indices, template: Floats) -> Indices:
    wide = cut(leads, at, (QRS_S[0] - SLACK / RATE_HZ, QRS_S[1] + SLACK / RATE_HZ), step=1)
    length = 2 * template.shape[-1] - 1
    match = [
        np.einsum("blt,lt->b", wide[..., lag : lag + length : 2], template)
        for lag in range(2 * SLACK + 1)
    ]
    return at + np.argmax(match, axis=0) - SLACK


def shape_columns(leads: Floats, at: Indices) -> tuple[dict[str, Floats], Indices, np.ndarray]:
    rr = log_intervals(at / RATE_HZ)
    centred = level(cut(leads, at, QRS_S))
    family = normal_family(centred, rr)
    around = cut(leads, at, (-0.12, 0.12))
    aligned = align(leads, at, centred[family].mean(axis=0))
    qrs = level(cut(leads, aligned, QRS_S))
    t = level(cut(leads, aligned, T_S, step=4))
    p = detrend(cut(leads, aligned, P_S))

    # A lead counts for less where even its likest neighbours differ.
    repeat = np.min(
        [
            power(
                qrs
                - shifted(qrs, by)
                + (by + np.arange(len(at)) != shifted(np.arange(len(at)), by))[:, None, None]
            )
            for by in (-3, -2, -1, 1, 2, 3)
        ],
        axis=0,
    )
    size = power(qrs[family].mean(axis=0))
    noise = quantile(repeat, 4) / size + 0.005
    trust = 1 / noise / (1 / noise).sum(axis=1, keepdims=True)

    def both(values: Floats) -> Floats:
        return (values * trust).sum(axis=1)

    usual = mean_of(qrs, family, 12)
    off = both(power(qrs - usual) / (power(qrs) + power(usual)))
    normal = family | (off < np.maximum(ALIKE, 3 * quantile_of(off, family, 12)))
    usual, usual_t, usual_p = (mean_of(wave, normal, 12) for wave in (qrs, t, p))
    size = power(usual)
    off_by_lead = np.log(power(qrs - usual) / size + 0.003)
    off = both(off_by_lead)
    excess = off_by_lead - quantile_of(off_by_lead, normal, 12)
    t_off = np.log(power(t - usual_t) / size + 0.001)
    turn = np.log(1.003 - correlation(qrs, usual))
    wide, blunt = width(around), bluntness(around if False else centred)
    taller = 0.5 * np.log(power(qrs) / size + 0.01)
    columns = {
        "qrs_off": off,
        "qrs_off_least": off_by_lead.min(axis=1),
        "qrs_off_most": off_by_lead.max(axis=1),
        "qrs_excess": both(excess),
        "qrs_excess_least": excess.min(axis=1),
        "qrs_turn": both(turn),
        "qrs_turn_least": turn.min(axis=1),
        "qrs_taller": both(taller),
        "qrs_resized": both(abs(taller)),
        "qrs_width": both(wide),
        "qrs_wider": both(wide - quantile_of(wide, normal, 12)),
        "qrs_blunt": both(blunt),
        "qrs_blunter": both(blunt - quantile_of(blunt, normal, 12)),
        "qrs_t_off": both(t_off),
        "qrs_t_excess": both(t_off - quantile_of(t_off, normal, 12)),
        "qrs_t_turn": both(correlation(t, usual_t)),
        "qrs_t_taller": both(
            0.5 * np.log((power(t) / size + 0.003) / (power(usual_t) / size + 0.003))
        ),
        "qrs_noise": np.log(both(noise)),
        "qrs_repeat": both(np.log(repeat / size + 0.003)),
        "qrs_off_before": shifted(off, -1),
        "qrs_off_after": shifted(off, 1),
    }
    # The area of the QRS complex against that of the T wave, as they differ from the normal ones.
    whole = cut(leads, aligned, (-0.12, 0.32), step=4)
    change = whole - mean_of(whole, normal, 12)
    change = change - change[..., :2].mean(axis=-1, keepdims=True)
    columns["qrs_discord"] = both(
        np.arcsinh(30 * change[..., 3:13].mean(-1) * change[..., 17:].mean(-1) / size)
    )

    flat = (centred * np.sqrt(trust.mean(axis=0))[:, None]).reshape(len(at), -1).astype(np.float32)
    apart = unlikeness(flat, flat)
    count = min(KIN, len(at) - 1)
    kin = np.argpartition(apart, count, axis=1)[:, : count + 1]
    early = np.clip(rr - quantile((rr + shifted(rr, 1)) / 2, 8), -0.7, 0.7)
    columns |= {
        "kin_apart": np.log(np.take_along_axis(apart, kin, axis=1).mean(axis=1).clip(0) + 0.003),
        "kin_share": np.log((apart < ALIKE).mean(axis=1) + 0.003),
        "kin_early": early[kin].mean(axis=1),
        "kin_early_spread": early[kin].std(axis=1),
        "kin_pause": shifted(early, 1)[kin].mean(axis=1),
        "kin_off": off[kin].mean(axis=1),
        "kin_wider": columns["qrs_wider"][kin].mean(axis=1),
        "kin_t_excess": columns["qrs_t_excess"][kin].mean(axis=1),
        "kin_p_like": both(correlation(p, usual_p))[kin].mean(axis=1),
        "kin_p_steady": both(power(p[kin].mean(axis=1)) / power(p)[kin].mean(axis=1)),
    }
    return columns, np.where(normal, aligned, at), normal
