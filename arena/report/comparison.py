"""Two entries on the same patients: the difference, its interval, and who accounts for it."""

from collections.abc import Iterator
from dataclasses import fields, replace
from functools import cache, cached_property
from math import comb

import numpy as np

from arena.board.difference import Comparison, Side
from arena.board.groups import unguided
from arena.board.model import EntryResult, Ranking
from arena.board.pairs import BETTER, NOT_TOLD_APART, WORSE
from arena.board.resampling import Bootstrap, Patients
from arena.board.standings import one_fit_only, verdicts
from arena.board.uncertainty import FEWEST_TO_COMPARE
from arena.report import remarks
from arena.report.breakdown import by_patient
from arena.report.tables import Row, Table, all_shown_metrics
from arena.report.wording import counted, marked_name, short_names

MOST_PATIENTS_LISTED = 8
VERDICTS = "this pair alone", "among all pairs"
TWO_VERDICTS = (
    "Differences are paired by patient. The verdict for this pair alone holds only if the pair was "
    "chosen beforehand. That among all pairs has Holm’s correction, as the ranks do."
)


class Pairing(Ranking):
    """A ranking of which many pairs are compared, so that it resamples each entry only once."""

    @classmethod
    def of(cls, ranking: Ranking) -> "Pairing":
        own = (getattr(ranking, each.name) for each in fields(ranking))
        return ranking if isinstance(ranking, cls) else cls(*own)

    @cached_property
    def _bootstraps(self) -> dict[tuple[str, ...], Bootstrap]:
        return {}

    def bootstrap(self, entry: EntryResult, patients: Patients | None = None) -> Bootstrap:
        if (key := (entry.name, *(patients or self.patients))) not in self._bootstraps:
            made = self._bootstraps[key] = super().bootstrap(entry, patients)
            made.estimate = cache(made.estimate)  # type: ignore[method-assign]
        return self._bootstraps[key]

    @cached_property
    def _verdicts(self) -> np.ndarray:
        return verdicts(self)

    def verdict(self, a: EntryResult, b: EntryResult) -> int:
        """Corrected for all pairs."""
        names = [entry.name for entry in self.ranked]
        return int(self._verdicts[names.index(a.name), names.index(b.name)])

    def pair(self, a: EntryResult, b: EntryResult) -> Comparison:
        return Comparison.of(Side(self, a), Side(self, b))


def against_the_rest(ranking: Pairing, entry: EntryResult) -> list[Table]:
    """One table or none: that entry minus each other one, in the metric that decides."""
    others = [other for other in ranking.ranked if other is not entry]
    if not (entry.rank and others):
        return []
    metric, rows = ranking.basis.metric, []
    for other in others:
        pair = ranking.pair(entry, other)
        found, names = pair.difference(metric.name), {BETTER: entry.name, WORSE: other.name}
        winners = found.better, names.get(ranking.verdict(entry, other))
        neither = "not told apart" if _is_tested(pair) else "not tested"
        cells = [marked_name(other), metric.text(pair.values(metric)[1])]
        cells += [metric.text(found.difference, sign="+"), metric.span(found.interval, sign="+")]
        cells += [f"favours {name}" if name else neither for name in winners]
        rows.append(Row(cells, entry=other))
    own = f"{metric.heading} of {marked_name(entry)} ({metric.text(pair.values(metric)[0])})"
    what = f"{own} minus that of each other entry"
    header = ["against", metric.heading, "difference", "95% CI", *VERDICTS]
    legend = [*remarks.of_metrics([metric]), TWO_VERDICTS, *remarks.marks([entry, *others])]
    warnings = ranking.condition.warnings if ranking.task == ranking.results.task else []
    return [replace(Table.of(ranking, what, header, rows, legend), warnings=warnings)]


def comparison_tables(pair: Comparison) -> Iterator[Table]:
    ranking, entries = pair.a.ranking, pair.entries
    table = _differences(pair, "test patient")
    said = [_verdict(pair) + _on_the_board(pair)]
    if pair.on_one_ranking and ranking.task == pair.a.results.task:
        once = one_fit_only(sorted(entry.name for entry in ranking.scored if entry.one_fit))
        said += [warning for warning in ranking.condition.warnings if warning != once]
    elif any(len(entry.records) > len(pair.patients) for entry in entries):
        said.append("The records that only one of them was tested on are left out.")
    yield replace(table, warnings=said)
    others = unguided(pair.patients, entries)
    all_named = all(entry.guided_patients or not entry.guided for entry in entries)
    if all_named and 0 < len(others) < len(pair.patients):
        apart = replace(pair, patients=others)
        table = _differences(apart, "unguided patient")
        yield replace(table, warnings=[] if pair.one_fit else [_verdict(apart)])
    if pair.deciding and (table := _patients_table(pair)).rows:
        yield table


