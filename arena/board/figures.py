"""An entry's metrics and intervals, from its stored counts and predictions."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from math import isclose
from typing import Any, TypeVar

from arena.board.model import EntryResult, Group
from arena.board.resampling import Bootstrap, Estimate
from arena.board.uncertainty import interval
from arena.tasks.scoring.metric import Metric
from arena.tasks.scoring.scorer import Figures, as_json

MOST_REMEMBERED = 2048

Derived = TypeVar("Derived")

# By the content of the counts, so that a run adopts what its workers have derived.
remembered: dict[Hashable, Any] = {}


def _once(
    bootstrap: Bootstrap, metrics: Sequence[Metric], derive: Callable[..., Derived]
) -> Derived:
    of_cases = any(each.of_cases for each in metrics) and bootstrap.identity_of_cases
    if of_cases is None:
        return derive(bootstrap, *metrics)
    if len(remembered) > MOST_REMEMBERED:
        remembered.clear()
    names = derive.__name__, *(each.name for each in metrics)
    key = bootstrap.digest_of_counts, of_cases, bootstrap.scorer, names
    found = remembered[key] = remembered.get(key) or derive(bootstrap, *metrics)
    return found


def deciding(bootstrap: Bootstrap, metric: Metric) -> Estimate:
    return _once(bootstrap, [metric], Bootstrap.deciding)


def figures_of(bootstrap: Bootstrap, metrics: Iterable[Metric]) -> Group:
    return _once(bootstrap, list(metrics), _figures).model_copy()


def _figures(bootstrap: Bootstrap, *metrics: Metric) -> Group:
    estimates = {each: bootstrap.estimate(each) for each in metrics if bootstrap.has(each)}
    return Group(
        patients=len(bootstrap.cohort.patients),
        metrics=as_json({metric.name: each.value for metric, each in estimates.items()}),
        intervals={metric.name: interval(metric, each) for metric, each in estimates.items()},
    )


def fill_in_figures(entry: EntryResult, bootstrap: Bootstrap, metrics: Iterable[Metric]) -> None:
    """Derive these metrics anew. Any other is the mean of what each seed has stored."""
    metrics = [metric for metric in metrics if bootstrap.has(metric)]
    by_seed = {metric.name: bootstrap.values(metric) for metric in metrics if entry.seeds}
    entry.seeds = [seed.model_copy() for seed in entry.seeds]
    for at, seed in enumerate(entry.seeds):
        derived = as_json({name: each[at] for name, each in by_seed.items()})
        seed.metrics = _corrected(seed.metrics, derived)
    found, means = figures_of(bootstrap, metrics), _means([each.metrics for each in entry.seeds])
    entry.metrics = _corrected(entry.metrics, means | found.metrics)
    entry.intervals = entry.intervals | found.intervals


def _corrected(stored: Figures, derived: Figures) -> Figures:
    """A stored figure keeps its last digits, which depend on the order of adding."""

    def agrees(was: float | None, now: float | None) -> bool:
        return was is not None and now is not None and isclose(was, now, rel_tol=1e-12)

    changed = {name: now for name, now in derived.items() if not agrees(stored.get(name), now)}
    return derived | stored | changed


def _means(seeds: list[Figures]) -> Figures:
    """Without one seed's figure there is no mean of all."""
    means: Figures = {}
    for name in dict.fromkeys(name for each in seeds for name in each):
        values = [value for each in seeds if (value := each.get(name)) is not None]
        means[name] = sum(values) / len(values) if len(values) == len(seeds) else None
    return means
