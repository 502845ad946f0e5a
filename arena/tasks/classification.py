"""What the tasks that train a classifier share: folds, and the scoring of classes."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from arena.contracts import Indices, Labels
from arena.data.splits import (
    Chosen,
    Spans,
    check_selected_classes,
    make_folds,
    with_own_first_seconds,
)
from arena.formats.files.tables import as_cell
from arena.tasks.scoring.class_metrics import ClassScorer
from arena.tasks.scoring.matching import Verdicts, typical_mistakes
from arena.tasks.scoring.metric import Cases
from arena.tasks.scoring.predictions import (
    PREDICTIONS,
    Answers,
    Assessment,
    Mismatch,
    Reference,
    Row,
    Sheet,
    samples_in,
)
from arena.tasks.scoring.probabilities import class_curves
from arena.tasks.scoring.scorer import NO_BEAT, SHUT_DOWN, RecordCounts
from arena.tasks.task import Task

# Nine patients out of nine still leave a 95% interval that reaches down to 70%.
FEWEST_PATIENTS = 10


class Classification(Task):
    """A subclass reads its records, and calls `split` with their labels."""

    entrants = "classifiers"

    labels: Mapping[str, Any]  # of each record's items

    def split(self, labels: Mapping[str, Labels], classes: list[str]) -> None:
        """Make the folds from each record's labels, where an empty label leaves an item out."""
        suite = self.suite
        if suite.split is None:
            raise suite.error(f"'split' is missing: the task {self.name} trains its entries.")
        check_selected_classes(suite, classes)
        self.labels = dict(labels)
        for name, wanted in suite.select.by_class.items():
            allowed = set(self.corpus.select(suite, wanted, "select", "by_class", name))
            for id in self.labels.keys() - allowed:
                self.labels[id] = np.where(self.labels[id] == name, "", self.labels[id])
        self.patients = {id: record.patient for id, record in self.records.items()}
        if not suite.allow_shared_patients:
            self.sides = self.corpus.without_duplicates(self.sides)
        self.folds = make_folds(suite, self.sides, self.labels, self.patients, self.corpus.copied)
        if suite.adapt:
            self.folds = list(with_own_first_seconds(suite, self.folds, self.spans, self.patients))
        self.scorer = type(self.scorer)(tuple(classes))

    @abstractmethod
    def spans(self, id: str) -> Spans: ...

    @property
    def test_items(self) -> Chosen:
        """Of all folds together. No record is tested in two."""
        return dict(sorted(pair for fold in self.folds for pair in fold.test.items()))

    def labels_of(self, id: str) -> Any:
        return self.labels[id]

    def identity(self) -> Any:
        folds = [{side: ids for side, ids in vars(fold).items() if ids} for fold in self.folds]
        return super().identity(), self.scorer.classes, dict(self.labels), folds


@dataclass(frozen=True)
class ClassReference(Reference):
    scorer: ClassScorer

    def at_given_samples(
        self, id: str, samples: Indices, labels: Labels, answers: Answers
    ) -> Verdicts:
        """For a method that was told where the beats or segments are."""
        if answers.classes is None or not np.array_equal(samples, answers.samples):
            raise Mismatch(f"{id}: the answers are not for the samples that are tested.")
        return Verdicts(samples, labels, answers.classes, answers.probabilities)

    def assessment(self, verdicts: Mapping[str, Verdicts], seed: int) -> Assessment:
        counts: RecordCounts = {}
        rows: list[tuple[Any, ...]] = []
        blank = {NO_BEAT: "", SHUT_DOWN: ""}
        for id, each in verdicts.items():
            counts[id] = {self.scorer.cell(*cell): len(at) for cell, at in each.cells.items()}
            columns = each.samples.tolist(), each.reference.tolist(), each.predicted.tolist()
            rows += [
                (id, at, blank.get(true, true), blank.get(said, said), seed)
                for at, true, said in zip(*columns, strict=True)
            ]
        header = ["record", "sample", "reference", "predicted", "seed"]
        given = [each.probabilities for each in verdicts.values() if each.probabilities is not None]
        cases, classes = None, self.scorer.classes
        if len(given) == len(verdicts):
            truth = np.concatenate([each.reference for each in verdicts.values()])
            owner = np.repeat(np.arange(len(given)), list(map(len, given)))
            is_of_class = truth[:, None] == np.array(classes)
            cases = Cases(list(verdicts), owner, is_of_class, np.vstack(given, dtype=float))
            more = cases.probabilities.tolist()
            rows = [(*row, *own) for row, own in zip(rows, more, strict=True)]
            header += [f"p_{name}" for name in classes]
        sheets = {PREDICTIONS: Sheet.of(header, rows)}
        curves = list(class_curves(classes, cases)) if cases else []
        return Assessment(counts, sheets, typical_mistakes(verdicts), cases=cases, curves=curves)

    def answers_in(self, rows: list[Row], extra: list[Row]) -> Answers:
        names = {as_cell(name): name for name in ("", *self.scorer.classes)}
        columns = [as_cell(f"p_{name}") for name in self.scorer.classes]
        given = [row for row in rows if row["predicted"]] + extra
        given.sort(key=lambda row: int(row["sample"]))
        classes = np.array([names[row["predicted"]] for row in given], str)
        if not rows or columns[0] not in rows[0]:
            return Answers(samples_in(given), classes)
        values = [[float(row.get(column, 0)) for column in columns] for row in given]
        return Answers(samples_in(given), classes, np.reshape(values, (len(given), len(columns))))
