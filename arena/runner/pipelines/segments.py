"""Classifying segments: a row of features for each, from its signal or its beats."""

from dataclasses import replace

from arena.contracts import Indices
from arena.data.splits import Chosen
from arena.errors import listed
from arena.runner.jobs.job import Job
from arena.runner.jobs.per_record import PerRecord, for_each
from arena.runner.pipelines.classifiers import ClassifierPipeline
from arena.runner.pipelines.method import Method
from arena.runner.steps.segments import SegmentBounds, extract_segments, summary_columns
from arena.tasks.segments import Segments


class SegmentPipeline(ClassifierPipeline):
    task: Segments

    def is_transductive(self, method: Method) -> bool:
        """Features that read a whole record see only their own segment, if that is all of it."""
        cut = any(
            each.ends[0] - each.starts[0] < self.records[id].header.length or len(each.starts) > 1
            for id, each in self.task.segments.items()
        )
        features = [each for each in method.facts["features"] if cut and not each.per_segment]
        return super().is_transductive(replace(method, facts=method.facts | {"features": features}))

    def check(self, method: Method) -> None:
        plugins = dict(method.plugins)
        if len(self.task.without_signal) < len(self.records):
            plugins.pop("detector", None)  # it runs only where there is a signal
        features = [
            facts
            if facts.per_segment or not facts.columns
            else replace(facts, columns=summary_columns(facts.columns, self.task.summaries))
            for facts in method.facts["features"]
        ]
        super().check(replace(method, plugins=plugins, facts=method.facts | {"features": features}))
        if "detector" not in method.plugins and (
            unmarked := self.task.classes_without_beat_marks()
        ):
            raise self.suite.error(
                f"entry '{method.entry.name}' needs a `detector`: most segments of "
                f"{listed(unmarked)} have no annotated beats.",
                "entries",
                method.position,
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

    def tables(self, method: Method, signals: PerRecord, testing: bool) -> list[PerRecord]:
        bounds = self.per_record("bounds", self._bounds)
        shared = signals, self.found(method, testing), bounds, self.task.summaries
        return [
            for_each(extract_segments, *shared, plugin, about=f"{plugin} on")
            for plugin in method.plugins["features"]
        ]

    def test_samples(self, method: Method, chosen: Chosen) -> tuple[Job, None]:
        segments = self.task.segments
        starts = self.of_side("starts", chosen, lambda id: segments[id].starts[chosen[id]])
        return starts.of(chosen), None

    def _bounds(self, id: str) -> SegmentBounds:
        segments, fs = self.task.segments[id], self.records[id].header.fs
        return SegmentBounds(segments.starts, segments.ends, fs, self.task.clock, self.task.seconds)
