"""Two entries on the same patients: the difference, its interval, and who accounts for it."""

from collections.abc import Iterator
from math import isfinite

import numpy as np

from arena.board.difference import differences
from arena.board.model import EntryResult, Ranking, Results
from arena.board.pairs import BETTER, NOT_TOLD_APART, Contest
from arena.board.standings import contest, verdicts
from arena.board.uncertainty import FEWEST_TO_COMPARE
from arena.report import remarks
from arena.report.breakdown import by_patient
from arena.report.tables import Row, Table, burden_metrics, shown_metrics
from arena.report.wording import counted, figure, label, marked_name, short_names, span

MOST_PATIENTS_LISTED = 8


def comparison_tables(
    results: Results, ranking: Ranking, a: EntryResult, b: EntryResult
) -> Iterator[Table]:
    pair = contest(results, ranking, [a, b])
    deciding = pair.metric if pair else ranking.metric
    others = shown_metrics(results, ranking) + burden_metrics(ranking)
    metrics = list(dict.fromkeys([deciding, ranking.metric, *others]))
    rows = []
    for each in differences(results, ranking, a, b, metrics):
        name = each.metric
        cells = [label(name, results), *(figure(name, e.metrics.get(name)) for e in (a, b))]
        cells += [figure(name, each.difference, sign="+"), span(name, each.interval, sign="+")]
        rows.append(Row(cells, "leading" if name == deciding else "plain"))

    verdict = _verdict(results, ranking, a, b, pair)
    where = ", ".join(filter(None, [results.suite, ranking.condition.name]))
    cautions = remarks.cautions(results, [ranking.condition])
    tested = counted(len(set(ranking.patients.values())), "test patient")
    yield Table(
        title=f"{where}: {a.name} against {b.name}, {tested}",
        header=["", marked_name(a), marked_name(b), "difference", "95% CI"],
        rows=rows,
        cautions=cautions,
        warnings=[verdict, *ranking.condition.warnings * (ranking.task == results.task)],
        legend=remarks.units(metrics) + remarks.marks([a, b]),
    )
    if pair and (table := _patients_table(results, ranking, pair, (a, b))).rows:
        yield table


def _verdict(
    results: Results, ranking: Ranking, a: EntryResult, b: EntryResult, pair: Contest | None
) -> str:
    if pair is None or not (a.rank and b.rank):
        return "No test: that needs two scores made of counts."
    if (found := pair.verdicts()[0, 1]) == NOT_TOLD_APART:
        few = min(side.sample.witnesses for side in pair.sides) < FEWEST_TO_COMPARE
        why = f": that takes at least {FEWEST_TO_COMPARE} who bear on the score" * bool(few)
        return f"{a.name} and {b.name} cannot be told apart on these patients{why}."
    better = f"{(a if found == BETTER else b).name} is better"
    if ranking.pairs == 1:
        return f"{better}."
    names = [entry.name for entry in ranking.entries if entry.rank]
    if verdicts(results, ranking)[names.index(a.name), names.index(b.name)] == NOT_TOLD_APART:
        return (
            f"{better} if this pair was chosen beforehand. Corrected for all {ranking.pairs:,} "
            "pairs, as on the leaderboard, they cannot be told apart."
        )
    said = f"{better}, also when corrected for all {ranking.pairs:,} pairs on the leaderboard."
    winner, loser = (a, b) if found == BETTER else (b, a)
    if winner.rank == 1 and loser.tied_with_leader:
        said += f" There {loser.name} keeps rank 1 in its range, as an entry below it does."
    return said


def _patients_table(
    results: Results, ranking: Ranking, pair: Contest, entries: tuple[EntryResult, EntryResult]
) -> Table:
    metric, cohort, shares = pair.metric, pair.cohort, pair.shares(*pair.sides)
    difference, short = pair.sides[0].sample - pair.sides[1].sample, short_names(ranking.patients)
    errors = [by_patient(results, entry, cohort).errors for entry in entries]
    order = [at for at in np.argsort(-np.abs(shares)) if isfinite(shares[at]) and shares[at]]
    rows = [
        Row(
            [
                short[cohort.patients[at]],
                figure(metric, shares[at], sign="+"),
                figure(metric, difference.left_out[at], sign="+"),
                *(f"{each[at]:,.0f}" for each in errors),
            ]
        )
        for at in order[:MOST_PATIENTS_LISTED]
    ]
    return Table(
        title=f"Patients who account for the difference in {label(metric, results)}",
        header=[
            "patient",
            "share",
            "difference without",
            *(f"errors of {e.name}" for e in entries),
        ],
        rows=rows,
        cautions=remarks.cautions(results, [ranking.condition]),
        legend=[
            "share: the part of the difference that comes from the answers for that patient.",
            *remarks.aliases(ranking),
        ],
    )
