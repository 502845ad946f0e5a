"""Classifying segments: a row of features for each, from its signal or its beats."""

from abc import abstractmethod
from dataclasses import replace
from functools import cached_property
from typing import Any

from arena.contracts import Indices
from arena.data.splits import Chosen, Fold
from arena.errors import listed
from arena.runner.jobs.job import Job
from arena.runner.jobs.per_record import PerRecord, for_each
from arena.runner.pipelines.classifiers import ClassifierPipeline
from arena.runner.pipelines.method import Method
from arena.runner.registry.building import Plugin
from arena.runner.steps.predictor import Predictor
from arena.runner.steps.segments import SegmentBounds, Segmenting, extract_segments, summary_columns
from arena.tasks.segments import Segments


class RowPerSegment(ClassifierPipeline):
    """A subclass says where the segments lie. One may be a whole record."""

    task: Any  # it has `summaries`

    @abstractmethod
    def bounds(self, id: str) -> SegmentBounds: ...

    @abstractmethod
    def segmenting(self, method: Method) -> Segmenting: ...

    @cached_property
    def cuts_records(self) -> bool:
        return False

    def is_transductive(self, method: Method) -> bool:
        """Features that read a whole record see only their own segment, if that is all of it."""
        wider = [each for each in method.facts.get("features", ()) if not each.per_segment]
        features = wider if self.cuts_records else []
        return super().is_transductive(replace(method, facts=method.facts | {"features": features}))

    def completed(self, method: Method) -> Method:
        if any(each.reads_beats for each in method.facts.get("features", ())):
            return method
        plugins = {kind: each for kind, each in method.plugins.items() if kind != "detector"}
        facts = {kind: method.facts[kind] for kind in plugins}
        return replace(method, plugins=plugins, facts=facts, reads_beats=False)

    def check(self, method: Method) -> None:
        features = [
            facts
            if facts.per_segment or not facts.columns
            else replace(facts, columns=summary_columns(facts.columns, self.task.summaries))
            for facts in method.facts.get("features", ())
        ]
        super().check(replace(method, facts=method.facts | {"features": features}))

    def require_detector(self, method: Method, why: str) -> None:
        if method.reads_beats and "detector" not in method.plugins:
            raise self.suite.error(
                f"entry '{method.entry.name}' needs a `detector`: {why}. "
                "A feature set that does without beats may say `needs_beats = False`.",
                *("entries", method.position),
            )

    def tables(self, method: Method, signals: PerRecord, testing: bool) -> list[PerRecord]:
        bounds, found = self.per_record("bounds", self.bounds), self.found(method, testing)
        # What reads no beats is shared by all entries, whatever their detector.
        unread = self.per_record("annotated", self.task.annotated_beats)
        return [
            for_each(
                extract_segments,
                *(signals, found if facts.reads_beats else unread, bounds),
                *(self.task.summaries, plugin),
                about=f"{plugin} on",
            )
            for plugin, facts in method.feature_sets
        ]

    def test_samples(self, method: Method, chosen: Chosen) -> tuple[Job, None]:
        starts = self.of_side("starts", chosen, lambda id: self.bounds(id).starts[chosen[id]])
        return starts.of(chosen), None

    def predictor(
        self, method: Method, seed: int, fold: Fold, detector: Plugin | None = None
    ) -> Predictor:
        trained = super().predictor(method, seed, fold, detector)
        return replace(trained, segmenting=self.segmenting(method))


class SegmentPipeline(RowPerSegment):
    task: Segments

    @cached_property
    def cuts_records(self) -> bool:
        return any(
            each.ends[0] - each.starts[0] < self.records[id].header.length or len(each.starts) > 1
            for id, each in self.task.segments.items()
        )

    def check(self, method: Method) -> None:
        plugins = dict(method.plugins)
        if len(self.task.without_signal) < len(self.records):
            plugins.pop("detector", None)  # it runs only where there is a signal
        super().check(replace(method, plugins=plugins))
        if "detector" not in method.plugins and (names := self.task.classes_without_beat_marks()):
            self.require_detector(
                method, f"most segments of {listed(names)} have no annotated beats"
            )

    def found(self, method: Method, testing: bool) -> PerRecord:
        found = super().found(method, testing)
        if not self.task.without_signal:
            return found

        def beats(id: str) -> Job | Indices:
            return (
                found.at(id)
                if self.records[id].header.lead_names
                else self.task.annotated_beats(id)
            )

        return self._per_record.setdefault(found, PerRecord(beats, found.kind))

    def bounds(self, id: str) -> SegmentBounds:
        segments, fs = self.task.segments[id], self.records[id].header.fs
        return SegmentBounds(segments.starts, segments.ends, fs, self.task.clock, self.task.seconds)

    def segmenting(self, method: Method) -> Segmenting:
        task, cut = self.task, "seconds" in self.task.options
        return Segmenting(task.seconds, cut, task.clock, task.summaries, method.reads_beats)
