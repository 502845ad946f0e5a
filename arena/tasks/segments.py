"""The task `segments`: a class for a stretch of a record, from its signal or its beat times."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from arena.contracts import Indices, Labels
from arena.data.corpus import Corpus
from arena.data.segment_labels import Labeller
from arena.data.splits import Chosen, Sides
from arena.data.suite.model import Suite
from arena.errors import listed
from arena.formats.files.common import common_if_single
from arena.runner.jobs.job import Job
from arena.runner.jobs.per_record import PerRecord, for_each
from arena.runner.steps.learning import Predicted
from arena.runner.steps.segments import Stretches, extract_segments, summary_columns
from arena.tasks import segment_notes
from arena.tasks.assessment import Assessment, assess_classes
from arena.tasks.classification import Classification
from arena.tasks.scoring.class_metrics import ClassScorer
from arena.tasks.scoring.matching import Verdicts
from arena.tasks.task import Method

# Nine patients out of nine still leave a 95% interval that reaches down to 70%.
FEWEST_PATIENTS = 10


class Segments(Classification):
    name = "segments"
    scorer_type = ClassScorer
    default_metric = "macro_f1"
    unit = "segments"

    @classmethod
    def in_words(cls, classes: Mapping[str, Sequence[str]], cited: str) -> str:
        return f"Segments were classified as {', '.join(classes)}."

    def __init__(self, suite: Suite, corpus: Corpus) -> None:
        super().__init__(suite, corpus)
        if suite.segments is None:
            raise suite.error("'segments' is missing: it says where the labels come from.")
        if "classes" in suite.model_fields_set:
            raise suite.error("in this task, `classes` goes under `segments`.", "classes")
        self.summaries = list[str](dict.fromkeys(suite.segments.summary))
        labeller, offered = Labeller(suite, suite.segments, corpus), self.sides.records
        _do_without_absent_beat_marks(suite, corpus)
        self.read([id for id in offered if labeller.may_have_segments(id)], annotated=False)
        self.segments = labeller.segments(self.records)
        labels = {id: each.labels for id, each in self.segments.items()}
        if len(found := {name for each in labels.values() for name in each.tolist()}) < 2:
            which = f"only {listed(found)} has" if found else "none has"
            raise suite.error(f"two classes need segments, and {which} any.", "segments")
        self.records = {id: self.records[id] for id in labels}
        self.sides = Sides(
            *([id for id in side if id in labels] for side in (self.sides.train, self.sides.test))
        )
        self.clock = min(record.header.fs for record in self.records.values())
        lengths = [
            (s.ends - s.starts) / self.records[id].header.fs for id, s in self.segments.items()
        ]
        self.seconds = suite.segments.seconds or float(
            np.round(np.median(np.concatenate(lengths)), 1)
        )
        self.without_signal = [id for id in labels if not self.records[id].header.lead_names]
        if suite.noise and self.without_signal:
            message = f"noise needs a signal, and there is none in {listed(self.without_signal)}."
            raise suite.error(message, "noise")
        self.split(labels, list(labeller.classes))
        self.scorer = replace(self.scorer, thin=self._thin_classes())
        corpus.notes |= dict.fromkeys(self._notes(left_out=len(offered) - len(labels)))

    def identity(self) -> Any:
        return super().identity(), self.segments

    def options(self) -> dict[str, Any]:
        return {"segments": {"summary": self.summaries}}

    def is_transductive(self, method: Method) -> bool:
        """Features that read a whole record see only their own segment, if that is all of it."""
        cut = any(
            each.ends[0] - each.starts[0] < self.records[id].header.length or len(each.starts) > 1
            for id, each in self.segments.items()
        )
        features = [each for each in method.facts["features"] if cut and not each.per_segment]
        return super().is_transductive(replace(method, facts=method.facts | {"features": features}))

    def check(self, method: Method) -> None:
        plugins = dict(method.plugins)
        if len(self.without_signal) < len(self.records):
            plugins.pop("detector", None)  # it runs only where there is a signal
        features = [
            facts
            if facts.per_segment or not facts.columns
            else replace(facts, columns=summary_columns(facts.columns, self.summaries))
            for facts in method.facts["features"]
        ]
        super().check(replace(method, plugins=plugins, facts=method.facts | {"features": features}))
        if "detector" not in method.plugins and (unmarked := self._classes_without_beat_marks()):
            raise self.suite.error(
                f"entry '{method.entry.name}' needs a `detector`: most segments of "
                f"{listed(unmarked)} have no annotated beats.",
                "entries",
                method.position,
            )

    def found(self, method: Method, testing: bool) -> PerRecord:
        found = super().found(method, testing)
        if not self.without_signal:
            return found

        def beats(id: str) -> Job | Indices:
            return found.at(id) if self.records[id].header.lead_names else self.annotated_beats(id)

        return self._per_record.setdefault(found, PerRecord(beats, found.kind))

    def tables(self, method: Method, signals: PerRecord, testing: bool) -> list[PerRecord]:
        stretches = self.per_record("stretches", self._stretches)
        shared = signals, self.found(method, testing), stretches, self.summaries
        return [
            for_each(extract_segments, *shared, plugin, about=f"{plugin} on")
            for plugin in method.plugins["features"]
        ]

    def assessment(self, method: Method, seed: int) -> Job:
        folds = [
            (self._references(fold.test), self.predicted(method, seed, fold)) for fold in self.folds
        ]
        return Job(score_segments, self.scorer, folds, seed, about="scoring")

    def _stretches(self, id: str) -> Stretches:
        segments, fs = self.segments[id], self.records[id].header.fs
        return Stretches(segments.starts, segments.ends, fs, self.clock, self.seconds)

    def _references(self, chosen: Chosen) -> Job:
        def reference(id: str) -> tuple[str, Indices, Labels]:
            starts, labels = self.segments[id].starts[chosen[id]], self.labels[id][chosen[id]]
            return id, common_if_single(starts), common_if_single(labels)

        return self.of_side("references", chosen, reference).of(chosen)

    def _thin_classes(self) -> tuple[str, ...]:
        tested = {
            (label, self.patients[id])
            for fold in self.folds
            for id, items in fold.test.items()
            for label in self.labels[id][items].tolist()
        }
        patients = Counter(label for label, _ in tested)
        return tuple(name for name in self.scorer.classes if patients[name] < FEWEST_PATIENTS)

    def _classes_without_beat_marks(self) -> list[str]:
        """Such a class, as fibrillation is, would be known by its lack of marks."""
        empty = np.concatenate(
            [
                np.equal(*np.searchsorted(self.annotated_beats(id), [each.starts, each.ends]))
                for id, each in self.segments.items()
            ]
        )
        labels = np.concatenate([each.labels for each in self.segments.values()])
        return [name for name in np.unique(labels).tolist() if empty[labels == name].mean() > 0.5]

    def _notes(self, left_out: int) -> list[str]:
        about = self.scorer.classes, self.labels, self.records
        return [
            *segment_notes.census(*about),
            *[f"Records that give no segment, and are left out: {left_out:,}."] * bool(left_out),
            *segment_notes.confounding(*about),
            *segment_notes.beat_sources(self.records, self.clock),
        ]


def score_segments(
    scorer: ClassScorer,
    folds: list[tuple[list[tuple[str, Indices, Labels]], Predicted]],
    seed: int,
) -> Assessment:
    verdicts = {
        id: Verdicts(starts, labels, *predicted.of_part(at))
        for references, predicted in folds
        for at, (id, starts, labels) in enumerate(references)
    }
    return assess_classes(
        scorer, dict(sorted(verdicts.items())), seed, [each.finding for _, each in folds]
    )


def _do_without_absent_beat_marks(suite: Suite, corpus: Corpus) -> None:
    """A user's folder of labelled recordings need have no annotation files at all."""
    if any(data.annotator for data in suite.data):
        return
    for database in corpus.databases.values():
        files = (f"{record}.{database.dataset.annotator}" for record in database.records)
        if not (database.about or database.label_table) and not any(
            (database.folder / f).is_file() for f in files
        ):
            database.dataset = replace(database.dataset, annotator=None)
