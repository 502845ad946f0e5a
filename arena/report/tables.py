"""A leaderboard as tables of plain text, which each format then draws in its own way."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import groupby
from math import nan
from statistics import stdev
from typing import Literal

from arena.board.figures import UNGUIDED
from arena.board.model import ConditionUsed, EntryResult, Group, Ranking, Results
from arena.data.classes import metric_prefix
from arena.data.suite.claims import Published
from arena.report import remarks
from arena.report.wording import (
    UNDEFINED,
    board_name,
    counted,
    figure,
    label,
    marked_name,
    short_names,
    span,
)
from arena.tasks import task_named
from arena.tasks.scoring.class_metrics import OF_S_AND_V
from arena.tasks.scoring.metrics import as_json

MOST_CONDITIONS_IN_FULL = 4


@dataclass(frozen=True)
class Row:
    cells: list[str]
    kind: Literal["plain", "leading", "failed", "quoted"] = "plain"
    entry: EntryResult | None = None


@dataclass(frozen=True)
class Table:
    """The first `keys` columns say what a row is about; the others hold figures."""

    title: str
    header: list[str]
    rows: list[Row]
    keys: int = 1
    cautions: list[str] = field(default_factory=list)  # never to be parted from the figures
    warnings: list[str] = field(default_factory=list)
    legend: list[str] = field(default_factory=list)


def all_tables(results: Results, burdens: bool = True) -> list[Table]:
    tables = []
    for ranking in results.rankings():
        tables += [ranked_table(results, ranking), *group_tables(results, ranking)]
        tables += burden_tables(results, ranking) if burdens else []
    return tables + side_by_side_tables(results) + claims_tables(results)


def ranked_table(results: Results, ranking: Ranking) -> Table:
    metric, others = ranking.metric, shown_metrics(results, ranking)
    patients, short = _patients_who_matter(results, ranking), short_names(ranking.patients)
    repeated = any(len(entry.seeds) > 1 for entry in ranking.entries)
    header = ["#", "entry", label(metric, results), "95% CI", *["seed SD"] * repeated]
    header += ["tries"] * (tuned := any(entry.tries > 1 for entry in ranking.entries))
    header += [f"without {short.get(patient, patient)}" for patient in patients]
    header += [label(name, results) for name in others]

    def figures(metrics: Mapping[str, float | None]) -> list[str]:
        return [figure(name, metrics.get(name)) for name in others]

    rows = []
    for entry in ranking.entries:
        if entry.status != "ok":
            cells = ["", marked_name(entry), "failed"]
            rows.append(Row(cells + [""] * (len(header) - len(cells)), "failed", entry))
            continue
        cells = [place(entry), marked_name(entry), figure(metric, entry.metrics.get(metric))]
        cells += [span(metric, entry.intervals.get(metric))]
        cells += [_seed_spread(results, entry, metric)] * repeated
        cells += [str(entry.tries)] * tuned
        cells += [figure(metric, entry.without_patient.get(patient)) for patient in patients]
        leading = entry.rank == 1 or entry.tied_with_leader
        rows.append(Row(cells + figures(entry.metrics), "leading" if leading else "plain", entry))
    quoted = quoted_rows(results) if _is_first(results, ranking) else []
    for each in quoted:
        cells = ["", f"{each.name} [Q]", figure(metric, each.metrics.get(metric))]
        cells += [""] * (len(header) - len(cells) - len(others))
        rows.append(Row(cells + figures(each.metrics), "quoted"))

    tested = counted(len(set(ranking.patients.values())), "test patient")
    return Table(
        title=_title(results, ranking, ranking.condition.name)
        + f", {tested}" * bool(ranking.scored)
        + ", part of the data" * any(each.part for each in results.data),
        header=header,
        rows=rows,
        keys=2,
        cautions=remarks.cautions(results, [ranking.condition]),
        warnings=ranking.condition.warnings if ranking.task == results.task else [],
        legend=remarks.legend(ranking.entries, [metric, *others], quoted=bool(quoted)),
    )


def group_tables(results: Results, ranking: Ranking) -> list[Table]:
    """One table or none: the score on each database, and on the patients who guided nothing."""
    metric, entries = ranking.metric, ranking.scored
    names = sorted(
        {name for entry in entries for name in entry.groups}, key=lambda n: (n == UNGUIDED, n)
    )
    if not names:
        return []

    def cell(entry: EntryResult, name: str) -> str:
        if (group := entry.groups.get(name)) is None:
            return UNDEFINED
        return _with_interval(group, metric) + f" of {group.patients:,}" * (name == UNGUIDED)

    sizes = {name: group.patients for entry in entries for name, group in entry.groups.items()}
    unguided = (
        f"{UNGUIDED}: on the patients who did not guide its design, and how many they are. "
        "Only for an entry that names the records that did."
    )
    what = f"{label(metric, results)} by group of patients"
    table = Table(
        title=_title(results, ranking, ranking.condition.name, what),
        header=["entry", *(name + f" ({sizes[name]:,})" * (name != UNGUIDED) for name in names)],
        rows=[
            Row([marked_name(entry), *(cell(entry, name) for name in names)]) for entry in entries
        ],
        cautions=remarks.cautions(results, [ranking.condition]),
        legend=[*remarks.units([metric]), remarks.INTERVALS] + [unguided] * (UNGUIDED in names),
    )
    return [table]


def burden_tables(results: Results, ranking: Ranking) -> list[Table]:
    """One table or none: how far each entry is off in a patient's share of ectopic beats."""
    if not (metrics := burden_metrics(ranking)):
        return []
    table = Table(
        title=_title(results, ranking, ranking.condition.name, "burden errors"),
        header=["entry", *(label(name, results) for name in metrics)],
        rows=[
            Row([marked_name(entry), *(_with_interval(entry, name) for name in metrics)])
            for entry in ranking.scored
        ],
        cautions=remarks.cautions(results, [ranking.condition]),
        legend=[remarks.BURDEN, remarks.INTERVALS],
    )
    return [table]