def _differences(pair: Comparison, who: str) -> Table:
    entries, rows = pair.entries, []
    ours = dict.fromkeys([pair.metric, *all_shown_metrics(pair.a.ranking)])
    metrics = [each for each in ours if each.name in pair.b.ranking.scorer.metrics]
    for metric in metrics:
        found = pair.difference(metric.name)
        cells = [metric.heading, *map(metric.text, pair.values(metric))]
        cells += [metric.text(found.difference, sign="+"), metric.span(found.interval, sign="+")]
        rows.append(Row(cells, "leading" if metric == pair.metric else "plain"))
    title = f"{' against '.join(pair.names)}, {counted(len(set(pair.patients.values())), who)}"
    marked = [
        marked_name(entry).replace(entry.name, name, 1)
        for entry, name in zip(entries, pair.names, strict=True)
    ]
    return Table(
        title=f"{pair.a.place}: {title}" if pair.on_one_ranking else title,
        header=["", *marked, "difference", "95% CI"],
        rows=rows,
        cautions=_cautions(pair),
        legend=remarks.of_metrics(metrics) + remarks.marks(entries),
    )


def _cautions(pair: Comparison) -> list[str]:
    conditions = [pair.a.ranking.condition, pair.b.ranking.condition]
    return remarks.cautions(pair.a.results, conditions[:1] if pair.on_one_ranking else conditions)


def _has_figures(pair: Comparison) -> bool:
    return bool(pair.deciding) and all(np.isfinite(each.value) for each in pair.deciding)


def _is_tested(pair: Comparison) -> bool:
    return _has_figures(pair) and not pair.one_fit


def _verdict(pair: Comparison) -> str:
    if not _has_figures(pair):
        return f"No test: that needs each entry's {pair.metric.name}, patient by patient."
    if pair.one_fit:
        return one_fit_only(pair.one_fit)
    if pair.better:
        return f"{pair.better} is better."
    few = min(each.patients for each in pair.deciding) < FEWEST_TO_COMPARE
    why = f": that takes at least {FEWEST_TO_COMPARE} who bear on the score" if few else ""
    return f"{' and '.join(pair.names)} cannot be told apart on these patients{why}."


def _on_the_board(pair: Comparison) -> str:
    """The scores choose the leader, so there every pair counts."""
    pairs = comb(sum(not entry.one_fit for entry in pair.a.ranking.ranked), 2)
    if not (pair.better and pair.on_one_ranking and pairs > 1):
        return ""
    if Pairing.of(pair.a.ranking).verdict(*pair.entries) == NOT_TOLD_APART:
        return (
            f" That holds if this pair was chosen beforehand. Corrected for all {pairs:,} pairs, "
            "as on the leaderboard, they cannot be told apart."
        )
    return f" That holds also when corrected for all {pairs:,} pairs on the leaderboard."


def _patients_table(pair: Comparison) -> Table:
    metric, (ours, theirs), short = pair.metric, pair.deciding, short_names(pair.patients)
    each = [by_patient(side.ranking, side.entry, pair.patients) for side in (pair.a, pair.b)]
    without = ours.left_out - theirs.left_out
    # The jackknife's pseudo-values over n, which add up to about the difference.
    shares = ours.value - theirs.value - without * (1 - 1 / len(each[0].patients))
    shares = np.round(np.nan_to_num(shares), 12)
    order = [at for at in np.argsort(-np.abs(shares)) if shares[at]]
    rows = []
    for at in order[:MOST_PATIENTS_LISTED]:
        cells = [metric.text(values[at], sign="+") for values in (shares, without)]
        cells += [f"{own.errors[at]:,.0f}" for own in each]
        rows.append(Row([short[each[0].patients[at]], *cells]))
    errors = [f"errors of {name}" for name in pair.names]
    return Table(
        title=f"Patients who account for the difference in {metric.heading}",
        header=["patient", "share", "difference without", *errors],
        rows=rows,
        cautions=_cautions(pair),
        legend=[
            "share: the part of the difference that comes from that patient.",
            *remarks.aliases(pair.a.ranking),
        ],
    )
