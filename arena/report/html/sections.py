"""What each section of the report shows, ready for the template."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from markupsafe import Markup

from arena.board.groups import databases
from arena.board.model import Details, EntryResult, Ranking, Results
from arena.contracts import Membership
from arena.data.classes import metric_prefix
from arena.report.breakdown import burdens, confusion
from arena.report.html import board_charts, entry_charts
from arena.report.html.burden_chart import burden_chart
from arena.report.html.drawing import PALETTE, TEAL, Axis, colour_of
from arena.report.html.head_to_head import head_to_head
from arena.report.html.heat_map import Cell, HeatMap, heat_maps, records_by_patient
from arena.report.html.probability_chart import probability_chart
from arena.report.html.run_tables import run_tables
from arena.report.html.twelve_leads import mistake_chart
from arena.report.tables import (
    Table,
    burden_tables,
    ranked_table,
    shown_metrics,
    side_by_side_table,
    with_interval,
)

# A sweep of a thousand entries is ranked in full, and its best are drawn.
MOST_ENTRIES_DRAWN = 24
MOST_CONDITIONS_DRAWN = 6
MOST_RULES, MOST_INPUTS = 40, 12


@dataclass(frozen=True)
class Bar:
    """Where a score and its interval lie, in percent of the plot's width."""

    score: float
    low: float
    high: float


@dataclass(frozen=True)
class Standing:
    ranking: Ranking
    table: Table
    bars: list[Bar | None]  # one for each row
    ticks: list[tuple[float, str]]


@dataclass(frozen=True)
class SideBySide:
    table: Table
    charts: list[Markup]
    key: list[tuple[str, str]]  # name and colour


@dataclass(frozen=True)
class Portrait:
    entry: EntryResult
    confusion: Markup | None
    mistakes: list[Markup]
    rules: list[str]
    more_rules: int
    memberships: list[Markup]
    more_inputs: int

    @property
    def has_model(self) -> bool:
        return bool(self.rules or self.memberships)


@dataclass(frozen=True)
class CloseUp:
    """One ranking in detail."""

    ranking: Ranking
    title: str
    cautions: list[str]
    entries: list[EntryResult]  # those that are drawn
    duels: list[tuple[EntryResult, str, list[Cell]]]
    heat_maps: list[HeatMap]
    burden_tables: list[Table]
    burdens: list[tuple[EntryResult, Markup]]
    colours: list[tuple[str, str]]  # of each test database
    runs: list[Table]
    probabilities: list[tuple[EntryResult, str, Markup]]  # with their figures in words
    class_colours: list[tuple[str, str]]
    cost: Markup | None
    portraits: list[Portrait]

    def having(self, part: str) -> list[Portrait]:
        return [each for each in self.portraits if getattr(each, part)]


def headline(ranking: Ranking) -> str:
    leader, metric = ranking.entries[0], ranking.metric
    if leader.rank is None:
        return "No entry has a score."
    score = metric.text(leader.metrics[metric.name]) + metric.unit.symbol
    if bounds := leader.intervals.get(metric.name):
        score += f" (95% interval {metric.span(bounds)})"
    others = [entry for entry in ranking.entries[1:] if entry.rank]
    said = f"{leader.name} {'leads with' if others else 'scores'} {metric.heading} {score}."
    if leader.one_fit or all(entry.tied_with_leader is None for entry in others):
        return said
    if tied := sum(entry.tied_with_leader is not False for entry in others):
        return f"{said} On other such patients, {tied} of the other {len(others)} could lead."
    return f"{said} No other entry could lead."


def standing(results: Results, ranking: Ranking) -> Standing:
    table, metric = ranked_table(results, ranking), ranking.metric
    points: list[tuple[float, ...]] = []
    quoted = iter(results.published)
    for row in table.rows:
        score = (row.entry or next(quoted)).metrics.get(metric.name)
        bounds = row.entry and row.entry.intervals.get(metric.name)
        points.append(() if score is None else (score, *(bounds or (score, score))))
    x = Axis.around([value for point in points for value in point], 0, 100, steps=4)
    bars = [Bar(*(round(x(value), 1) for value in point)) if point else None for point in points]
    ticks = [(round(x(tick), 1), board_charts.tick_text(metric, tick)) for tick in x.ticks]
    return Standing(ranking, table, bars, ticks)


