"""A leaderboard as tables of plain text, which each format then draws in its own way."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Literal

from arena.board.groups import UNGUIDED
from arena.board.model import ConditionUsed, EntryResult, Group, Ranking, Results
from arena.data.suite.claims import Published
from arena.errors import listed
from arena.report import remarks
from arena.report.wording import board_name, counted, grouped, in_full, marked_name, short_names
from arena.tasks import task_named
from arena.tasks.scoring.metric import UNDEFINED, Metric

MOST_CONDITIONS_IN_FULL = 4

Figure = tuple[Metric, EntryResult | Group | None]


@dataclass(frozen=True)
class Row:
    cells: list[str]
    kind: Literal["plain", "leading", "failed", "quoted"] = "plain"
    entry: EntryResult | None = None
    losses: dict[int, float] = field(default_factory=dict)  # by column: the lowest is the best


def _losses(first: int, figures: Iterable[Figure]) -> dict[int, float]:
    """Of the columns from `first` on."""
    values = ((metric, of.metrics.get(metric.name) if of else None) for metric, of in figures)
    return {at: metric.loss(x) for at, (metric, x) in enumerate(values, first) if x is not None}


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

    @classmethod
    def of(
        cls, ranking: Ranking, what: str, header: list[str], rows: list[Row], legend: list[str]
    ) -> "Table":
        """With the ranking's title and cautions."""
        cautions = remarks.cautions_of(ranking)
        return cls(title_of(ranking, what), header, rows, cautions=cautions, legend=legend)

    def blocks(self, widths: list[int], room: int) -> list[list[int]]:
        """Its columns in groups that fit. Each has the key columns, and at least one more."""
        blocks = [list(range(self.keys + 1))]
        for column in range(self.keys + 1, len(widths)):
            if sum(widths[each] for each in (*blocks[-1], column)) > room:
                blocks.append(list(range(self.keys)))
            blocks[-1].append(column)
        return blocks


def all_tables(results: Results, burdens: bool = True) -> list[Table]:
    tables = []
    for ranking in results.rankings():
        tables += [ranked_table(ranking), *group_tables(ranking), *given_tables(ranking)]
        tables += burden_tables(ranking) if burdens else []
    return tables + side_by_side_tables(results) + claims_tables(results)


def ranked_table(ranking: Ranking) -> Table:
    results = ranking.results
    metric, others, entries = ranking.metric, shown_metrics(ranking), ranking.entries
    short, tuned = short_names(ranking.patients), any(entry.tries > 1 for entry in entries)
    of_entries: dict[str, Callable[[EntryResult], str]] = {
        "95% CI": lambda entry: metric.span(entry.intervals.get(metric.name))
    }
    if any(entry.seeds for entry in entries):
        of_entries["seed SD"] = lambda entry: _seed_spread(ranking, entry)
    if tuned:
        of_entries["tries"] = lambda entry: str(entry.tries)
    for patient in _patients_who_matter(ranking):
        of_entries[f"without {short.get(patient, patient)}"] = partial(_without, metric, patient)

    def figures(values: Mapping[str, float | None], between: Iterable[str]) -> list[str]:
        score, *beside = (each.text(values.get(each.name)) for each in (metric, *others))
        return [score, *between, *beside]

    header = ["#", "entry", metric.heading, *of_entries, *(each.heading for each in others)]
    rows = []
    for entry in entries:
        cells = [place(entry), marked_name(entry)]
        if entry.status != "ok":
            rows.append(Row([*cells, "failed", *[""] * (len(header) - 3)], "failed", entry))
            continue
        cells += figures(entry.metrics, (cell(entry) for cell in of_entries.values()))
        losses = _losses(2, [(metric, entry)])
        losses |= _losses(3 + len(of_entries), ((each, entry) for each in others))
        leads = entry.rank == 1 or entry.tied_with_leader
        rows.append(Row(cells, "leading" if leads else "plain", entry, losses))
    is_first = (ranking.task, ranking.condition.name) == (results.task, results.conditions[0].name)
    quoted = quoted_rows(results) if is_first else []
    for each in quoted:
        cells = ["", f"{each.name} [Q]", *figures(each.metrics, [""] * len(of_entries))]
        rows.append(Row(cells, "quoted"))

    tested = counted(len(ranking.cohort.patients), "test patient")
    return Table(
        title=title_of(ranking)
        + (f", {tested}" if ranking.scored else "")
        + (", part of the data" if any(each.part for each in results.data) else ""),
        header=header,
        rows=rows,
        keys=2,
        cautions=remarks.cautions_of(ranking),
        warnings=ranking.condition.warnings if ranking.task == results.task else [],
        legend=remarks.legend(entries, [metric, *others])
        + ([remarks.TRIES] if tuned else [])
        + ([remarks.QUOTED] if quoted else []),
    )


