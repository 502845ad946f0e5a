"""From stored rows to a leaderboard: figures, ranks, their ranges, warnings and claims."""

from collections.abc import Iterator, Sequence

import numpy as np

from arena.board.claims import measure
from arena.board.figures import databases, fill_in_figures
from arena.board.model import DominantPatient, EntryResult, Ranking, Results
from arena.board.pairs import NOT_TOLD_APART, Contest, Side, badness, rank_ranges
from arena.board.resampling import Cohort
from arena.errors import listed
from arena.tasks import task_named
from arena.tasks.scoring.metrics import Basis, RecordCounts, Scorer, add_up, as_json

MOST = 0.5  # of a class, from one patient
FEW_PATIENTS = 10


def judge(results: Results) -> Results:
    """A copy of `results` with its entries in order of rank and everything derived filled in."""
    judged = results.model_copy()
    unranked = dict.fromkeys(("rank", "rank_range", "tied_with_leader"))
    judged.entries = [entry.model_copy(update=unranked) for entry in results.entries]
    judged.conditions = [
        condition.model_copy(update={"dominant_patients": [], "warnings": []})
        for condition in results.conditions
    ]
    rankings = judged.rankings()
    for ranking in rankings:
        if ranking.scored:
            _weigh(judged, ranking)
        ranking.entries.sort(key=lambda e: (e.status != "ok", e.rank or np.inf, e.name))
    judged.entries = [entry for ranking in rankings for entry in ranking.entries]
    judged.measured_claims = [each for claim in judged.claims for each in measure(claim, judged)]
    return judged


def verdicts(results: Results, ranking: Ranking) -> np.ndarray:
    """The pairwise verdicts behind the rank ranges of a judged ranking.

    There is a row and a column for each entry that has a rank, in order. A cell says how the row's
    entry stands to the column's: `BETTER`, `WORSE` or `NOT_TOLD_APART` of `scoring.pairs`.
    """
    ranked = [entry for entry in ranking.entries if entry.rank]
    found = contest(results, ranking, ranked) if ranked else None
    return found.verdicts() if found else _untested(ranked)


def contest(results: Results, ranking: Ranking, entries: Sequence[EntryResult]) -> Contest | None:
    """These entries on the figure that ranks them, or None if that does not come from counts."""
    cohort, scorer = Cohort(ranking.patients), results.scorer_of(entries[0])
    metric = basis(results, ranking).metric
    if metric not in scorer.metrics({}):
        return None
    seeds = [entry.records_by_seed for entry in entries]
    sides = [Side(each, cohort.resample(scorer, each).deciding(metric)) for each in seeds]
    return Contest(cohort, scorer, metric, sides)


def basis(results: Results, ranking: Ranking) -> Basis:
    """What decides the order: the ranking metric, unless that is undefined or rewards silence."""
    scorer = results.scorer_of(ranking.scored[0])
    return scorer.basis(ranking.metric, add_up(_reference(ranking).values()))


def _reference(ranking: Ranking) -> RecordCounts:
    """Any entry's counts show what the test set holds."""
    return max((entry.records for entry in ranking.scored), key=len)


def _weigh(results: Results, ranking: Ranking) -> None:
    patients, scorer = ranking.patients, results.scorer_of(ranking.scored[0])
    cohort, condition, decides = Cohort(patients), ranking.condition, basis(results, ranking)
    dominant = list(_dominant_patients(cohort, scorer, _reference(ranking)))
    condition.dominant_patients += dominant
    warnings = [
        *condition.warnings,
        *decides.remarks,
        *_lacking_in_databases(ranking, scorer, decides),
        *_warnings(len(cohort.patients), scorer, dominant, task_named(ranking.task).unit),
    ]
    condition.warnings = list(dict.fromkeys(warnings))

    positions = {each.patient: cohort.patients.index(each.patient) for each in dominant}
    sides: dict[str, Side] = {}
    for entry in ranking.scored:
        if not entry.records:
            continue
        resampled = cohort.resample(scorer, entry.records_by_seed)
        samples = fill_in_figures(entry, resampled, patients)
        if decides.metric in samples:
            sides[entry.name] = Side(entry.records_by_seed, resampled.deciding(decides.metric))
            left_out = samples[ranking.metric].left_out
            entry.without_patient = as_json({who: left_out[at] for who, at in positions.items()})

    ranked = _rank(ranking.scored, decides.metric, sides)
    told = _untested(ranked)
    if tested := len(cohort.patients) > 1 and all(entry.name in sides for entry in ranked):
        told = Contest(cohort, scorer, decides.metric, [sides[e.name] for e in ranked]).verdicts()
    ranges = rank_ranges(told, [entry.rank or 0 for entry in ranked])
    for entry, (best, worst) in zip(ranked, ranges, strict=True):
        entry.rank_range = best, worst
        entry.tied_with_leader = best == 1 if tested and entry is not ranked[0] else None


def _rank(entries: list[EntryResult], metric: str, sides: dict[str, Side]) -> list[EntryResult]:
    """Give each entry that has a score its rank, and return those in order."""
    scores = []
    for entry in entries:
        side = sides.get(entry.name)
        value = side.sample.value if side else entry.metrics.get(metric)
        if value is not None and np.isfinite(value):
            scores.append((badness(metric, value), entry))
    scores.sort(key=lambda each: (each[0], each[1].name))
    first_with: dict[float, int] = {}
    for place, (score, entry) in enumerate(scores, start=1):
        entry.rank = first_with.setdefault(score, place)
    return [entry for _, entry in scores]


def _untested(entries: Sequence[EntryResult]) -> np.ndarray:
    return np.full((len(entries), len(entries)), NOT_TOLD_APART, np.int8)


def _lacking_in_databases(ranking: Ranking, scorer: Scorer, whole: Basis) -> Iterator[str]:
    """A database's own score may rest on fewer classes than the whole test set's."""
    records = _reference(ranking)
    totals = {
        name: add_up(records.get(record, {}) for record in own)
        for name, own in databases(ranking.patients).items()
    }
    if names := [name for name in totals if scorer.basis(ranking.metric, totals[name]) != whole]:
        yield f"Not every class occurs in {listed(names)}: figures there are of those present."


def _dominant_patients(
    cohort: Cohort, scorer: Scorer, records: RecordCounts
) -> Iterator[DominantPatient]:
    for name, counts in scorer.supplied(cohort.tally(records)).items():
        if len(cohort.patients) > 1 and counts.max() > MOST * counts.sum():
            yield DominantPatient(
                patient=cohort.patients[counts.argmax()],
                class_name=name,
                count=int(counts.max()),
                total=int(counts.sum()),
            )


def _warnings(
    patients: int, scorer: Scorer, dominant: list[DominantPatient], unit: str
) -> Iterator[str]:
    if patients == 1:
        yield "One test patient: there are no intervals, and the order says nothing of others."
    elif patients < FEW_PATIENTS:
        yield f"Only {patients} test patients: intervals and ranges of ranks are rough."
    for each in dominant:
        yield (
            f"Patient {each.patient} supplies {each.count:,} of the {each.total:,} "
            f"{each.class_name} {unit} ({each.count / each.total:.0%})."
        )
    if scorer.thin:
        yield f"Too few patients to judge: {listed(scorer.thin)}."
