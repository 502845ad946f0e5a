"""How names and figures are written, the same in every view."""

from collections.abc import Iterable, Mapping
from math import isfinite

from arena.board.model import EntryResult, Ranking, Results
from arena.data.classes import metric_prefix
from arena.errors import listed
from arena.tasks import task_named

UNDEFINED = "-"
MOST_NAMED = 48
MARKS = {
    "transductive": ("T", "a part of it adapts to the unlabelled test data as a whole"),
    "adapted": ("A", "its paper classified something else"),
    "guided": ("G", "its design was guided by this test data"),
    "external": ("E", "trained outside the arena, on the data that it states"),
    "own_beats": ("B", "it finds the beats itself, so missed and extra ones count"),
    "replaces": ("R", "not the method that this board's own suite gives this name"),
}

_RATES = {"se": "Se", "ppv": "+P", "sp": "Sp", "f1": "F1", "fpr": "FPR", "ap": "AP"}
INDICES = ("f1_sv", "macro_f1", "macro_f1_judged", "challenge_f1", "kappa", "jk", "macro_auroc")


def counted(number: int, noun: str) -> str:
    plural = noun[:-1] + "ies" if noun.endswith("y") else noun + "s"
    return f"{number:,} {noun if number == 1 else plural}"


def joined(names: Iterable[str]) -> str:
    """`a, b and c`, however many they are."""
    *others, last = list(names) or [""]
    return f"{', '.join(others)} and {last}" if others else last


def in_full(names: Iterable[str]) -> str:
    """For a paper, which names all unless they are a sweep's."""
    names = list(names)
    return ", ".join(names) if len(names) <= MOST_NAMED else listed(names)


def is_percent(metric: str) -> bool:
    return not (metric in INDICES or metric.endswith(("_ms", "_ap")) or metric == "times_real_time")


def figure(metric: str, value: float | None, sign: str = "") -> str:
    """Rates in percent, indices as fractions, times in milliseconds."""
    if value is None or not isfinite(value):
        return UNDEFINED
    if metric == "times_real_time":
        return f"{value:{sign},.0f}"
    if metric.endswith("_ms"):
        return f"{value:{sign}z.1f}"
    if not is_percent(metric):
        return f"{value:{sign}z.3f}"
    decimals = 2 if metric in ("qrs_se", "qrs_ppv", "qrs_f1") or metric.endswith("_fpr") else 1
    return f"{100 * value:{sign}z.{decimals}f}"


def span(metric: str, bounds: tuple[float, float] | None, sign: str = "") -> str:
    if bounds is None:
        return UNDEFINED
    if not all(map(isfinite, bounds)):
        return "unbounded"
    low, high = (figure(metric, bound, sign) for bound in bounds)
    return f"{low} to {high}" if sign or low.startswith("-") else f"{low}–{high}"


def label(metric: str, results: Results) -> str:
    """A metric as a column heading: `s_ppv` is `S +P`."""
    if metric in INDICES:
        return metric.replace("_judged", " judged")
    subjects = {metric_prefix(name): name for name in results.classes}
    subjects = {**task_named(results.task).subjects, **subjects}
    subject, _, kind = metric.removesuffix("_ms").rpartition("_")
    if subject.endswith("_burden"):
        return f"{subjects.get(subject.removesuffix('_burden'))} burden error"
    if subject not in subjects:
        return {"accuracy": "Acc", "times_real_time": "× real time"}.get(metric, metric)
    if metric.endswith("_ms"):
        return f"{subjects[subject]} {kind.replace('sd', 'SD')}"
    return f"{subjects[subject]} {_RATES.get(kind, kind)}"


def board_name(results: Results, ranking: Ranking) -> str:
    apart = ranking.task != results.task
    return f"{results.suite} {task_named(ranking.task).entrants}" if apart else results.suite


def marks_of(entry: EntryResult) -> list[str]:
    return [mark for mark in MARKS if getattr(entry, mark)]


def marked_name(entry: EntryResult) -> str:
    letters = "".join(MARKS[mark][0] for mark in marks_of(entry))
    return f"{entry.name} [{letters}]" if letters else entry.name


def short_names(patients: Mapping[str, str]) -> dict[str, str]:
    """For patients and their records: `232` for `mitdb/232`, where all are of one database."""
    names = {name for pair in patients.items() for name in pair}
    alike = len({name.partition("/")[0] for name in names}) == 1
    return {name: name.split("/", 1)[-1] if alike else name for name in names}
