"""The labels of the test records, and one seed's answers set against them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import compress

import numpy as np

from arena.contracts import Indices
from arena.formats.files.tables import as_cell
from arena.tasks.multilabel.metrics import BETWEEN_LABELS, COUNTS, LabelScorer, outcomes_of
from arena.tasks.scoring.matching import MISTAKES_SHOWN, Mistake
from arena.tasks.scoring.metric import Cases
from arena.tasks.scoring.predictions import (
    PREDICTIONS,
    Answers,
    Assessment,
    Mismatch,
    Reference,
    Row,
    Sheet,
)
from arena.tasks.scoring.probabilities import ClassCurves, class_curves
from arena.tasks.scoring.scorer import RecordCounts

WHOLE_RECORD = np.zeros(1, np.int64)  # as the samples that are answered for
LABELS_DRAWN, ALL_LABELS = 5, "(all labels)"


@dataclass(frozen=True)
class LabelReference(Reference):
    scorer: LabelScorer
    labels: dict[str, list[str]]  # by record

    def given_samples(self, id: str) -> Indices:
        return WHOLE_RECORD

    def assess(self, answers: Mapping[str, Answers], seed: int, detected: bool) -> Assessment:
        cases, classes = self.cases(answers), self.scorer.classes
        truth, said = cases.truth, cases.decisions
        assert said is not None
        tallies = np.sum(outcomes_of(cases), axis=2).T.tolist()
        counts: RecordCounts = {
            id: {key: count for key, count in zip(COUNTS, own, strict=True) if count}
            for id, own in zip(self.labels, tallies, strict=True)
        }
        cells = ([BETWEEN_LABELS.join(compress(classes, row)) for row in m] for m in (truth, said))
        columns = zip(self.labels, *cells, cases.probabilities.tolist(), strict=True)
        sheet = Sheet.of(
            ["record", "seed", "reference", "predicted", *(f"p_{name}" for name in classes)],
            ([id, seed, true, given, *own] for id, true, given, own in columns),
        )
        mistakes, curves = list(self._worst_mistakes(cases)), list(self._curves(cases))
        return Assessment(counts, {PREDICTIONS: sheet}, mistakes, cases=cases, curves=curves)

    def cases(self, answers: Mapping[str, Answers]) -> Cases:
        probabilities, said = [], []
        for id in self.labels:
            given, names = answers[id].probabilities, answers[id].labels
            if given is None or names is None or len(given) != 1 or abs(given - 0.5).max() > 0.5:
                raise Mismatch(f"{id}: the answers are not a probability for each label.")
            probabilities.append(given[0])
            said.append(names)
        truth, decisions = self.scorer.matrix(list(self.labels.values())), self.scorer.matrix(said)
        owners = list(self.labels)
        return Cases(owners, np.arange(len(owners)), truth, np.array(probabilities), decisions)

    def answers_in(self, rows: list[Row], extra: list[Row]) -> Answers:
        (row,) = rows
        values = [float(row[as_cell(f"p_{name}")]) for name in self.scorer.classes]
        said = sorted(self.scorer.names_in(row["predicted"]), key=self.scorer.classes.index)
        return Answers(WHOLE_RECORD, probabilities=np.array([values]), labels=said)

    def _worst_mistakes(self, cases: Cases) -> Iterator[Mistake]:
        """Those that were made with most confidence, each of another label and record."""
        wrong = cases.truth != cases.decisions
        errors = np.where(wrong, np.abs(cases.truth - cases.probabilities), -1)
        for _ in range(MISTAKES_SHOWN):
            row, column = divmod(int(errors.argmax()), errors.shape[1])
            if errors[row, column] < 0:
                return
            id, is_true = cases.owners[row], cases.truth[row, column]
            label = f"{self.scorer.classes[column]} at {cases.probabilities[row, column]:.3g}"
            count = int((wrong[:, column] & (cases.truth[:, column] == is_true)).sum())
            said = f"{'Missed' if is_true else 'False'} {label}"
            yield Mistake(id, 0, ", ".join(self.labels[id]) or "none", said, count)
            errors[row], errors[:, column] = -1, -1

    def _curves(self, cases: Cases) -> Iterator[ClassCurves]:
        """Of all labels together, and of the commonest."""
        truth, said = cases.truth, cases.probabilities
        pooled = cases._replace(truth=truth.reshape(-1, 1), probabilities=said.reshape(-1, 1))
        yield from class_curves([ALL_LABELS], pooled)
        top = np.argsort(-truth.sum(axis=0), kind="stable")[:LABELS_DRAWN]
        commonest = cases._replace(truth=truth[:, top], probabilities=said[:, top])
        yield from class_curves([self.scorer.classes[at] for at in top], commonest)
