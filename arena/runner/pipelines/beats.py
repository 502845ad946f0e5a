"""Classifying beats: from features of annotated or detected beats, or by a labeller."""

from collections.abc import Sequence

from arena.data.splits import Chosen
from arena.data.suite.entries import Entry
from arena.runner.jobs.job import Job
from arena.runner.jobs.per_record import PerRecord, for_each
from arena.runner.pipelines import labellers
from arena.runner.pipelines.classifiers import ClassifierPipeline
from arena.runner.pipelines.method import Method
from arena.runner.pipelines.pipeline import LEARNING_OPTIONS, Pipeline
from arena.runner.steps import scoring
from arena.runner.steps.signals import extract
from arena.tasks.scoring import matching


class BeatPipeline(ClassifierPipeline):
    meaningless = ("delineator",)

    @classmethod
    def options_for(cls, entry: Entry) -> tuple[Sequence[str], Sequence[str]]:
        if not entry.does_the_whole_job:
            return super().options_for(entry)
        own = {"labeller", "augment", "filter"} if entry.labeller else {"annotations"}
        every = ("detector", "delineator", "filter", *LEARNING_OPTIONS)
        return (), [option for option in every if option not in own]

    def check(self, method: Method) -> None:
        if method.entry.does_the_whole_job:
            Pipeline.check(self, method)
            if method.entry.annotations:
                method.answers.update(labellers.answer_files(self.task, method))
            return
        super().check(method)
        for plugin, facts in zip(method.plugins["features"], method.facts["features"], strict=True):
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

    def assessment(self, method: Method, seed: int) -> Job:
        if not method.entry.does_the_whole_job:
            return super().assessment(method, seed)
        folds = [labellers.answers(self, method, seed, fold) for fold in self.task.folds]
        return Job(scoring.of_labellers, self.scoring(method, seed), folds, about="scoring")

    def _matches(self, method: Method, chosen: Chosen, testing: bool) -> PerRecord:
        """Each record's `Match` of its detections with the chosen beats."""
        marks = self.per_record("marks", lambda id: self.records[id].annotations)
        found, items = self.found(method, testing), self.items(chosen)
        arguments = marks, self.headers, self.suite.start, found, items
        return for_each(matching.match_detections, *arguments, about="matching")
