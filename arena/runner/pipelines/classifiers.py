"""The jobs that fit a classifier on rows of features, and predict with it, fold by fold."""

from abc import abstractmethod
from collections.abc import Callable
from functools import cache
from typing import Any, ClassVar

from arena.data.splits import Chosen, Fold
from arena.data.suite.training import Training
from arena.errors import unknown
from arena.runner.jobs.job import Job
from arena.runner.jobs.per_record import PerRecord
from arena.runner.pipelines.method import Method
from arena.runner.pipelines.pipeline import Pipeline
from arena.runner.steps import learning, scoring
from arena.runner.steps.rows import Parts, column_names
from arena.tasks.classification import Classification


class ClassifierPipeline(Pipeline):
    """A subclass says how a record becomes rows."""

    required = ("features", "classifier")
    meaningless: ClassVar[tuple[str, ...]] = ("delineator", "labeller", "annotations", "quality")

    task: Classification

    @abstractmethod
    def test_samples(self, method: Method, chosen: Chosen) -> tuple[Job, Job | None]:
        """Each record's samples that are answered for, and if not all, the rows classified."""

    @abstractmethod
    def tables(self, method: Method, signals: PerRecord, testing: bool) -> list[PerRecord]:
        """For each feature set, the `Features` of each whole record."""

    def labelled_rows(
        self, method: Method, chosen: Chosen, testing: bool
    ) -> tuple[PerRecord, PerRecord]:
        """The rows of each record's tables for the chosen items, and their labels."""
        return self.items(chosen), self.of_side(
            "labels", chosen, lambda id: self.task.labels[id][chosen[id]]
        )

    def test_rows(self, method: Method, chosen: Chosen) -> PerRecord:
        return self.items(chosen)

    @property
    def headers(self) -> PerRecord:
        return self.per_record("headers", lambda id: self.records[id].header)

    def items(self, chosen: Chosen) -> PerRecord:
        return self.of_side("items", chosen, chosen.__getitem__)

    def of_side(self, name: str, chosen: Chosen, value_of: Callable[[str], Any]) -> PerRecord:
        """`value_of` must hold on to `chosen`, which is known here by its address."""
        return self.per_record((name, id(chosen)), value_of)

    def check(self, method: Method) -> None:
        super().check(method)
        if method.entry.training and not method.facts["classifier"][0].network:
            message = f"`training` is for networks, and {method.one('classifier')} trains itself."
            raise self.suite.error(message, "entries", method.position, "training")
        sets = zip(method.plugins["features"], method.facts["features"], strict=True)
        declared = [(plugin.name, facts.columns or ()) for plugin, facts in sets]
        if all(columns for _, columns in declared):
            names = column_names(declared)
            if wrong := sorted(set(method.entry.columns) - set(names)):
                message = unknown("column", wrong[0], names)
                raise self.suite.error(message, "entries", method.position, "columns")

    def assessment(self, method: Method, seed: int) -> Job:
        folds = [
            (*self.test_samples(method, fold.test), self.predicted(method, seed, fold))
            for fold in self.task.folds
        ]
        return Job(scoring.of_classifiers, self.scoring(method, seed), folds, about="scoring")

    def summary(self, method: Method, seed: int) -> Job | None:
        learner, fitted = self.learner(method, seed), self.fitted(method, seed, self.task.folds[0])
        return Job(learning.summarise, learner, fitted, about=f"summary of {learner.classifier}")

    def learner(self, method: Method, seed: int) -> learning.Learner:
        entry, transforms = method.entry, method.plugins.get("transform", [])
        return learning.Learner(
            method.plugins["classifier"],
            transforms,
            entry.columns,
            entry.balance,
            self.task.scorer.classes,
            seed,
            entry.training or Training(),
        )

    def copies(self, method: Method, testing: bool) -> list[PerRecord]:
        """The signals as they are and, for training, each altered copy of them."""
        changes = [None] if testing else [None, *method.entry.augment]
        return [self.signals(method.entry, testing, change) for change in changes]

    def parts(self, method: Method, fold: Fold, rows: PerRecord, testing: bool) -> Parts:
        ids = tuple(fold.test if testing else fold.train)
        tables = [
            [each.of(ids) for each in self.tables(method, signals, testing)]
            for signals in self.copies(method, testing)
        ]
        first = len(fold.train) * (1 + len(method.entry.augment)) if testing else 0
        return Parts(tables, rows.of(ids), self.patient_numbers(fold).of(ids), first)

    def labelled_parts(
        self, method: Method, fold: Fold, testing: bool = False
    ) -> tuple[Parts, Job]:
        """The rows of one side that have a label, and those labels, part by part."""
        chosen = fold.test if testing else fold.train
        rows, labels = self.labelled_rows(method, chosen, testing)
        parts = self.parts(method, fold, rows, testing)
        return parts, labels.of([id for id in chosen for _ in parts.tables])

    def fitted(self, method: Method, seed: int, fold: Fold) -> Job:
        parts, labels = self.labelled_parts(method, fold)
        learner = self.learner(method, seed)
        return Job(learning.fit, learner, parts, labels, about=f"fitting {learner.classifier}")

    def test_parts(self, method: Method, fold: Fold) -> Parts:
        return self.parts(method, fold, self.test_rows(method, fold.test), testing=True)

    def predicted(self, method: Method, seed: int, fold: Fold) -> Job:
        """The job that gives the predicted classes of each test record of the fold, in order."""
        learner, parts = self.learner(method, seed), self.test_parts(method, fold)
        about = f"predicting with {learner.classifier}"
        return Job(learning.predict, learner, self.fitted(method, seed, fold), parts, about=about)

    def patient_numbers(self, fold: Fold) -> PerRecord:
        """In order of appearance, from the training side on."""
        patients = self.task.patients

        @cache
        def numbers() -> dict[str, int]:
            people = dict.fromkeys(patients[id] for id in (*fold.train, *fold.test))
            return {person: number for number, person in enumerate(people)}

        return self.per_record(("patients", id(fold)), lambda id: numbers()[patients[id]])
