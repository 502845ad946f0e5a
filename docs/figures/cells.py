"""Results as the cells of a Markdown table."""

from collections.abc import Iterable, Sequence

from arena.board.model import EntryResult, Group, Results
from arena.report.wording import marked_name
from arena.tasks.beats.metrics import AAMI_CLASSES, BeatScorer
from arena.tasks.detection import DetectionScorer
from arena.tasks.scoring.class_metrics import CHALLENGE_CLASSES, ClassScorer
from arena.tasks.scoring.metric import Metric

METRICS = {
    **ClassScorer(CHALLENGE_CLASSES, thin=("af",)).metrics,
    **BeatScorer(AAMI_CLASSES).metrics,
    **DetectionScorer().metrics,
}


def _metric(name: str) -> Metric:
    """Any other is a rate of a suite's own class."""
    return METRICS.get(name) or Metric(name, name, None)


def figure(metric: str, value: float | None) -> str:
    return _metric(metric).text(value)


def table(headings: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1) -> str:
    rule = ["---"] * text_columns + ["--:"] * (len(headings) - text_columns)
    return "\n".join(f"| {' | '.join(row)} |" for row in (headings, rule, *rows))


def named(entry: EntryResult) -> str:
    return f"`{entry.name}`{marked_name(entry).removeprefix(entry.name)}"


def value(of: EntryResult | Group, metric: str) -> str:
    return figure(metric, of.metrics.get(metric))


def values(of: EntryResult | Group, *metrics: str) -> list[str]:
    return [value(of, metric) for metric in metrics]


def interval(of: EntryResult | Group, metric: str) -> str:
    return _metric(metric).span(of.intervals.get(metric))


def score(of: EntryResult | Group, metric: str) -> str:
    return f"{value(of, metric)} ({interval(of, metric)})"


def entries(board: Results, condition: str | None = None) -> dict[str, EntryResult]:
    """By name, the best first."""
    return {each.name: each for each in board.entries if each.condition == condition}
