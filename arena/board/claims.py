"""Our own figure for each one that a paper claims."""

from collections.abc import Iterator

import numpy as np

from arena.board.model import EntryResult, MeasuredClaim, Results
from arena.board.resampling import every_seed_counting
from arena.data.suite.claims import Claim
from arena.tasks.scoring.metric import Weighted
from arena.tasks.scoring.scorer import Scorer, defined, defined_mean, side_by_side


def measure(claim: Claim, results: Results) -> Iterator[MeasuredClaim]:
    """A claim that names no condition is set beside its entry under each of them."""
    named = (entry for entry in results.entries if entry.name == claim.entry)
    entries = [entry for entry in named if claim.condition in (None, entry.condition)]
    if not entries:
        yield MeasuredClaim(**claim.model_dump())
    for entry in entries:
        ours = _our_figure(claim, entry, results.scorer_of(entry)) if entry.status == "ok" else None
        yield MeasuredClaim(
            **claim.model_dump(exclude={"condition"}), condition=entry.condition, measured=ours
        )


def _our_figure(claim: Claim, entry: EntryResult, scorer: Scorer) -> float | None:
    if claim.record is None and not claim.average:
        return entry.metrics.get(claim.metric)
    names = [name for name in entry.records if claim.record in (None, name, name.split("/")[-1])]
    if not names or (claim.record is not None and len(names) > 1):
        return None
    metric = scorer.metrics.get(claim.metric)
    if metric is None or not metric.value or metric.of_cases:
        return None
    by_seed = []
    for records in entry.records_by_seed:
        each = Weighted(scorer.metrics, side_by_side([records[name] for name in names]))
        by_seed.append([each[metric.name], each.charged(metric.name)])
    by_record = every_seed_counting(*np.swapaxes(by_seed, 0, 1)).mean(axis=0)
    return defined(defined_mean(np.ravel(by_record)))
