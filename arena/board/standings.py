"""From stored rows to a leaderboard: figures, ranks, their ranges, warnings and claims."""

from collections.abc import Iterator

import numpy as np

from arena.board.claims import measure
from arena.board.figures import deciding, fill_in_figures
from arena.board.groups import databases, fill_in_groups
from arena.board.model import DominantPatient, EntryResult, Ranking, Results
from arena.board.pairs import rank_ranges, verdicts_among
from arena.board.resampling import Estimate
from arena.errors import listed
from arena.tasks import task_named
from arena.tasks.scoring.metric import Metric
from arena.tasks.scoring.scorer import add_up, as_json

MOST = 0.5  # of a class, from one patient
FEW_PATIENTS = 10


def rank_entries(results: Results) -> Results:
    """A copy of `results` with its entries in order of rank and everything derived filled in."""
    board = results.model_copy()
    unranked = dict.fromkeys(("rank", "rank_range", "tied_with_leader"))
    board.entries = [entry.model_copy(update=unranked) for entry in results.entries]
    board.conditions = [
        condition.model_copy(update={"dominant_patients": [], "warnings": []})
        for condition in results.conditions
    ]
    rankings = board.rankings()
    for ranking in rankings:
        if ranking.scored:
            _add_warnings(ranking)
            _add_figures(ranking)
            _add_ranks(ranking)
        ranking.entries.sort(key=lambda e: (e.status != "ok", e.rank or np.inf, e.name))
    board.entries = [entry for ranking in rankings for entry in ranking.entries]
    board.measured_claims = [each for claim in board.claims for each in measure(claim, board)]
    return board


def verdicts(ranking: Ranking) -> np.ndarray:
    """Those behind the ranges of ranks: a row and a column for each entry that has a rank."""
    metric, ranked = ranking.basis.metric, [entry for entry in ranking.entries if entry.rank]
    return verdicts_among(metric, [_tested(e, _deciding(ranking, e, metric)) for e in ranked])


def _deciding(ranking: Ranking, entry: EntryResult, metric: Metric) -> Estimate | None:
    bootstrap = ranking.bootstrap(entry)
    return deciding(bootstrap, metric) if entry.records and bootstrap.has(metric) else None


def _tested(entry: EntryResult, estimate: Estimate | None) -> Estimate | None:
    return estimate if estimate and len(estimate.resampled) and not entry.one_fit else None


def _add_figures(ranking: Ranking) -> None:
    metric, patients = ranking.metric, ranking.patients
    without = {
        each.patient: {id: who for id, who in patients.items() if who != each.patient}
        for each in _dominant_patients(ranking)
    }
    for entry in (entry for entry in ranking.scored if entry.records):
        fill_in_figures(entry, bootstrap := ranking.bootstrap(entry), ranking.derived)
        if bootstrap.has(metric):
            others = {who: ranking.bootstrap(entry, each) for who, each in without.items()}
            values = {who: each.estimate(metric).value for who, each in others.items()}
            entry.without_patient = as_json(values)
    fill_in_groups(ranking)


def _add_ranks(ranking: Ranking) -> None:
    metric, scores = ranking.basis.metric, []
    for entry in ranking.scored:
        estimate = _deciding(ranking, entry, metric)
        value = estimate.value if estimate else entry.metrics.get(metric.name)
        if value is not None and np.isfinite(value):
            scores.append((metric.loss(value), entry, _tested(entry, estimate)))
    scores.sort(key=lambda each: (each[0], each[1].name))
    ranges = rank_ranges(verdicts_among(metric, [estimate for *_, estimate in scores]))
    first_with: dict[float, int] = {}
    for at, (loss, entry, estimate) in enumerate(scores):
        entry.rank, entry.rank_range = first_with.setdefault(loss, at + 1), ranges[at]
        entry.tied_with_leader = ranges[at][0] == 1 if at and estimate else None


def _add_warnings(ranking: Ranking) -> None:
    condition, dominant = ranking.condition, list(_dominant_patients(ranking))
    condition.dominant_patients += dominant
    said = [*condition.warnings, *_warnings(ranking, dominant)]
    condition.warnings = list(dict.fromkeys(filter(None, said)))


def _dominant_patients(ranking: Ranking) -> Iterator[DominantPatient]:
    cohort = ranking.cohort
    for name, counts in ranking.scorer.supplied(cohort.tally(ranking.reference)).items():
        if len(cohort.patients) > 1 and counts.max() > MOST * counts.sum():
            yield DominantPatient(
                patient=cohort.patients[counts.argmax()],
                class_name=name,
                count=int(counts.max()),
                total=int(counts.sum()),
            )


def _warnings(ranking: Ranking, dominant: list[DominantPatient]) -> Iterator[str]:
    scorer, whole, records = ranking.scorer, ranking.basis, ranking.reference
    yield whole.remark
    if lacking := [
        name
        for name, own in databases(ranking).items()
        if scorer.basis(ranking.metric, add_up(records.get(id, {}) for id in own)) != whole
    ]:
        yield f"Not every class occurs in {listed(lacking)}: figures there are of those present."
    if (patients := len(set(ranking.patients.values()))) == 1:
        yield "One test patient: there are no intervals, and the order says nothing of others."
    elif patients < FEW_PATIENTS:
        yield f"Only {patients} test patients: intervals and ranges of ranks are rough."
    for each in dominant:
        yield (
            f"Patient {each.patient} supplies {each.count:,} of the {each.total:,} "
            f"{each.class_name} {task_named(ranking.task).unit} ({each.count / each.total:.0%})."
        )
    if scorer.thin:
        yield f"Too few patients to judge: {listed(scorer.thin)}."
    if once := sorted(entry.name for entry in ranking.scored if entry.one_fit):
        yield one_fit_only(once)


def one_fit_only(names: list[str]) -> str:
    return (
        f"One seed only: {listed(names)}. The score and interval are those of that fit, and there "
        "is no verdict on the method. To get one, run it with --repeats 3, and fix no seed in it."
    )