def group_tables(ranking: Ranking, by: str = "") -> list[Table]:
    """One table or none: the score on each of the entries' `groups`."""
    metric = ranking.metric
    sizes = {name: each.patients for e in ranking.scored for name, each in e.groups.items()}
    if sizes.get(UNGUIDED) == len(ranking.cohort.patients):
        del sizes[UNGUIDED]
    header = ["entry", *(f"{name} ({size:,})" for name, size in sizes.items())]
    rows = [_with_intervals(e, [(metric, e.groups.get(n)) for n in sizes]) for e in ranking.scored]
    legend = [*remarks.of_metrics([metric]), remarks.INTERVALS, remarks.GROUP_SIZES]
    legend += [remarks.UNGUIDED] if UNGUIDED in sizes else []
    what = f"{metric.heading} by {by or ranking.results.grouped_by}"
    return [Table.of(ranking, what, header, rows, legend)] if sizes else []


def given_tables(ranking: Ranking) -> list[Table]:
    """One table, or none if all entries were given the same. A row has those that were."""

    def given(entry: EntryResult) -> tuple[str, str, str]:
        learned = {id.partition("/")[0] for fit in entry.fits for id in fit.train}
        further = [*entry.trained_on, *sorted(learned - {d.name for d in ranking.results.data})]
        further += ["simulated patients"] if entry.simulated_training else []
        leads = UNDEFINED if entry.leads is None else str(entry.leads)
        return leads, listed(further) or "none", "yes" if entry.transductive else "no"

    alike = grouped((given(entry), entry.name) for entry in ranking.scored)
    header = ["entries", "leads", "further training data", "whole test record"]
    rows = [Row([in_full(names), *cells]) for cells, names in alike.items()]
    return [Table(title_of(ranking, "what each entry was given"), header, rows)] if rows[1:] else []


def burden_tables(ranking: Ranking) -> list[Table]:
    """One table or none: how far each entry is off in a patient's share of a class."""
    metrics = _means_over_patients(ranking)
    header = ["entry", *(metric.heading for metric in metrics)]
    rows = [_with_intervals(entry, [(each, entry) for each in metrics]) for entry in ranking.scored]
    legend = [*dict.fromkeys(metric.legend for metric in metrics), remarks.INTERVALS]
    return [Table.of(ranking, "burden errors", header, rows, legend)] if metrics and rows else []


def _with_intervals(entry: EntryResult, figures: list[Figure]) -> Row:
    cells = (
        ("[G] " if isinstance(of, Group) and of.guided else "") + with_interval(of, metric)
        for metric, of in figures
    )
    return Row([marked_name(entry), *cells], entry=entry, losses=_losses(1, figures))


def _means_over_patients(ranking: Ranking) -> list[Metric]:
    return [metric for metric in ranking.scorer.metrics.values() if not metric.gross]


def with_interval(scored: EntryResult | Group | None, metric: Metric) -> str:
    if scored is None:
        return UNDEFINED
    value, bounds = metric.text(scored.metrics.get(metric.name)), scored.intervals.get(metric.name)
    return f"{value} ({metric.span(bounds)})" if bounds else value


def _without(metric: Metric, patient: str, entry: EntryResult) -> str:
    return metric.text(entry.without_patient.get(patient))


def quoted_rows(results: Results) -> list[Published]:
    """Figures from real patients never stand beside simulated ones."""
    return [] if results.simulated else results.published


def side_by_side_tables(results: Results) -> list[Table]:
    """For each task, every entry's score under every condition."""
    return [side_by_side_table(each) for each in rankings_by_task(results) if each[1:]]


def rankings_by_task(results: Results) -> list[list[Ranking]]:
    return list(grouped((ranking.task, ranking) for ranking in results.rankings()).values())


def side_by_side_table(rankings: list[Ranking]) -> Table:
    results, metric = rankings[0].results, rankings[0].metric
    conditions = [ranking.condition for ranking in rankings]
    entries = [entry for ranking in rankings for entry in ranking.entries]
    found = {(entry.name, entry.condition): entry for entry in entries}
    cells = {key: _score(entry, metric) for key, entry in found.items()}
    names = {entry.name: marked_name(entry) for entry in entries}
    return Table(
        title=f"{board_name(rankings[0])}: {metric.heading} by condition",
        header=["entry", *(str(condition.name) for condition in conditions)],
        rows=[
            Row(
                [shown, *(cells.get((name, each.name), "") for each in conditions)],
                losses=_losses(1, ((metric, found.get((name, each.name))) for each in conditions)),
            )
            for name, shown in names.items()
        ],
        cautions=remarks.cautions(results, conditions),
        warnings=_common_warnings(conditions) if rankings[0].task == results.task else [],
        legend=["* leads its condition.", *remarks.legend(entries, [metric])],
    )


