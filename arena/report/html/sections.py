"""What each section of the report shows, ready for the template."""

from collections.abc import Callable
from dataclasses import replace

from markupsafe import Markup

from arena.board.groups import databases
from arena.board.model import Details, EntryResult, Ranking
from arena.data.classes import metric_prefix
from arena.report.breakdown import burdens, confusion
from arena.report.further_tables import run_tables
from arena.report.html import board_charts, entry_charts
from arena.report.html.drawing import PALETTE, TEAL, Axis, colour_of
from arena.report.html.ecg_charts import mistake_chart
from arena.report.html.matrices import head_to_head, heat_maps, records_by_patient
from arena.report.html.squares import burden_chart, probability_chart
from arena.report.tables import (
    burden_tables,
    ranked_table,
    shown_metrics,
    side_by_side_table,
    with_interval,
)
from arena.report.wording import grouped

# A sweep of a thousand entries is ranked in full, and its best are drawn.
MOST_ENTRIES_DRAWN = 24
MOST_CONDITIONS_DRAWN = 6
MOST_RULES, MOST_INPUTS = 40, 12


class Standing:
    """A row's bar has its score and the ends of its interval, in percent of the plot's width."""

    def __init__(self, ranking: Ranking) -> None:
        self.ranking, self.table, metric = ranking, ranked_table(ranking), ranking.metric
        points: list[tuple[float, ...]] = []
        quoted = iter(ranking.results.published)
        for row in self.table.rows:
            score = (row.entry or next(quoted)).metrics.get(metric.name)
            bounds = row.entry and row.entry.intervals.get(metric.name)
            points.append(() if score is None else (score, *(bounds or (score, score))))
        x = Axis.around([value for point in points for value in point], 0, 100, steps=4)
        self.bars = [[round(x(value), 1) for value in point] for point in points]
        self.ticks = [(round(x(tick), 1), board_charts.tick_text(metric, tick)) for tick in x.ticks]


class SideBySide:
    """`key` has the name and colour of each line or dot."""

    def __init__(self, rankings: list[Ranking]) -> None:
        names = list(dict.fromkeys(entry.name for each in rankings for entry in each.scored))
        self.table, self.charts, keyed = side_by_side_table(rankings), [], []
        if series := board_charts.learning_curves(rankings) or board_charts.noise_series(rankings):
            keyed = names[: len(PALETTE)]
            self.charts = list(board_charts.series_charts(series, keyed))
        elif names and len(rankings) <= MOST_CONDITIONS_DRAWN:
            keyed = [str(ranking.condition.name) for ranking in rankings]
            self.charts = [board_charts.conditions_chart(rankings, names[:MOST_ENTRIES_DRAWN])]
        self.key = list(zip(keyed, PALETTE, strict=False))


class Portrait:
    """One entry's confusion matrix, mistakes and fuzzy model."""

    def __init__(self, ranking: Ranking, entry: EntryResult, details: Details) -> None:
        self.entry, matrix, model = entry, confusion(ranking, entry), details.model
        self.confusion = entry_charts.confusion_chart(matrix) if matrix else None
        self.mistakes = list(map(mistake_chart, details.mistakes))
        rules, sets = (list(model.rules), model.memberships) if model else ([], ())
        inputs = list(grouped((each.feature, each) for each in sets).values())
        self.rules, self.more_rules = rules[:MOST_RULES], len(rules[MOST_RULES:])
        self.memberships = list(map(entry_charts.membership_chart, inputs[:MOST_INPUTS]))
        self.more_inputs, self.has_model = len(inputs[MOST_INPUTS:]), bool(rules or inputs)


class CloseUp:
    """One ranking in detail. `entries` are those that are drawn."""

    def __init__(self, shown: Standing, details: Callable[[EntryResult], Details]) -> None:
        self.ranking = ranking = shown.ranking
        self.title, self.cautions = shown.table.title, shown.table.cautions
        self.entries = entries = ranking.scored[:MOST_ENTRIES_DRAWN]
        detailed = [(entry, details(entry)) for entry in entries]
        self.duels = head_to_head(ranking, MOST_ENTRIES_DRAWN)
        self.heat_maps = heat_maps(ranking, entries)
        self.runs = list(run_tables(detailed))
        self.cost = board_charts.cost_chart(ranking)
        self.portraits = [Portrait(ranking, *each) for each in detailed]

        colours = {name: colour_of(at) for at, name in enumerate(databases(ranking))}
        names = records_by_patient(ranking.patients)
        database = {patient: id.partition("/")[0] for id, patient in ranking.patients.items()}
        dots = [(names[who], colours.get(database[who], TEAL)) for who in ranking.cohort.patients]
        shares = ((entry, burdens(ranking, entry)) for entry in entries)
        self.burdens = [(entry, burden_chart(own, dots)) for entry, own in shares if own]
        self.burden_tables = burden_tables(replace(ranking, entries=entries))
        self.colours = list(colours.items())

        classes = dict.fromkeys(name for each in shown_metrics(ranking) for name in each.classes)
        if ranking.condition.labels:  # they are too many, so the task has chosen some
            classes = dict.fromkeys(each.name for _, told in detailed for each in told.curves)
        self.class_colours = list(zip(classes, PALETTE, strict=False))
        self.probabilities = [self._probabilities(e, told) for e, told in detailed if told.curves]

    def having(self, part: str) -> list[Portrait]:
        return [each for each in self.portraits if getattr(each, part)]

    def _probabilities(self, entry: EntryResult, told: Details) -> tuple[EntryResult, str, Markup]:
        """With their figures in words."""
        colours, known = dict(self.class_colours), self.ranking.scorer.metrics
        curves = [(each, colours[each.name]) for each in told.curves if each.name in colours]
        names = [*(f"{metric_prefix(each.name)}_ap" for each, _ in curves), "macro_auroc"]
        metrics = (known[name] for name in names if name in known)
        figures = (f"{metric.heading} {with_interval(entry, metric)}" for metric in metrics)
        return entry, ", ".join(figures), probability_chart(curves)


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
