"""Our own figure for each one that a paper claims."""

from collections.abc import Iterator

import numpy as np

from arena.board.model import EntryResult, MeasuredClaim, Results
from arena.board.resampling import Cohort
from arena.data.suite.claims import Claim
from arena.tasks.scoring.metrics import Scorer, as_json, defined_mean


def measure(claim: Claim, results: Results) -> Iterator[MeasuredClaim]:
    """A claim that names no condition is set beside its entry under each of them."""
    entries = [
        entry
        for entry in results.entries
        if entry.name == claim.entry and claim.condition in (None, entry.condition)
    ]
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
    each_record = Cohort({name: name for name in names})
    by_seed = []
    for records in entry.records_by_seed:
        counts = scorer.of_patients(each_record.tally(records))
        by_seed.append(scorer.metrics(counts))
    if claim.metric not in by_seed[0]:
        return None
    by_record = scorer.mean_of_seeds(by_seed)[claim.metric]
    return as_json({claim.metric: defined_mean(np.ravel(by_record))})[claim.metric]
