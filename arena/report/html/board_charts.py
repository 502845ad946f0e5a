"""Drawings of many entries: score against cost, and conditions side by side."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import ceil, floor, inf, log10

from markupsafe import Markup

from arena.board.model import EntryResult, Ranking
from arena.report.html.drawing import (
    CHARACTER_WIDTH,
    MUTED,
    RULE,
    TEAL,
    Axis,
    Drawing,
    colour_of,
    shortened,
)
from arena.tasks.scoring.metric import Metric

NOISES = {"em": "Electrode motion", "ma": "Muscle noise", "bw": "Baseline wander"}
NOISES |= {"50hz": "50 Hz mains", "60hz": "60 Hz mains"}
MOST_LABELS = 30
LEAST_SECONDS = 0.01

Box = tuple[float, float, float]  # left, right, and the middle of its one line


@dataclass(frozen=True)
class Series:
    """Conditions that differ in one amount, in its order and by its words."""

    title: str
    rankings: list[Ranking]
    levels: list[str]


def tick_text(metric: Metric, value: float) -> str:
    return f"{round(metric.unit.factor * value, 8):g}"


def cost_chart(ranking: Ranking) -> Markup | None:
    costs = [
        (entry, max(sum(entry.seconds.values()), LEAST_SECONDS), score)
        for entry in ranking.scored
        if entry.seconds and (score := entry.metrics.get(ranking.metric.name)) is not None
    ]
    if len(costs) < 2:
        return None
    drawing = Drawing(640, 340, "Score against cost")
    powers = [log10(seconds) for _, seconds, _ in costs]
    x = Axis(min(powers) - 0.25, max(powers) + 0.25, 44, 620)
    y = Axis.around([score for _, _, score in costs], 290, 30)
    _grid(drawing, x, y, ranking.metric)
    for tick in _logarithmic_ticks(x):
        drawing.line([(x(log10(tick)), y.start), (x(log10(tick)), y.end)], RULE)
        drawing.text(x(log10(tick)), y.start + 16, f"{tick:,g}", "middle", fill=MUTED)
    drawing.text(x((x.low + x.high) / 2), 328, "CPU seconds, logarithmic", "middle", fill=MUTED)
    drawing.text(0, 8, ranking.metric.heading, fill=MUTED)
    places = [(x(log10(seconds)), y(score)) for _, seconds, score in costs]
    taken = [(left - 5, left + 5, level) for left, level in places[:MOST_LABELS]]
    for number, ((entry, seconds, score), place) in enumerate(zip(costs, places, strict=True)):
        colour = TEAL if entry.rank == 1 or entry.tied_with_leader else "#8b97a5"
        name = shortened(entry.name, 24)
        if number < MOST_LABELS and (box := _free_box(place, name, taken, x, y)):
            taken.append(box)
            is_right = box[0] > place[0]
            if box[2] != place[1]:
                nearest = box[0] if is_right else box[1]
                drawing.line([place, (nearest, box[2])], MUTED, stroke_width=0.6)
            drawing.text(box[0 if is_right else 1], box[2], name, "start" if is_right else "end")
        drawing.dot(*place, colour, f"{entry.name}: {ranking.metric.text(score)}, {seconds:.3g} s")
    return drawing.svg()


def _logarithmic_ticks(x: Axis) -> list[float]:
    digits = (1, 2, 5) if x.high - x.low < 3 else (1,)
    ticks = (digit * 10.0**power for power in range(floor(x.low), ceil(x.high)) for digit in digits)
    return [tick for tick in ticks if x.low <= log10(tick) <= x.high]


def _free_box(
    place: tuple[float, float], text: str, taken: list[Box], x: Axis, y: Axis
) -> Box | None:
    """The nearest room for a label beside its dot."""
    width = CHARACTER_WIDTH * len(text)
    for shift in (0, -12, 12, -24, 24, -36, 36, -48, 48):
        for left in (place[0] + 8, place[0] - 8 - width):
            right, level = left + width, place[1] + shift
            inside = x.start <= left and right <= x.end + 20 and y.end - 14 <= level <= y.start
            if inside and not any(
                a < right and left < b and abs(level - c) < 12 for a, b, c in taken
            ):
                return left, right, level
    return None


def conditions_chart(rankings: Sequence[Ranking], names: Sequence[str]) -> Markup:
    """For each entry, its score and interval under each condition."""
    metric, step = rankings[0].metric, 9
    row = step * len(rankings) + 14
    left = 16 + CHARACTER_WIDTH * min(max(map(len, names)), 24)
    drawing = Drawing(640, 26 + row * len(names), "Conditions side by side")
    scores = [list(_scores(ranking, names)) for ranking in rankings]
    bounds = [
        end for each in scores for e, s in each for end in e.intervals.get(metric.name) or (s,)
    ]
    x = Axis.around(bounds, left, 624)
    for tick in x.ticks:
        drawing.line([(x(tick), 20), (x(tick), 26 + row * len(names))], RULE)
        drawing.text(x(tick), 8, tick_text(metric, tick), "middle", fill=MUTED)
    for place, name in enumerate(names):
        drawing.text(left - 12, 24 + row * (place + 0.5), shortened(name, 24), "end")
    for number, each in enumerate(scores):
        for entry, score in each:
            level = 24 + row * names.index(entry.name) + 7 + step * (number + 0.5)
            ends = [(x(end), level) for end in entry.intervals.get(metric.name) or ()]
            drawing.line(ends, colour_of(number), stroke_width=3, stroke_opacity=0.3)
            drawing.dot(x(score), level, colour_of(number), _tip(entry, metric))
    return drawing.svg()


def noise_series(rankings: Sequence[Ranking]) -> list[Series]:
    groups: dict[tuple[str, str, str | None], list[Ranking]] = {}
    for ranking in rankings:
        condition = ranking.condition
        kind = condition.noise["kind"] if condition.noise else ""
        groups.setdefault((kind, condition.split, condition.detector), []).append(ranking)
    series = []
    for (kind, split, detector), noisy in groups.items():
        clean = groups.get(("", split, detector), [])[:1]
        if kind and len(clean + noisy) > 1:
            noisy.sort(key=lambda ranking: -(ranking.condition.noise or {})["snr_db"])
            levels = [f"{(each.condition.noise or {})['snr_db']:g} dB" for each in noisy]
            levels = ["clean"] * len(clean) + levels
            series.append(Series(NOISES.get(kind, kind), clean + noisy, levels))
    return series


def learning_curves(rankings: Sequence[Ranking]) -> list[Series]:
    """Of conditions that are alike but for their number of training patients."""
    groups: dict[str, dict[float, Ranking]] = {}
    for ranking in rankings:
        options = dict(ranking.condition.options)
        patients = options.pop("train_patients", inf)
        groups.setdefault(repr(options), {})[patients] = ranking
    return [
        Series(
            "Score by number of training patients",
            [group[number] for number in sorted(group)],
            ["all" if number == inf else f"{number:,}" for number in sorted(group)],
        )
        for group in groups.values()
        if len(group) > 1
    ]


def series_charts(every: Sequence[Series], names: Sequence[str]) -> Iterator[Markup]:
    """One panel for each series, all on one scale."""
    scores = [s for each in every for ranking in each.rankings for _, s in _scores(ranking, names)]
    for series in every:
        metric, y = series.rankings[0].metric, Axis.around(scores, 200, 32)
        x = Axis(-0.3, len(series.rankings) - 0.7, 36, 326)
        drawing = Drawing(330, 228, series.title)
        drawing.text(0, 8, series.title, font_weight=600, font_size=12.5)
        _grid(drawing, x, y, metric)
        curves: dict[str, list[tuple[float, float, str]]] = {name: [] for name in names}
        for at, ranking in enumerate(series.rankings):
            drawing.text(x(at), y.start + 16, series.levels[at], "middle", fill=MUTED)
            for entry, score in _scores(ranking, names):
                curves[entry.name].append((x(at), y(score), _tip(entry, metric)))
        for number, curve in reversed(list(enumerate(curves.values()))):
            drawing.line([point[:2] for point in curve], colour_of(number), stroke_width=1.8)
            for across, up, tip in curve:
                drawing.dot(across, up, colour_of(number), tip, radius=3.2)
        yield drawing.svg()


def _scores(ranking: Ranking, names: Sequence[str]) -> Iterator[tuple[EntryResult, float]]:
    for entry in ranking.scored:
        if entry.name in names and (score := entry.metrics.get(ranking.metric.name)) is not None:
            yield entry, score


def _tip(entry: EntryResult, metric: Metric) -> str:
    score, bounds = entry.metrics[metric.name], entry.intervals.get(metric.name)
    return f"{entry.name}, {entry.condition}: {metric.text(score)} ({metric.span(bounds)})"


def _grid(drawing: Drawing, x: Axis, y: Axis, metric: Metric) -> None:
    for tick in y.ticks:
        drawing.line([(x.start, y(tick)), (x.end, y(tick))], RULE)
        drawing.text(x.start - 7, y(tick), tick_text(metric, tick), "end", fill=MUTED)
