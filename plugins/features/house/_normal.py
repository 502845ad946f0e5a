"""Which of a record's beats have its normal shape, found without labels."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from arena.contracts import Floats, Indices

from ._local import Mask, mean_of, neighbours, percentile, percentile_of, shifted
from ._rhythm import log_intervals
from ._waves import (
    QRS_S,
    RATE_HZ,
    TINY,
    bluntness,
    cross_dissimilarity,
    cut,
    dissimilarity,
    level,
    power,
)

ALIKE = 0.12  # complexes less unlike than this have one shape
CANDIDATES = 200
LEAST_NORMAL_SHARE = 0.05
# What being late and being narrow count against the logarithm of being common.
LATE_WEIGHT, NARROW_WEIGHT = 3.0, 4.0
SLACK_S = 0.024
TEMPLATE_BEATS = 12  # either side, so that the template follows posture and rate
SETTLED_REACH, SETTLED_SHARE = 10, 0.6


@dataclass(frozen=True)
class BeatBlock:
    """A block of beats. Places are samples of `leads`."""

    leads: Floats
    centres: Indices
    aligned: Indices  # where each beat best fits the normal complex
    normal: Mask
    noise: Floats  # by beat and lead, as a share of the complex's power

    @property
    def places(self) -> Indices:
        """Only a normal beat is placed by its fit to the normal complex."""
        return np.where(self.normal, self.aligned, self.centres)

    @cached_property
    def rr(self) -> Floats:
        return log_intervals(self.places / RATE_HZ)

    def merged(self, by_lead: Floats) -> Floats:
        return merge_leads(by_lead, 1 / self.noise)

    def usual(self, waves: Floats) -> Floats:
        """For each beat, the mean wave of the normal beats around it."""
        return mean_of(waves, self.normal, TEMPLATE_BEATS)

    def excess(self, values: Floats) -> Floats:
        """By how much each beat exceeds the normal beats around it."""
        return values - percentile_of(values, self.normal, TEMPLATE_BEATS)


def merge_leads(by_lead: Floats, trust: Floats) -> Floats:
    """One value a beat. No lead is special, so any one or two will do."""
    return (by_lead * trust).sum(axis=1) / trust.sum(axis=1)


def compare_with_normal(leads: Floats, centres: Indices) -> BeatBlock:
    centred = level(cut(leads, centres, QRS_S))
    family = normal_family(centred, log_intervals(centres / RATE_HZ))
    aligned = align(leads, centres, centred[family].mean(axis=0))
    qrs = level(cut(leads, aligned, QRS_S))
    template = mean_of(qrs, family, TEMPLATE_BEATS)
    # A lead that was off while the template was taken is of no more use than a noisy one.
    noise = percentile(repeat_error(qrs) / power(qrs), 4) + 0.005 + 10 * TINY / power(template)
    # The family is one shape; normal beats also include what it drifts into.
    off = merge_leads(dissimilarity(qrs, template), 1 / noise)
    tolerance = np.maximum(ALIKE, 3 * percentile_of(off, family, TEMPLATE_BEATS))
    return BeatBlock(leads, centres, aligned, family | (off < tolerance), noise)


def settled(beats: BeatBlock) -> Mask:
    """Beats shaped like most of their neighbours: these set the rhythm there, normal or not."""
    trust = (1 / beats.noise / (1 / beats.noise).sum(axis=1, keepdims=True)).mean(axis=0)
    by_lead = level(cut(beats.leads, beats.centres, QRS_S, step=3)) * np.sqrt(trust)[:, None]
    qrs = by_lead.reshape(len(by_lead), -1)
    alike = dissimilarity(qrs[neighbours(len(qrs), SETTLED_REACH)], qrs[:, None]) < ALIKE
    return alike.mean(axis=1) > SETTLED_SHARE


def normal_family(qrs: Floats, rr: Floats) -> Mask:
    """The beats of the shape that is common, narrow and not early. It need not be the commonest."""
    joined = qrs.reshape(len(qrs), -1)
    candidates = np.linspace(0, len(qrs) - 1, min(CANDIDATES, len(qrs))).round().astype(int)
    apart = cross_dissimilarity(joined[candidates], joined)
    alike = apart <= np.maximum(ALIKE, apart.min(axis=1, keepdims=True))
    count = alike.sum(axis=1)
    late = np.clip(rr - shifted(rr, 1), -0.4, 0.4)
    merit = LATE_WEIGHT * late - NARROW_WEIGHT * bluntness(qrs).mean(axis=1)
    score = np.log(count) + alike @ merit / count
    score[count < min(LEAST_NORMAL_SHARE * len(qrs), count.max())] = -np.inf
    return alike[score.argmax()]


def align(leads: Floats, at: Indices, template: Floats) -> Indices:
    slack = round(SLACK_S * RATE_HZ)
    wide = cut(leads, at, (QRS_S[0] - SLACK_S, QRS_S[1] + SLACK_S), step=1)
    length = wide.shape[-1] - 2 * slack
    match = [
        np.einsum("blt,lt->b", wide[..., lag : lag + length : 2], template)
        for lag in range(2 * slack + 1)
    ]
    return at + np.argmax(match, axis=0) - slack


def repeat_error(qrs: Floats) -> Floats:
    """How far each complex is from the likest of its neighbours. Noise never repeats."""
    others = neighbours(len(qrs), 3)
    errors = power(qrs[others] - qrs[:, None])
    if len(qrs) > 1:
        errors[others == np.arange(len(qrs))[:, None]] = np.inf
    return errors.min(axis=1)