def claims_tables(results: Results) -> list[Table]:
    """The papers' claims beside our figures: one table, or none."""
    claims = results.measured_claims
    if not claims:
        return []
    names = {entry.name: marked_name(entry) for entry in results.entries}
    sources = list(dict.fromkeys(claim.source for claim in claims if claim.source))
    known = task_named(results.task).scorer_type(tuple(results.classes)).metrics
    known = {**known, **{n: m for r in results.rankings() for n, m in r.scorer.metrics.items()}}
    rows, metrics = [], [known[claim.metric] for claim in claims]
    for claim, metric in zip(claims, metrics, strict=True):
        mean = "mean of records" if claim.average else ""
        scope = f"record {claim.record}" if claim.record else mean
        what = ", ".join(filter(None, [metric.heading, scope, claim.condition]))
        gap = None if claim.measured is None else claim.measured - claim.value
        cells = [names.get(claim.entry, claim.entry), what, metric.text(claim.value)]
        cells += [metric.text(claim.measured), metric.text(gap, sign="+")]
        source = f"({sources.index(claim.source) + 1})" if claim.source else ""
        rows.append(Row(cells + ([source] if sources else [])))
    claimed = {claim.entry for claim in claims}
    under = {claim.condition for claim in claims}
    entries = [entry for entry in results.entries if entry.name in claimed]
    table = Table(
        title=f"{results.suite}: claimed and measured",
        header=["entry", "figure", "claimed", "measured", "difference"]
        + (["source"] if sources else []),
        rows=rows,
        keys=2,
        cautions=remarks.cautions(results, [c for c in results.conditions if c.name in under]),
        legend=remarks.of_metrics(metrics)
        + remarks.marks(entries)
        + [f"({number}) {source}" for number, source in enumerate(sources, start=1)],
    )
    return [table]


def shown_metrics(ranking: Ranking) -> list[Metric]:
    """The metrics that stand beside the ranking metric."""
    rows = [entry.metrics for entry in ranking.scored]
    return [
        ranking.scorer.metrics[name]
        for name in ranking.scorer.columns(ranking.metric, rows)
        if name != ranking.metric.name and any(row.get(name) is not None for row in rows)
    ]


def all_shown_metrics(ranking: Ranking) -> list[Metric]:
    """For a table with a row for each."""
    metrics = [ranking.metric, *shown_metrics(ranking), *_means_over_patients(ranking)]
    return list(dict.fromkeys(metrics))


def _patients_who_matter(ranking: Ranking) -> list[str]:
    """The dominant patients of the classes that the ranking metric is about."""
    if not any(entry.without_patient for entry in ranking.entries):
        return []
    classes = ranking.metric.classes or ranking.scorer.classes
    dominant = ranking.condition.dominant_patients
    return list(dict.fromkeys(each.patient for each in dominant if each.class_name in classes))


def title_of(ranking: Ranking, what: str = "") -> str:
    detail = ", ".join(filter(None, [ranking.condition.name, what]))
    return ": ".join(filter(None, [board_name(ranking), detail]))


def place(entry: EntryResult) -> str:
    """Its rank, and unless that is settled the ranks that it could hold."""
    return f"{entry.rank or ''} {_open_ranks(entry)}".strip()


def _open_ranks(entry: EntryResult) -> str:
    best, worst = entry.rank_range or (0, 0)
    return f"({best}–{worst})" if best < worst else ""


def _score(entry: EntryResult, metric: Metric) -> str:
    """The figure comes last, so that those of a column line up."""
    if entry.status != "ok":
        return "failed"
    score = ("*" if entry.rank == 1 else "") + metric.text(entry.metrics.get(metric.name))
    return f"{_open_ranks(entry)} {score}".strip()


def _seed_spread(ranking: Ranking, entry: EntryResult) -> str:
    """Of the figures whose mean is shown: a seed that gave no answer counts as the worst."""
    metric, bootstrap = ranking.metric, ranking.bootstrap(entry)
    if not (entry.seeds and bootstrap.has(metric)):
        return UNDEFINED
    return metric.text(bootstrap.estimate(metric).by_seed.std(ddof=1))


def _common_warnings(conditions: Iterable[ConditionUsed]) -> list[str]:
    first, *others = (condition.warnings for condition in conditions)
    return [warning for warning in first if all(warning in each for each in others)]
