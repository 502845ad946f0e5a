"""Classifying beats: from features of annotated or detected beats, or by a labeller."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from arena.data.splits import Chosen, Fold
from arena.data.suite.entries import Entry
from arena.runner.jobs.job import Job
from arena.runner.jobs.per_record import PerRecord, for_each
from arena.runner.pipelines import labellers
from arena.runner.pipelines.classifiers import ClassifierPipeline
from arena.runner.pipelines.method import Method
from arena.runner.pipelines.pipeline import LEARNING_OPTIONS, Pipeline
from arena.runner.registry.building import Plugin
from arena.runner.steps import scoring
from arena.runner.steps.labellers import read_answers
from arena.runner.steps.predictor import Predictor, answer
from arena.runner.steps.signals import extract
from arena.tasks.scoring import matching


class BeatPipeline(ClassifierPipeline):
    meaningless = ("delineator", "probabilities")

    @classmethod
    def options_for(cls, entry: Entry) -> tuple[Sequence[str], Sequence[str]]:
        if not entry.does_the_whole_job:
            return ("detector", *cls.required) if entry.quality else cls.required, cls.meaningless
        of_labeller = {"labeller", "augment", "filter", "quality", "training"}
        own = of_labeller if entry.labeller else {"annotations"}
        every = ("detector", "delineator", "filter", "quality", *LEARNING_OPTIONS)
        return (), [option for option in every if option not in own]

    def check(self, method: Method) -> None:
        if method.entry.does_the_whole_job:
            Pipeline.check(self, method)
            if method.entry.annotations:
                method.answers.update(labellers.answer_files(self.task, method))
            return
        super().check(method)
        for plugin, facts in method.feature_sets:
            if facts.per_segment:
                message = f"{plugin} gives one row per segment, and this task needs one per beat."
                raise self.suite.error(message, "entries", method.position, "features")

    def tables(self, method: Method, signals: PerRecord, testing: bool) -> list[PerRecord]:
        beats = self.found(method, testing)
        return [
            for_each(extract, signals, beats, plugin, about=f"{plugin} on")
            for plugin in method.plugins["features"]
        ]

    def labelled_rows(
        self, method: Method, chosen: Chosen, testing: bool
    ) -> tuple[PerRecord, PerRecord]:
        if "detector" not in method.plugins:
            return super().labelled_rows(method, chosen, testing)
        matches = self._matches(method, chosen, testing)
        labels = self.per_record("labels", self.task.labels.__getitem__)
        return (
            for_each(matching.paired_detections, matches, about="labelling"),
            for_each(matching.paired_labels, matches, labels, about="labelling"),
        )

    def test_rows(self, method: Method, chosen: Chosen) -> PerRecord:
        if "detector" not in method.plugins:
            return super().test_rows(method, chosen)
        matches = self._matches(method, chosen, testing=True)
        return for_each(matching.detections_to_classify, matches, about="matching")

    def summary(self, method: Method, seed: int) -> Job | None:
        return None if method.entry.does_the_whole_job else super().summary(method, seed)

    def test_samples(self, method: Method, chosen: Chosen) -> tuple[Job, Job | None]:
        if "detector" in method.plugins:
            detections = self.found(method, testing=True)
            return detections.of(chosen), self.test_rows(method, chosen).of(chosen)
        beats = self.task.annotated_beats
        return self.of_side("beats", chosen, lambda id: beats(id)[chosen[id]]).of(chosen), None

    def fitted(self, method: Method, seed: int, fold: Fold) -> Job:
        return super().fitted(method.in_training, seed, fold)

    def predictor(
        self, method: Method, seed: int, fold: Fold, detector: Plugin | None = None
    ) -> Predictor:
        if not method.entry.labeller:
            trained = super().predictor(method, seed, fold, detector)
        else:
            fit: Any = labellers.fit_job(self, method, seed, fold)
            trained = replace(Pipeline.predictor(self, method, seed, fold, detector), fitted=fit)
        return replace(trained, classes=self.task.class_map)

    def answers(self, method: Method, seed: int, fold: Fold) -> tuple[PerRecord, Any]:
        """For an entry that finds its own beats: those of each record, and the fit behind them."""
        if method.entry.annotations:
            arguments = PerRecord(method.answers.__getitem__), self.headers, self.task.class_map
            return for_each(read_answers, *arguments, about="the file of"), None
        whole, signals = self.predictor(method, seed, fold), self.signals(method.entry, True)
        main = whole.learner.classifier if whole.learner else whole.finder
        return for_each(answer, whole, signals, about=f"{main} on", predicts=True), whole.fitted

    def assessment(self, method: Method, seed: int) -> Job:
        if not method.entry.finds_its_own_beats:
            return super().assessment(method, seed)
        folds = []
        for fold in self.task.folds:
            answers, fit = self.answers(method, seed, fold)
            folds.append((answers.of(fold.test), fit))
        return Job(scoring.of_labellers, self.scoring(method, seed), folds, about="scoring")

    def _matches(self, method: Method, chosen: Chosen, testing: bool) -> PerRecord:
        """Each record's `Match` of its detections with the chosen beats."""
        marks = self.per_record("marks", lambda id: self.records[id].annotations)
        found, items = self.found(method, testing), self.items(chosen)
        arguments = marks, self.headers, self.suite.start, found, items
        return for_each(matching.match_detections, *arguments, about="matching")
