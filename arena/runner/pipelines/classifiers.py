"""The jobs that fit a classifier on rows of features, and predict with it, fold by fold."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from typing import Any, ClassVar, cast

from arena.data.splits import Chosen, Fold
from arena.data.suite.training import TRAINING_PARTS
from arena.errors import unknown
from arena.formats.files.sums import Files
from arena.runner.jobs.job import Job
from arena.runner.jobs.per_record import PerRecord
from arena.runner.pipelines.method import Method
from arena.runner.pipelines.pipeline import Pipeline
from arena.runner.registry.building import Plugin
from arena.runner.registry.parts import marks_of
from arena.runner.steps import learning, scoring
from arena.runner.steps.encoders import Picked, encode
from arena.runner.steps.epochs import Monitor
from arena.runner.steps.learner import Learner
from arena.runner.steps.mapped import Mapped
from arena.runner.steps.predictor import Predictor
from arena.runner.steps.rows import Parts, column_names
from arena.tasks.classification import Classification


class ClassifierPipeline(Pipeline):
    """A subclass says how a record becomes rows."""

    required: ClassVar[tuple[str, ...]] = ("features", "classifier")
    meaningless: ClassVar[tuple[str, ...]] = (
        *("delineator", "labeller", "annotations", "probabilities", "quality"),
    )

    maps_signals: ClassVar[bool] = False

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
        self._check_training(method)
        declared = [(plugin.name, facts.columns or ()) for plugin, facts in method.feature_sets]
        if all(columns for _, columns in declared):
            names = column_names(declared)
            if wrong := sorted(set(method.entry.columns) - set(names)):
                message = unknown("column", wrong[0], names)
                raise self.suite.error(message, "entries", method.position, "columns")

    def _check_training(self, method: Method) -> None:
        """This also finds its files of weights."""
        training, keys = method.training, ("entries", method.position, "training")
        metrics = ["loss", "rank_by", *self.task.scorer.metrics]
        if training.monitor and training.monitor not in metrics:
            raise self.suite.error(unknown("metric", training.monitor, metrics), *keys, "monitor")
        weight = "weight" if self.task.scorer.has_one_class_each else "pos_weight"
        for option, name in (("class_weight", weight), ("label_smoothing", "label_smoothing")):
            if training.loss and getattr(training, option):
                loss, named = method.one("loss"), method.facts["loss"][0].parameters
                if name not in named or name in loss.parameters:
                    message = f"`{option}` needs {loss} to have an open parameter `{name}`."
                    raise self.suite.error(message, *keys, option)
        files = {"": training.weights} if isinstance(training.weights, str) else training.weights
        for part, written in (files or {}).items():
            if not (path := self.suite.path(written, *keys, "weights")).is_file():
                raise self.suite.error(f"there is no file of weights {path}.", *keys, "weights")
            method.weights[part] = Files.of(path.parent, [path.name])
        if files and marks_of(method.entry, method.facts["classifier"]).trained_on is None:
            raise self.suite.error(
                f"entry '{method.entry.name}' starts from a file of weights, so it needs "
                "`trained_on`: the records or databases behind them, such as [ds1, svdb], or [].",
                *(*keys, "weights"),
            )

    def assessment(self, method: Method, seed: int) -> Job:
        folds = [
            (*self.test_samples(method, fold.test), self.predicted(method, seed, fold))
            for fold in self.task.folds
        ]
        return Job(scoring.of_classifiers, self.scoring(method, seed), folds, about="scoring")

    def summary(self, method: Method, seed: int) -> Job | None:
        learner, fitted = self.learner(method, seed), self.fitted(method, seed, self.task.folds[0])
        return Job(learning.summarise, learner, fitted, about=f"summary of {learner.classifier}")

    def learner(self, method: Method, seed: int) -> Learner:
        entry, transforms = method.entry, method.plugins.get("transform", [])
        parts = [method.one(kind) for kind in TRAINING_PARTS if kind in method.plugins]
        metric = self.task.rank_by if (name := method.training.monitor) == "rank_by" else name
        monitor = Monitor(self.task.scorer, metric) if metric and metric != "loss" else None
        return Learner(
            method.plugins["classifier"],
            transforms,
            entry.columns,
            entry.balance,
            self.task.scorer.classes,
            seed,
            method.training,
            *(parts, method.weights, monitor),
            multilabel=not self.task.scorer.has_one_class_each,
        )

    def predictor(
        self, method: Method, seed: int, fold: Fold, detector: Plugin | None = None
    ) -> Predictor:
        return replace(
            super().predictor(method, seed, fold, detector),
            classes={name: [] for name in self.task.scorer.classes},
            learner=self.learner(method, seed),
            fitted=cast(learning.Fitted, self.fitted(method, seed, fold)),
        )

    def copies(self, method: Method, testing: bool) -> list[PerRecord]:
        """The signals as they are and, for training, each altered copy of them."""
        changes = [None] if testing else [None, *method.entry.augment]
        return [self.signals(method.entry, testing, change) for change in changes]

    def parts(self, method: Method, fold: Fold, rows: PerRecord, side: str) -> Parts:
        ids, testing = tuple(getattr(fold, side)), side == "test"
        copies = self.copies(method, testing)[: None if side == "train" else 1]
        tables = [list(self._encoded(method, signals, side, ids)) for signals in copies]
        trained = len(fold.train) * (1 + len(method.entry.augment))
        first = {"train": 0, "valid": trained, "test": trained + len(fold.valid)}[side]
        return Parts(tables, rows.of(ids), self.patient_numbers(fold).of(ids), first)

    def _encoded(
        self, method: Method, signals: PerRecord, side: str, ids: tuple[str, ...]
    ) -> Iterator[Any]:
        """Those records' tables, with each encoder's in place of the signals that it reads."""
        tables, training = self.tables(method, signals, side == "test"), method.training
        for at, (plugin, facts) in enumerate(method.feature_sets):
            if at in method.encoders:
                mapped, places = self._pooled(tables[method.encoders[at]], side, ids)
                given, about = (mapped, training.device, training.threads), f"running {plugin}"
                job = Job(encode, plugin, *given, about=about, threads=training.threads)
                yield Picked(job, places)
            elif at in method.encoders.values():
                continue
            elif self.maps_signals and not facts.columns:
                yield Picked(*self._pooled(tables[at], side, ids))
            else:
                yield tables[at].of(ids)

    def _pooled(
        self, tables: PerRecord, side: str, ids: tuple[str, ...]
    ) -> tuple[Mapped, list[int]]:
        """One mapped file, or encoder's job, serves that side of all folds. Also their places."""
        pool = sorted({*ids}.union(*(getattr(fold, side) for fold in self.task.folds)))
        place = {id: number for number, id in enumerate(pool)}
        return Mapped(bundle := tables.of(pool), bundle.key), [place[id] for id in ids]

    def labelled_parts(self, method: Method, fold: Fold, side: str) -> tuple[Parts, Job]:
        """The rows of one side that have a label, and those labels, part by part."""
        chosen = getattr(fold, side)
        rows, labels = self.labelled_rows(method, chosen, side == "test")
        parts = self.parts(method, fold, rows, side)
        return parts, labels.of([id for id in chosen for _ in parts.tables])

    def fitted(self, method: Method, seed: int, fold: Fold) -> Job:
        learner, data = self.learner(method, seed), self.labelled_parts(method, fold, "train")
        valid = self.labelled_parts(method, fold, "valid") if fold.valid else None
        about, threads = f"fitting {learner.classifier}", method.training.threads
        return Job(learning.fit, learner, *data, valid, about=about, threads=threads)

    def test_parts(self, method: Method, fold: Fold) -> Parts:
        return self.parts(method, fold, self.test_rows(method, fold.test), "test")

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
            people = dict.fromkeys(patients[id] for id in (*fold.train, *fold.valid, *fold.test))
            return {person: number for number, person in enumerate(people)}

        return self.per_record(("patients", id(fold)), lambda id: numbers()[patients[id]])
