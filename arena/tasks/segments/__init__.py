"""The task `segments`: a class for a stretch of a record, from its signal or its beat times."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from arena.contracts import Indices, Labels
from arena.data.corpus import Corpus
from arena.data.splits import Spans
from arena.data.suite.loading import task_options
from arena.data.suite.model import Suite
from arena.errors import listed
from arena.tasks.classification import FEWEST_PATIENTS, Classification, ClassReference
from arena.tasks.scoring.class_metrics import ClassScorer
from arena.tasks.scoring.predictions import Answers, Assessment
from arena.tasks.segments.labels import LabelRules
from arena.tasks.segments.notes import data_notes
from arena.tasks.segments.options import SegmentOptions


class Segments(Classification):
    name = "segments"
    predicts = "segment classes"
    scorer_type = ClassScorer
    default_metric = "macro_f1"
    unit = "segments"
    needs_signals = False

    scorer: ClassScorer

    @classmethod
    def in_words(cls, classes: Mapping[str, Sequence[str]], cited: str) -> str:
        return f"Segments were classified as {', '.join(classes)}."

    @classmethod
    def options_in_words(cls, options: Mapping[str, Any]) -> list[str]:
        said = []
        if seconds := options.get("seconds"):
            said.append(f"A segment lasted {seconds:g} s.")
        if most := options.get("per_patient"):
            segments = "segment" if most == 1 else "segments"
            said.append(f"A patient gave at most {most:,} {segments} of each class.")
        return said

    def __init__(self, suite: Suite, corpus: Corpus) -> None:
        super().__init__(suite, corpus)
        if not suite.task_options:
            raise suite.error("'segments' is missing: it says where the labels come from.")
        if "classes" in suite.model_fields_set:
            raise suite.error("in this task, `classes` goes under `segments`.", "classes")
        options = task_options(suite, SegmentOptions)
        self.options = options.model_dump(exclude_none=True)
        self.summaries = list[str](dict.fromkeys(options.summary))
        rules, offered = LabelRules(suite, options, corpus), self.sides.records
        _do_without_absent_beat_marks(suite, corpus)
        self.records = corpus.records([id for id in offered if rules.may_have_segments(id)])
        self.segments = rules.segments(self.records)
        labels = {id: each.labels for id, each in self.segments.items()}
        if len(found := {name for each in labels.values() for name in each.tolist()}) < 2:
            which = f"only {listed(found)} has" if found else "none has"
            raise suite.error(f"two classes need segments, and {which} any.", "segments")
        self.records = {id: self.records[id] for id in labels}
        self.sides = self.sides.among(labels)
        self.clock = min(record.header.fs for record in self.records.values())
        lengths = [
            (s.ends - s.starts) / self.records[id].header.fs for id, s in self.segments.items()
        ]
        self.seconds = options.seconds or float(np.round(np.median(np.concatenate(lengths)), 1))
        self.without_signal = [id for id in labels if not self.records[id].header.lead_names]
        if suite.noise and self.without_signal:
            message = f"noise needs a signal, and there is none in {listed(self.without_signal)}."
            raise suite.error(message, "noise")
        self.split(labels, list(rules.classes))
        self.scorer = replace(self.scorer, thin=self._thin_classes())
        left_out = len(offered) - len(labels)
        notes = data_notes(self.scorer.classes, self.labels, self.records, left_out, self.clock)
        corpus.notes |= dict.fromkeys(notes)

    def spans(self, id: str) -> Spans:
        own, fs = self.segments[id], self.records[id].header.fs
        return own.starts / fs, own.ends / fs

    def labels_of(self, id: str) -> Any:
        return self.labels[id], self.segments[id].starts, self.segments[id].ends

    def identity(self) -> Any:
        return super().identity(), self.segments

    def method_options(self) -> dict[str, Any]:
        return {"segments": {"summary": self.summaries}}

    def reference(self) -> "SegmentReference":
        tested = {
            id: (self.segments[id].starts[items], self.labels[id][items])
            for id, items in self.test_items.items()
        }
        return SegmentReference(self.scorer, tested)

    def _thin_classes(self) -> tuple[str, ...]:
        tested = {
            (label, self.patients[id])
            for id, items in self.test_items.items()
            for label in self.labels[id][items].tolist()
        }
        patients = Counter(label for label, _ in tested)
        return tuple(name for name in self.scorer.classes if patients[name] < FEWEST_PATIENTS)

    def classes_without_beat_marks(self) -> list[str]:
        """Such a class, as fibrillation is, would be known by its lack of marks."""
        empty = np.concatenate(
            [
                np.equal(*np.searchsorted(self.annotated_beats(id), [each.starts, each.ends]))
                for id, each in self.segments.items()
            ]
        )
        labels = np.concatenate([each.labels for each in self.segments.values()])
        return [name for name in np.unique(labels).tolist() if empty[labels == name].mean() > 0.5]


@dataclass(frozen=True)
class SegmentReference(ClassReference):
    tested: dict[str, tuple[Indices, Labels]]  # each record's starts of segments, and their labels

    def given_samples(self, id: str) -> Indices:
        return self.tested[id][0]

    def assess(self, answers: Mapping[str, Answers], seed: int, detected: bool) -> Assessment:
        verdicts = {
            id: self.at_given_samples(id, starts, labels, answers[id])
            for id, (starts, labels) in self.tested.items()
        }
        return self.assessment(verdicts, seed)


def _do_without_absent_beat_marks(suite: Suite, corpus: Corpus) -> None:
    """A user's folder of labelled recordings need have no annotation files at all."""
    if any(data.annotator for data in suite.data):
        return
    for database in corpus.databases.values():
        if not (database.in_catalog or any(map(database.is_annotated, database.records))):
            database.dataset = replace(database.dataset, annotator=None)
