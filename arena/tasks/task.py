"""What a task is, and what all tasks share."""

import copy
from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar, Literal, Self

from arena.contracts import Indices
from arena.data.corpus import Corpus, Surveyor
from arena.data.library import Library
from arena.data.splits import Fold
from arena.data.suite.entries import Entry
from arena.data.suite.model import Suite
from arena.data.survey import RecordInfo
from arena.errors import listed
from arena.formats.annotations import NO_MARKS, Annotations
from arena.formats.recording import LEAD_II_ELSE_FIRST, Header, LeadChoice
from arena.tasks.scoring.predictions import Reference
from arena.tasks.scoring.scorer import Figures, Scorer

Output = Literal["beats", "waves", "beat classes", "segment classes", "labels"]
MarkedRecords = dict[str, tuple[Annotations, Header]]


class Task(ABC):
    """The class says how the task is scored and shown, which is all that stored results need.

    An instance is the task on one suite's records under one condition: its folds and its labels.
    """

    name: ClassVar[str]
    predicts: ClassVar[Output]  # which decides how its entries are run
    scorer_type: ClassVar[type[Scorer]]
    default_metric: ClassVar[str]
    default_lead: ClassVar[LeadChoice] = LEAD_II_ELSE_FIRST
    needs_signals: ClassVar[bool] = True
    # Wording: what enters, what is counted, and what a failure is.
    entrants: ClassVar[str]
    unit: ClassVar[str] = "beats"
    failure: ClassVar[str] = "got wrong"
    standard: ClassVar[str] = ""  # the reference for its scoring

    @classmethod
    def corpus_of(cls, suite: Suite, library: Library, surveyor: Surveyor) -> Corpus:
        lead = tuple(suite.lead) or cls.default_lead
        return Corpus(suite, lead, library, surveyor, cls.needs_signals)

    @classmethod
    @abstractmethod
    def in_words(cls, classes: Mapping[str, Sequence[str]], cited: str) -> str:
        """Its part of a methods paragraph. `cited` is the mark that refers to its `standard`."""

    @classmethod
    def options_in_words(cls, options: Mapping[str, Any]) -> list[str]:
        """What a methods paragraph says of its block of a suite."""
        return []

    @classmethod
    def task_of(cls, entry: Entry) -> str:
        """The task on which an entry of such a suite is scored."""
        return cls.name

    def __init__(self, suite: Suite, corpus: Corpus) -> None:
        self.suite, self.corpus = suite, corpus
        self.sides = corpus.sides(suite)
        self.records: dict[str, RecordInfo] = {}
        self.scorer = self.scorer_type()
        self.folds: list[Fold] = []  # none where nothing is trained
        self.class_map: dict[str, list[str]] = {}
        self.options: dict[str, Any] = {}  # the suite's block of this task's name, in full
        corpus.recorded_noise(suite.noise)
        if suite.leads and self.predicts != "labels":
            message = "`leads` is for the task multilabel. Here `lead` chooses one."
            raise suite.error(message, "leads")

    @abstractmethod
    def reference(self) -> Reference:
        """The test labels, with all else that scoring needs."""

    def method_options(self) -> dict[str, Any]:
        """The suite's options that shape a method in this task, and leave the protocol alone."""
        return {}

    def speed(self, seconds: Mapping[str, float]) -> Figures:
        """Metrics that come from the CPU time of each stage."""
        return {}

    @property
    def rank_by(self) -> str:
        usual = self.default_metric if self.default_metric in self.scorer.metrics else "macro_f1"
        return self.suite.rank_by or usual

    @property
    def tested(self) -> list[str]:
        return sorted({id for fold in self.folds for id in fold.test} or self.records)

    def labels_of(self, id: str) -> Any:
        """What it has made of a record's annotations, as arrays. They are part of the protocol."""
        return None

    def further_protocol(self) -> dict[str, Any]:
        """What else all entries of a board must share, as plain values."""
        return {}

    def chosen_leads(self) -> dict[str, str]:
        """By record."""
        headers = ((id, each.header) for id, each in self.records.items())
        return {id: each.lead_names[each.lead] for id, each in headers if each.lead_names}

    def test_labels(self) -> dict[str, list[str]]:
        """Where a record's labels are so few that a board can keep them."""
        return {}

    def tested_on(self, ids: Collection[str]) -> Self:
        """A copy that scores only those of its test records."""
        part = copy.copy(self)
        part.records = {id: each for id, each in self.records.items() if id in ids}
        part.folds = [
            replace(fold, test={id: items for id, items in fold.test.items() if id in ids})
            for fold in self.folds
        ]
        return part

    def identity(self) -> Any:
        """What named a board in format 1, beside its files. A newer task need not extend it."""
        suite, patients = self.suite, [(id, each.patient) for id, each in self.records.items()]
        detector = suite.detector and (suite.detector.name, suite.detector.parameters)
        noise = suite.noise and (suite.noise.kind, suite.noise.snr_db)
        # A board that was scored on a signal that is no ECG must not take these results.
        moved = {id: r.header.lead for id, r in self.records.items() if r.header.passed_over}
        lead = [*self.corpus.lead, moved] if moved else self.corpus.lead
        return self.name, lead, suite.start, patients, detector, noise

    def read_annotated(self, ids: list[str]) -> None:
        """Fill `records`, and check that they have annotated beats to score."""
        self.records, start = self.corpus.records(ids), self.suite.start
        empty = []
        for id, record in self.records.items():
            if record.annotations is None:
                raise self.suite.error(f"{id} has no beat annotations for this task.", "data")
            if not (record.annotations.beats >= round(start * record.header.fs)).any():
                empty.append(id)
        when = f" after {start:g} s" if start else ""
        cause = f"marks no beat{when} in {listed(empty)}"
        if len(empty) == len(ids):
            remedy = "Lower `start`" if start else "Name the file of beats with `annotator`"
            raise self.suite.error(
                f"nothing can be scored: the reference {cause}. {remedy}.", "data"
            )
        if empty:
            self.corpus.notes[f"The reference {cause}."] = None

    def annotated_beats(self, id: str) -> Indices:
        return (self.records[id].annotations or NO_MARKS).beats

    def marked_records(self) -> MarkedRecords:
        """The annotations and the header of each test record."""
        tested = {id: self.records[id] for id in self.tested}
        return {id: (each.annotations or NO_MARKS, each.header) for id, each in tested.items()}