def side_by_side(results: Results, rankings: list[Ranking]) -> SideBySide:
    names = list(dict.fromkeys(entry.name for each in rankings for entry in each.scored))
    charts: list[Markup] = []
    keyed: list[str] = []
    if series := board_charts.learning_curves(rankings) or board_charts.noise_series(rankings):
        keyed = names[: len(PALETTE)]
        charts = list(board_charts.series_charts(series, keyed))
    elif names and len(rankings) <= MOST_CONDITIONS_DRAWN:
        keyed = [str(ranking.condition.name) for ranking in rankings]
        charts = [board_charts.conditions_chart(rankings, names[:MOST_ENTRIES_DRAWN])]
    key = list(zip(keyed, PALETTE, strict=False))
    return SideBySide(side_by_side_table(results, rankings), charts, key)


def close_up(
    results: Results, shown: Standing, details: Callable[[EntryResult], Details]
) -> CloseUp:
    ranking = shown.ranking
    entries = ranking.scored[:MOST_ENTRIES_DRAWN]
    detailed = [(entry, details(entry)) for entry in entries]
    colours = {name: colour_of(at) for at, name in enumerate(databases(ranking))}
    names = records_by_patient(ranking.patients)
    dots = {
        patient: (names[patient], colours.get(record.partition("/")[0], TEAL))
        for record, patient in ranking.patients.items()
    }
    classes = dict.fromkeys(name for each in shown_metrics(ranking) for name in each.classes)
    if ranking.condition.labels:  # they are too many, so the task has chosen some
        classes = dict.fromkeys(each.name for _, told in detailed for each in told.curves)
    class_colours = dict(zip(classes, PALETTE, strict=False))
    return CloseUp(
        ranking=ranking,
        title=shown.table.title,
        cautions=shown.table.cautions,
        entries=entries,
        duels=head_to_head(ranking, MOST_ENTRIES_DRAWN),
        heat_maps=heat_maps(ranking, entries, results.name or results.suite),
        burden_tables=burden_tables(results, replace(ranking, entries=entries)),
        burdens=[
            (entry, burden_chart(shares, dots))
            for entry in entries
            if (shares := burdens(ranking, entry))
        ],
        colours=list(colours.items()),
        runs=list(run_tables(detailed)),
        probabilities=[
            _probabilities(ranking, entry, told, class_colours)
            for entry, told in detailed
            if told.curves
        ],
        class_colours=list(class_colours.items()),
        cost=board_charts.cost_chart(ranking),
        portraits=[portrait(ranking, *each) for each in detailed],
    )


def _probabilities(
    ranking: Ranking, entry: EntryResult, details: Details, colours: dict[str, str]
) -> tuple[EntryResult, str, Markup]:
    curves = [(each, colours[each.name]) for each in details.curves if each.name in colours]
    names = [*(f"{metric_prefix(each.name)}_ap" for each, _ in curves), "macro_auroc"]
    metrics = (ranking.scorer.metrics[name] for name in names if name in ranking.scorer.metrics)
    figures = (f"{metric.heading} {with_interval(entry, metric)}" for metric in metrics)
    return entry, ", ".join(figures), probability_chart(curves)


def portrait(ranking: Ranking, entry: EntryResult, details: Details) -> Portrait:
    matrix, model = confusion(ranking, entry), details.model
    rules = list(model.rules) if model else []
    by_input: dict[str, list[Membership]] = {}
    for each in model.memberships if model else ():
        by_input.setdefault(each.feature, []).append(each)
    inputs = list(by_input.values())
    return Portrait(
        entry,
        entry_charts.confusion_chart(matrix) if matrix else None,
        list(map(mistake_chart, details.mistakes)),
        rules[:MOST_RULES],
        len(rules[MOST_RULES:]),
        [entry_charts.membership_chart(sets) for sets in inputs[:MOST_INPUTS]],
        len(inputs[MOST_INPUTS:]),
    )