def burden_metrics(ranking: Ranking) -> list[str]:
    names = (name for entry in ranking.scored for name in entry.metrics)
    return list(dict.fromkeys(name for name in names if name.endswith("_burden_error")))


def _with_interval(scored: EntryResult | Group, metric: str) -> str:
    bounds = scored.intervals.get(metric)
    return figure(metric, scored.metrics.get(metric)) + f" ({span(metric, bounds)})" * bool(bounds)


def quoted_rows(results: Results) -> list[Published]:
    """Figures from real patients never stand beside simulated ones."""
    return [] if results.simulated else results.published


def _is_first(results: Results, ranking: Ranking) -> bool:
    return ranking.task == results.task and ranking.condition.name == results.conditions[0].name


def side_by_side_tables(results: Results) -> list[Table]:
    """For each task, every entry's score under every condition."""
    return [side_by_side_table(results, each) for each in rankings_by_task(results) if each[1:]]


def rankings_by_task(results: Results) -> list[list[Ranking]]:
    return [list(each) for _, each in groupby(results.rankings(), lambda ranking: ranking.task)]


def side_by_side_table(results: Results, rankings: list[Ranking]) -> Table:
    metric, conditions = rankings[0].metric, [ranking.condition for ranking in rankings]
    entries = [entry for ranking in rankings for entry in ranking.entries]
    cells = {(entry.name, entry.condition): _score(entry, metric) for entry in entries}
    names = {entry.name: marked_name(entry) for entry in entries}
    return Table(
        title=_title(results, rankings[0], f"{label(metric, results)} by condition"),
        header=["entry", *(str(condition.name) for condition in conditions)],
        rows=[
            Row([shown, *(cells.get((name, each.name), "") for each in conditions)])
            for name, shown in names.items()
        ],
        cautions=remarks.cautions(results, conditions),
        warnings=_common_warnings(conditions) if rankings[0].task == results.task else [],
        legend=remarks.legend(entries, [metric], side_by_side=True),
    )


