"""Whether a beat follows the patient's sinus P wave."""

import numpy as np
import scipy.ndimage
import scipy.sparse

from arena.contracts import Floats, Indices

from ._local import Mask, mean_of, neighbours, percentile_of, shifted
from ._normal import TEMPLATE_BEATS, Beats, merge_leads
from ._rhythm import RUN_RISE, SAME
from ._waves import RATE_HZ, correlation, cut, detrend, power, unlikeness

P_S = (-0.28, -0.056)
SMOOTHING_S = 0.028
LATE_PERCENTILE = 80
GROUP_REACH = 40  # beats


def p_wave_columns(beats: Beats, conducted: Mask) -> dict[str, Floats]:
    rr, waves = beats.rr, cut(beats.leads, beats.at, P_S, step=1)
    p = detrend(scipy.ndimage.uniform_filter1d(waves, round(SMOOTHING_S * RATE_HZ))[..., ::3])
    # The beats that end the longest cycles are sinus beats, however many others there are.
    late = conducted & (rr >= percentile_of(rr, conducted, 15, LATE_PERCENTILE))
    sinus = mean_of(p, late, TEMPLATE_BEATS)
    error = power(p - sinus)
    scatter = percentile_of(error, late, TEMPLATE_BEATS)
    clarity = power(sinus) / scatter

    def merged(by_lead: Floats) -> Floats:
        return merge_leads(by_lead, clarity)

    like = merged(correlation(p, sinus))
    # In its slope, a P wave stands out from the end of the T wave before it.
    slope_like = merged(correlation(np.diff(p), np.diff(sinus)))
    # Sinus beats between pauses have the P wave of those that end them; an ectopic run has not.
    others = np.column_stack([np.arange(len(rr)), neighbours(len(rr), GROUP_REACH)])
    longer, fit = rr[others] - rr[:, None], (conducted & shifted(conducted, -1))[others]
    peers, _ = group_means(p, others, (fit & (abs(longer) < 2 * SAME)) | (others == others[:, :1]))
    slower, slower_count = group_means(p, others, fit & (longer > RUN_RISE))
    evidence = slower_count / (slower_count + 1)
    steady = merged(correlation(p, mean_of(p, conducted, 8)))
    return {
        "p_like": like,
        "p_less_like": like - percentile_of(like, late, TEMPLATE_BEATS),
        "p_slope_like": slope_like,
        "p_excess": merged(np.log(error / scatter + 0.1)),
        "p_taller": merged(0.5 * np.log(power(p) / power(sinus) + 0.01)),
        "p_peers_like": merged(correlation(peers, sinus)),
        "p_peers_excess": merged(np.log(power(peers - sinus) / scatter + 0.05)),
        "p_slower_evidence": evidence,
        "p_slower_unlike": evidence * np.log(merged(unlikeness(peers, slower)) / 0.2 + 0.05),
        "p_slower_slope_unlike": evidence
        * np.log(merged(unlikeness(np.diff(peers), np.diff(slower))) / 0.2 + 0.05),
        # Fibrillation has no P wave that repeats.
        "p_clarity": np.log(merged(clarity) + 0.01),
        "p_steady": percentile_of(steady, conducted, 8),
        "p_sinus_near": percentile_of(slope_like, late, 5),
        "p_sinus_far": percentile_of(slope_like, late, 40),
    }


def group_means(p: Floats, others: Indices, chosen: Mask) -> tuple[Floats, Floats]:
    """For each beat, the mean P wave of the chosen ones among its `others`, and their number."""
    count = chosen.sum(axis=1)
    beat, column = np.nonzero(chosen)
    weights = (1 / count[beat]).astype(p.dtype), (beat, others[beat, column])
    means = scipy.sparse.coo_array(weights, shape=(len(p), len(p))) @ p.reshape(len(p), -1)
    return means.reshape(p.shape), count
