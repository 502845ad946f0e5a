"""Whether a beat follows the patient's sinus P wave."""

import numpy as np
import scipy.ndimage

from arena.contracts import Floats

from ._local import Mask, mean_of, percentile_of, shifted
from ._normal import TEMPLATE_BEATS, Beats, merge_leads
from ._waves import RATE_HZ, correlation, cut, detrend, power

P_S = (-0.28, -0.056)
SMOOTHING_S = 0.028
LATE_PERCENTILE = 80
PEER_STRETCH, PEER_REACH = 300, 5  # beats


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
    peers = mean_of_peers(p, rr, conducted)
    steady = merged(correlation(p, mean_of(p, conducted, 8)))
    return {
        "p_like": like,
        "p_less_like": like - percentile_of(like, late, TEMPLATE_BEATS),
        "p_slope_like": slope_like,
        "p_excess": merged(np.log(error / scatter + 0.1)),
        "p_taller": merged(0.5 * np.log(power(p) / power(sinus) + 0.01)),
        "p_peers_like": merged(correlation(peers, sinus)),
        "p_peers_excess": merged(np.log(power(peers - sinus) / scatter + 0.05)),
        # Fibrillation has no P wave that repeats.
        "p_clarity": np.log(merged(clarity) + 0.01),
        "p_steady": percentile_of(steady, conducted, 8),
        "p_sinus_near": percentile_of(slope_like, late, 5),
        "p_sinus_far": percentile_of(slope_like, late, 40),
    }


def mean_of_peers(p: Floats, rr: Floats, conducted: Mask) -> Floats:
    """The mean P wave of nearby beats with about the same interval, in which noise cancels."""
    order = np.lexsort((rr, ~shifted(conducted, -1), np.arange(len(rr)) // PEER_STRETCH))
    peers = np.empty_like(p)
    peers[order] = mean_of(p[order], conducted[order], PEER_REACH)
    return peers