def claims_tables(results: Results) -> list[Table]:
    """The papers' claims beside our figures: one table, or none."""
    claims = results.measured_claims
    if not claims:
        return []
    names = {entry.name: marked_name(entry) for entry in results.entries}
    sources = list(dict.fromkeys(claim.source for claim in claims if claim.source))
    rows = []
    for claim in claims:
        scope = f"record {claim.record}" if claim.record else "mean of records" * claim.average
        what = ", ".join(filter(None, [label(claim.metric, results), scope, claim.condition]))
        gap = None if claim.measured is None else claim.measured - claim.value
        cells = [names.get(claim.entry, claim.entry), what, figure(claim.metric, claim.value)]
        cells += [figure(claim.metric, claim.measured), figure(claim.metric, gap, sign="+")]
        source = f"({sources.index(claim.source) + 1})" if claim.source else ""
        rows.append(Row(cells + [source] * bool(sources)))
    claimed = {claim.entry for claim in claims}
    under = {claim.condition for claim in claims}
    entries = [entry for entry in results.entries if entry.name in claimed]
    table = Table(
        title=f"{results.suite}: claimed and measured",
        header=["entry", "figure", "claimed", "measured", "difference"]
        + ["source"] * bool(sources),
        rows=rows,
        keys=2,
        cautions=remarks.cautions(results, [c for c in results.conditions if c.name in under]),
        legend=remarks.units(claim.metric for claim in claims)
        + remarks.marks(entries)
        + [f"({number}) {source}" for number, source in enumerate(sources, start=1)],
    )
    return [table]


def shown_metrics(results: Results, ranking: Ranking) -> list[str]:
    """The metrics that stand beside the ranking metric."""
    rows = [entry.metrics for entry in ranking.scored]
    return [
        name
        for name in task_named(ranking.task).columns(ranking.metric, results.classes, rows)
        if name != ranking.metric and any(row.get(name) is not None for row in rows)
    ]


def _patients_who_matter(results: Results, ranking: Ranking) -> list[str]:
    """The dominant patients of the classes that the ranking metric is about."""
    if not any(entry.without_patient for entry in ranking.entries):
        return []
    subject = ranking.metric.rpartition("_")[0]
    classes = [name for name in results.classes if metric_prefix(name) == subject]
    classes = ["S", "V"] if ranking.metric in OF_S_AND_V else classes or results.classes
    dominant = ranking.condition.dominant_patients
    return list(dict.fromkeys(each.patient for each in dominant if each.class_name in classes))


def _title(results: Results, ranking: Ranking, *details: str | None) -> str:
    detail = ", ".join(filter(None, details))
    return ": ".join(filter(None, [board_name(results, ranking), detail]))


def place(entry: EntryResult) -> str:
    """Its rank, and unless that is settled the ranks that it could hold."""
    return f"{entry.rank or ''} {_open_ranks(entry)}".strip()


def _open_ranks(entry: EntryResult) -> str:
    best, worst = entry.rank_range or (0, 0)
    return f"({best}–{worst})" * (best < worst)


def _score(entry: EntryResult, metric: str) -> str:
    """The figure comes last, so that those of a column line up."""
    if entry.status != "ok":
        return "failed"
    score = "*" * (entry.rank == 1) + figure(metric, entry.metrics.get(metric))
    return f"{_open_ranks(entry)} {score}".strip()


def _seed_spread(results: Results, entry: EntryResult, metric: str) -> str:
    """Of the figures whose mean is shown: a seed that gave no answer counts as the worst."""
    values = []
    for seed in entry.seeds if entry.metrics.get(metric) is not None else ():
        if (value := seed.metrics.get(metric)) is None:
            figures = {name: nan if each is None else each for name, each in seed.metrics.items()}
            value = as_json(results.scorer_of(entry).charged(figures)).get(metric)
        values += [] if value is None else [value]
    return figure(metric, stdev(values)) if len(values) > 1 else UNDEFINED


def _common_warnings(conditions: Iterable[ConditionUsed]) -> list[str]:
    first, *others = (condition.warnings for condition in conditions)
    return [warning for warning in first if all(warning in each for each in others)]
