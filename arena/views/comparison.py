"""Two entries on the same patients: the difference, its interval, and who accounts for it."""

from collections.abc import Iterator
from math import isfinite

import numpy as np

from arena.results import EntryResult, Ranking, Results
from arena.scoring.metrics import Scorer, add_up, lower_is_better
from arena.scoring.uncertainty import Cohort, Sample, difference_interval
from arena.views import remarks
from arena.views.breakdown import by_patient
from arena.views.tables import Row, Table, shown_metrics
from arena.views.wording import counted, figure, label, marked_name, short_patient, span

MOST_PATIENTS_LISTED = 8


def comparison_tables(
    results: Results, ranking: Ranking, a: EntryResult, b: EntryResult
) -> Iterator[Table]:
    cohort, scorer = Cohort(ranking.patients), results.scorer_of(a)
    ours, theirs = (cohort.samples(scorer, entry.records_by_seed) for entry in (a, b))
    metrics = [ranking.metric, *shown_metrics(results, ranking)]
    rows = []
    for name in metrics:
        first, second = a.metrics.get(name), b.metrics.get(name)
        gap = None if first is None or second is None else first - second
        bounds = difference_interval(ours[name], theirs[name], name) if name in ours else None
        cells = [label(name, results), figure(name, first), figure(name, second)]
        cells += [figure(name, gap, sign="+"), span(name, bounds, sign="+")]
        rows.append(Row(cells, "leading" if name == ranking.metric else "plain"))

    verdict = "These figures cannot be tested by resampling patients."
    if ranking.metric in ours:
        verdict = _verdict(ranking, a, b, ours[ranking.metric], theirs[ranking.metric])
    where = ", ".join(filter(None, [results.suite, ranking.condition.name]))
    cautions = remarks.cautions(results, [ranking.condition])
    tested = counted(len(cohort.patients), "test patient")
    yield Table(
        title=f"{where}: {a.name} against {b.name}, {tested}",
        header=["", marked_name(a), marked_name(b), "difference", "95% CI"],
        rows=rows,
        cautions=cautions,
        warnings=[verdict, *ranking.condition.warnings * (ranking.task == results.task)],
        legend=remarks.units(metrics) + remarks.marks([a, b]),
    )
    if ranking.metric in ours:
        difference = ours[ranking.metric] - theirs[ranking.metric]
        table = _patients_table(results, ranking, cohort, (a, b), difference)
        if table.rows:
            yield table


def _verdict(ranking: Ranking, a: EntryResult, b: EntryResult, ours: Sample, theirs: Sample) -> str:
    if lower_is_better(ranking.metric):
        ours, theirs = theirs.map(np.abs), ours.map(np.abs)
    alone, among_all = (
        difference_interval(ours, theirs, ranking.metric, pairs) for pairs in (1, ranking.pairs)
    )
    if alone is None or among_all is None:
        return "There is no interval: that needs both scores and at least two test patients."
    if alone[0] <= 0 <= alone[1]:
        return f"{a.name} and {b.name} cannot be told apart on these patients."
    better = f"{a.name if ours.value > theirs.value else b.name} is better"
    if ranking.pairs == 1:
        return f"{better}."
    if among_all[0] <= 0 <= among_all[1]:
        return (
            f"{better} if this pair was chosen beforehand. Corrected for all {ranking.pairs:,} "
            "pairs, as on the leaderboard, they cannot be told apart."
        )
    return f"{better}, also when corrected for all {ranking.pairs:,} pairs on the leaderboard."


def _patients_table(
    results: Results,
    ranking: Ranking,
    cohort: Cohort,
    pair: tuple[EntryResult, EntryResult],
    difference: Sample,
) -> Table:
    metric = ranking.metric
    shares = patient_shares(cohort, results.scorer_of(pair[0]), metric, *pair)
    errors = [by_patient(results, entry, cohort).errors for entry in pair]
    order = [at for at in np.argsort(-np.abs(shares)) if isfinite(shares[at]) and shares[at]]
    rows = [
        Row(
            [
                short_patient(cohort.patients[at], results),
                figure(metric, shares[at], sign="+"),
                figure(metric, difference.left_out[at], sign="+"),
                *(f"{each[at]:,.0f}" for each in errors),
            ]
        )
        for at in order[:MOST_PATIENTS_LISTED]
    ]
    return Table(
        title=f"Patients who account for the difference in {label(metric, results)}",
        header=["patient", "share", "difference without", *(f"errors of {e.name}" for e in pair)],
        rows=rows,
        cautions=remarks.cautions(results, [ranking.condition]),
        legend=[
            "share: the part of the difference that comes from the answers for that patient.",
            *remarks.aliases(results, ranking),
        ],
    )


def patient_shares(
    cohort: Cohort, scorer: Scorer, metric: str, a: EntryResult, b: EntryResult
) -> np.ndarray:
    """Half of what the difference loses when one patient's answers are swapped.

    The shares add up to the difference: exactly for a rate with a fixed denominator.
    """
    ours, theirs = (_mean_tally(cohort, entry) for entry in (a, b))
    nothing = np.zeros(len(cohort.patients))

    def loss(own: dict[str, np.ndarray], other: dict[str, np.ndarray]) -> np.ndarray:
        whole = {key: own.get(key, nothing).sum() for key in own | other}
        swapped = {
            key: total - own.get(key, nothing) + other.get(key, nothing)
            for key, total in whole.items()
        }
        return nothing + scorer.metrics(whole)[metric] - scorer.metrics(swapped)[metric]

    return np.round((loss(ours, theirs) - loss(theirs, ours)) / 2, 12)


def _mean_tally(cohort: Cohort, entry: EntryResult) -> dict[str, np.ndarray]:
    seeds = entry.records_by_seed
    total = add_up(cohort.tally(records) for records in seeds)
    return {key: counts / len(seeds) for key, counts in total.items()}
