"""Whether a beat follows the patient's sinus P wave."""

import numpy as np
import scipy.ndimage

from arena.contracts import Floats, Indices

from ._local import correlation, dot, mean_of, power, quantile, quantile_of, shifted
from ._rhythm import log_intervals
from ._waves import RATE_HZ, cut, detrend

P_S = (-0.28, -0.056)


def atrial_columns(leads: Floats, at: Indices, normal: np.ndarray) -> dict[str, Floats]:
    rr = log_intervals(at / RATE_HZ)
    p = detrend(scipy.ndimage.uniform_filter1d(cut(leads, at, P_S, step=1), 7)[..., ::3])
    late = normal & (rr >= quantile_of(rr, normal, 15, 75))
    step = rr - shifted(rr, -1)
    early = (
        normal
        & shifted(normal, -1)
        & (step < -0.15)
        & (rr < quantile_of(rr, normal, 15, 75) - 0.15)
    )
    sinus, usual = mean_of(p, late, 12), mean_of(p, normal, 8)
    scatter = quantile_of(power(p - sinus), late, 12)
    clarity = power(sinus) / scatter
    trust = clarity / clarity.sum(axis=1, keepdims=True)

    def both(values: Floats) -> Floats:
        return (values * trust).sum(axis=1)

    like = both(correlation(p, sinus))
    excess = both(np.log(power(p - sinus) / scatter + 0.1))
    ectopic = mean_of(p, early, 12) if early.sum() > 2 else sinus
    axis = (ectopic - sinus) / np.sqrt(scatter)[..., None]
    gap = power(axis).sum(axis=1)
    along = (dot(p - sinus, axis) / np.sqrt(scatter)).sum(axis=1) / p.shape[-1]
    return {
        "p_like": like,
        "p_like_usual": both(correlation(p, usual)),
        "p_like_drop": like - quantile_of(like, late, 12),
        "p_like_before": both(correlation(p, shifted(p, -1))),
        "p_like_after": both(correlation(p, shifted(p, 1))),
        "p_off": both(np.log(power(p - sinus) / power(sinus) + 0.01)),
        "p_excess": excess,
        "p_excess_before": shifted(excess, -1),
        "p_excess_after": shifted(excess, 1),
        "p_excess_near": quantile(excess, 3),
        "p_taller": both(0.5 * np.log(power(p) / power(sinus) + 0.01)),
        "p_clarity": np.log(both(clarity) + 0.01),
        "p_steady": quantile_of(both(correlation(p, usual)), normal, 8),
        "p_ectopic": np.clip(along / (gap + 0.2), -1, 2),
        "p_ectopic_odds": np.arcsinh(along - gap / 2),
    }
