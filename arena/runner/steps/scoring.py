"""The last job of a run: put what the plugins gave into `Answers`, and have the task score them."""

from collections.abc import Hashable
from dataclasses import dataclass
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from arena.board import figures
from arena.board.model import EntryResult
from arena.board.resampling import Bootstrap, Cohort, Patients, ScoredSeed
from arena.board.scoring import fill_in_scores
from arena.contracts import Floats, Indices, Labels
from arena.runner.steps.learning import FitReport, Fitted, Predicted
from arena.tasks.multilabel.metrics import best_thresholds
from arena.tasks.multilabel.reference import WHOLE_RECORD
from arena.tasks.scoring.predictions import Answers, Reference, prediction_files
from arena.tasks.scoring.scorer import Scorer, add_up

SCORES = ("metrics", "intervals", "records", "seeds", "confusion")


class Scored(NamedTuple):
    seed: ScoredSeed
    reports: list[FitReport]  # of each fold


@dataclass(frozen=True)
class Scoring:
    reference: Reference
    scorer: Scorer
    patients: Patients  # of the test records, in the order in which their answers come
    seed: int
    detected: bool

    def of(self, answers: list[Answers], reports: list[FitReport]) -> Scored:
        by_record = dict(zip(self.patients, answers, strict=True))
        assessment = self.reference.assess(by_record, self.seed, self.detected)
        return Scored(ScoredSeed.of(assessment, self.scorer, self.patients), reports)


class Row(NamedTuple):
    """An entry's scores over all its seeds, its files, and what ranking it will need."""

    scores: dict[str, Any]
    predictions: dict[str, bytes]
    derived: dict[Hashable, Any]


def row(scorer: Scorer, patients: Patients, rank_by: str, runs: dict[int, Scored]) -> Row:
    figures.remembered.clear()
    entry = EntryResult(name="", task="", status="ok")
    fill_in_scores(entry, scorer, patients, {at: each.seed for at, each in runs.items()})
    bootstrap = Bootstrap(Cohort(patients), scorer, entry.records_by_seed)
    metric = scorer.basis(scorer.metrics[rank_by], add_up(entry.records.values())).metric
    if bootstrap.has(metric):
        figures.deciding(bootstrap, metric)
    return Row(
        {name: getattr(entry, name) for name in SCORES},
        prediction_files({at: each.seed.assessment for at, each in runs.items()}),
        dict(figures.remembered),
    )


def of_beats(scoring: Scoring, beats: list[Indices]) -> Scored:
    return scoring.of([Answers(each) for each in beats], [])


def of_waves(scoring: Scoring, beats: list[Indices], points: list[dict[str, Floats]]) -> Scored:
    return scoring.of([Answers(a, points=b) for a, b in zip(beats, points, strict=True)], [])


def of_labellers(
    scoring: Scoring, folds: list[tuple[list[tuple[Indices, Labels]], Fitted | None]]
) -> Scored:
    answers = [Answers(*each) for of_fold, _ in folds for each in of_fold]
    return scoring.of(answers, [fitted.report if fitted else FitReport() for _, fitted in folds])


def of_classifiers(
    scoring: Scoring, folds: list[tuple[list[Indices], list[Indices] | None, Predicted]]
) -> Scored:
    """Each fold has its records' samples, and unless all were classified the rows that were."""
    answers = []
    for samples, rows, predicted in folds:
        for at, own in enumerate(samples):
            given = [each for each in predicted.of_part(at) if each is not None]
            if rows:
                given = [_spread(each, rows[at], len(own)) for each in given]
            answers.append(Answers(own, *given))  # type: ignore[arg-type]
    return scoring.of(answers, [predicted.report for *_, predicted in folds])


def of_labels(scoring: Scoring, folds: list[tuple[Predicted, Floats]]) -> Scored:
    """Each fold has its thresholds."""
    answers = []
    for predicted, thresholds in folds:
        for row in predicted.probabilities or ():
            said = list(compress(scoring.scorer.classes, row[0] >= thresholds))
            answers.append(Answers(WHOLE_RECORD, probabilities=row, labels=said))
    return scoring.of(answers, [predicted.report for predicted, _ in folds])


def thresholds(predicted: Predicted, truth: list[Floats]) -> Floats:
    """From the validation rows."""
    assert predicted.probabilities
    return best_thresholds(np.vstack(truth), np.vstack(predicted.probabilities))


def _spread(values: np.ndarray, rows: Indices, length: int) -> np.ndarray:
    spread = np.zeros((length, *values.shape[1:]), values.dtype)
    spread[rows] = values
    return spread
