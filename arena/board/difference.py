"""One entry minus another, on the same patients."""

from dataclasses import dataclass

from arena.board.model import EntryResult, Ranking, Results
from arena.board.pairs import BETTER, NOT_TOLD_APART
from arena.board.resampling import Cohort
from arena.board.standings import contest
from arena.board.uncertainty import difference_interval
from arena.errors import ArenaError, unknown


@dataclass(frozen=True)
class Difference:
    """`difference` is `a` minus `b` in `metric`, and `interval` its 95% interval over patients.

    Either is None where it is undefined. `better` names the entry that wins on the ranking metric
    if this pair was chosen beforehand, and is None if they cannot be told apart.
    """

    a: str
    b: str
    metric: str
    difference: float | None
    interval: tuple[float, float] | None
    better: str | None
    patients: int
    simulated: bool


def differences(
    results: Results, ranking: Ranking, a: EntryResult, b: EntryResult, metrics: list[str]
) -> list[Difference]:
    cohort, scorer = Cohort(ranking.patients), results.scorer_of(a)
    ours, theirs = (cohort.samples(scorer, entry.records_by_seed) for entry in (a, b))
    pair = contest(results, ranking, [a, b]) if a.rank and b.rank else None
    verdict = pair.verdicts()[0, 1] if pair else NOT_TOLD_APART
    better = None if verdict == NOT_TOLD_APART else (a if verdict == BETTER else b).name
    found = []
    for name in metrics:
        first, second = a.metrics.get(name), b.metrics.get(name)
        gap = None if first is None or second is None else first - second
        bounds = difference_interval(ours[name], theirs[name], name) if name in ours else None
        rest = better, len(cohort.patients), results.simulated
        found.append(Difference(a.name, b.name, name, gap, bounds, *rest))
    return found


def difference_in(
    metric: str | None, results: Results, ranking: Ranking, a: EntryResult, b: EntryResult
) -> Difference:
    if metric and metric not in (known := {*a.metrics, *b.metrics}):
        raise ArenaError(f"suite '{results.suite}': {unknown('metric', metric, known)}")
    return differences(results, ranking, a, b, [metric or ranking.metric])[0]
