"""What a task is, and what all tasks share."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

import numpy as np

from arena.contracts import Indices
from arena.data.corpus import Corpus
from arena.data.splits import Fold
from arena.data.suite.entries import Alteration, Choice, Entry
from arena.data.suite.model import Suite
from arena.data.survey import RecordInfo
from arena.errors import listed
from arena.formats.files.sums import Files
from arena.formats.recording import LEAD_II_ELSE_FIRST, LeadChoice
from arena.runner.jobs.hashing import digest
from arena.runner.jobs.job import Job
from arena.runner.jobs.per_record import PerRecord, for_each
from arena.runner.registry.building import Plugin
from arena.runner.registry.facts import Facts
from arena.runner.steps.signals import Disturbance, Signal, detect
from arena.tasks.scoring.matching import match_detections
from arena.tasks.scoring.metrics import Figures, Scorer

SIGNAL_STAGES = {
    "detector": "detect",
    "delineator": "delineate",
    "features": "features",
    "labeller": "label",
}
LEARNING_OPTIONS = (
    "features",
    "columns",
    "transform",
    "classifier",
    "balance",
    "augment",
    "search",
    "training",
    "labeller",
    "annotations",
)


@dataclass(frozen=True)
class Method:
    """An entry with its plugins found. `position` is its place among the suite's entries."""

    entry: Entry
    position: int
    # By kind. No detector means the annotated positions; several classifiers, a search among them.
    plugins: dict[str, list[Plugin]]
    facts: dict[str, list[Facts]]
    answers: dict[str, Files] = field(default_factory=dict)  # another program's, by record

    def one(self, kind: str) -> Plugin:
        return self.plugins[kind][0]

    @property
    def takes_a_seed(self) -> bool:
        seeded = (facts.seeded for of_kind in self.facts.values() for facts in of_kind)
        learns = any(facts.learns for facts in self.facts.get("labeller", ()))
        learns |= bool(self.entry.learn_from)
        return "classifier" in self.plugins or learns or any(seeded)

    def seeded(self, seed: int, stages: Collection[str] = ()) -> "Method":
        """With that seed for the plugins that ask for one, and for the plugins of these stages.

        The others keep their seed, so that repeats share their work. A learner has its own.
        """
        plugins = dict(self.plugins)
        for kind, stage in SIGNAL_STAGES.items():
            if kind in plugins:
                plugins[kind] = [
                    replace(plugin, seed=seed) if facts.seeded or stage in stages else plugin
                    for plugin, facts in zip(plugins[kind], self.facts[kind], strict=True)
                ]
        return replace(self, plugins=plugins)


@dataclass(frozen=True)
class Schooling:
    """What an entry learned from by its own choice, apart from the suite's split."""

    folds: list[tuple[list[str], list[str]]] = field(default_factory=list)  # training, test
    notes: list[str] = field(default_factory=list)
    citations: dict[str, str] = field(default_factory=dict)  # by database


def kind_of_signals(entry: Entry, noise: Any = None, rate: float = 1.0, gain: float = 1.0) -> str:
    """Results on a record are shared where its signals are of one kind."""
    return digest(entry.filter, noise, rate, gain)


class Task(ABC):
    """The class says how the task is scored and shown, which is all that stored results need.

    An instance is a study: the task on one suite's records under one condition. It makes the jobs.
    """

    name: ClassVar[str]
    scorer_type: ClassVar[type[Scorer]]
    default_metric: ClassVar[str]
    default_lead: ClassVar[LeadChoice] = LEAD_II_ELSE_FIRST
    # The options that an entry must have, its method proper last, and those that mean nothing.
    required: ClassVar[tuple[str, ...]]
    meaningless: ClassVar[tuple[str, ...]]
    # Wording: what enters, what is counted, what a failure is, and what metric names begin with.
    entrants: ClassVar[str]
    unit: ClassVar[str] = "beats"
    failure: ClassVar[str] = "got wrong"
    subjects: ClassVar[Mapping[str, str]] = {}
    standard: ClassVar[str] = ""  # the reference for its scoring

    @classmethod
    @abstractmethod
    def columns(cls, rank_by: str, classes: Sequence[str], rows: Sequence[Figures]) -> list[str]:
        """The metrics to show beside the ranking metric, in a table of these rows."""

    @classmethod
    @abstractmethod
    def in_words(cls, classes: Mapping[str, Sequence[str]], cited: str) -> str:
        """Its part of a methods paragraph. `cited` is the mark that refers to its `standard`."""

    @classmethod
    def task_of(cls, entry: Entry) -> str:
        """The task on which an entry of such a suite is scored."""
        return cls.name

    @classmethod
    def options_for(cls, entry: Entry) -> tuple[Sequence[str], Sequence[str]]:
        """Those that such an entry must have, and those that would mean nothing in it."""
        return cls.required, cls.meaningless

    def __init__(self, suite: Suite, corpus: Corpus) -> None:
        self.suite, self.corpus = suite, corpus
        self.sides = corpus.sides(suite)
        self.records: dict[str, RecordInfo] = {}
        self.scorer = self.scorer_type()
        self.folds: list[Fold] = []  # none where nothing is trained
        self.class_map: dict[str, list[str]] = {}
        self._per_record: dict[Hashable, PerRecord] = {}
        corpus.recorded_noise(suite.noise)

    @abstractmethod
    def assessment(self, method: Method, seed: int) -> Job:
        """The job that runs and scores a method, and gives an `Assessment`."""

    def summary(self, method: Method, seed: int) -> Job | None:
        """The job that gives a `ModelSummary` of what the method learned, if it learns."""
        return None

    def schooling(self, method: Method) -> Schooling:
        return Schooling()

    def is_transductive(self, method: Method) -> bool:
        """Whether any part of it adapts to the unlabelled test data as a whole."""
        return any(facts.transductive for of_kind in method.facts.values() for facts in of_kind)

    def options(self) -> dict[str, Any]:
        """The suite's options that shape a method in this task, and leave the protocol alone."""
        return {}

    def speed(self, seconds: Mapping[str, float]) -> Figures:
        """Metrics that come from the CPU time of each stage."""
        return {}

    def detector(self, own: Choice | None, imposed: bool) -> Choice | None:
        """What finds an entry's beats. A condition's detector is `imposed` on every entry."""
        return (self.suite.detector or own) if imposed else (own or self.suite.detector)

    @property
    def tested(self) -> list[str]:
        return sorted({id for fold in self.folds for id in fold.test} or self.records)

    def identity(self) -> Any:
        """Whatever, beside the data files, decides whether two results may share a ranking."""
        # Spelled out, so that a key added to the results does not split stored leaderboards.
        suite, patients = self.suite, [(id, each.patient) for id, each in self.records.items()]
        detector = suite.detector and (suite.detector.name, suite.detector.parameters)
        noise = suite.noise and (suite.noise.kind, suite.noise.snr_db)
        # A board that was scored on a signal that is no ECG must not take these results.
        moved = {id: r.header.lead for id, r in self.records.items() if r.header.passed_over}
        lead = [*self.corpus.lead, moved] if moved else self.corpus.lead
        return self.name, lead, suite.start, patients, detector, noise

    def check(self, method: Method) -> None:
        """Refuse, before anything runs, a method that cannot work on these records."""
        needs_signal = method.plugins.keys() & {"detector", "delineator", "labeller"} or any(
            facts.needs_signal for facts in method.facts.get("features", ())
        )
        without = [id for id, record in self.records.items() if not record.header.lead_names]
        if needs_signal and without:
            raise self.suite.error(
                f"entry '{method.entry.name}' needs a signal, and the signal file is missing or "
                f"there are beat times alone in {listed(without)}.",
                "entries",
                method.position,
            )

    def read(self, ids: list[str], annotated: bool = True) -> None:
        """Fill `records`, and if `annotated` check that each has annotations."""
        self.records = self.corpus.records(ids)
        for id, record in self.records.items():
            if annotated and record.annotations is None:
                raise self.suite.error(f"{id} has no beat annotations for this task.", "data")
        if not annotated:
            return
        start = self.suite.start
        empty = [
            id
            for id, record in self.records.items()
            if not (self.annotated_beats(id) >= round(start * record.header.fs)).any()
        ]
        cause = f"marks no beat{f' after {start:g} s' * bool(start)} in {listed(empty)}"
        if len(empty) == len(ids):
            remedy = "Lower `start`" if start else "Name the file of beats with `annotator`"
            raise self.suite.error(
                f"nothing can be scored: the reference {cause}. {remedy}.", "data"
            )
        if empty:
            self.corpus.notes[f"The reference {cause}."] = None

    def annotated_beats(self, id: str) -> Indices:
        annotations = self.records[id].annotations
        return annotations.beats if annotations else np.empty(0, np.int64)

    def per_record(self, name: Hashable, value_of: Callable[[str], Any]) -> PerRecord:
        """The one of that name, so that all entries share the work of making and hashing it."""
        return self._per_record.setdefault(name, PerRecord(value_of))

    def signals(self, entry: Entry, testing: bool, change: Alteration | None = None) -> PerRecord:
        """Each record's `Signal` as an entry sees it. The suite's noise is for testing only."""
        noise = change.noise if change else self.suite.noise if testing else None
        rate, gain = (change.rate, change.gain) if change else (1.0, 1.0)
        kind = kind_of_signals(entry, noise and (noise, testing), rate, gain)
        if kind not in self._per_record:
            recorded = self.corpus.recorded_noise(noise)

            def signal(id: str) -> Signal:
                record, added = self.records[id], None
                if noise:
                    beats, seed = self.annotated_beats(id), record.stored.files.first.name
                    added = Disturbance(noise, recorded, beats, not testing, seed)
                return Signal(record.stored, entry.filter, added, rate, gain, record.lead_order)

            self._per_record.setdefault(kind, PerRecord(signal, kind))
        return self._per_record[kind]

    def found(self, method: Method, testing: bool) -> PerRecord:
        """Each record's whole beat sequence: detected, or as annotated."""
        if "detector" not in method.plugins:
            return self.per_record("annotated", self.annotated_beats)
        detector, signals = method.one("detector"), self.signals(method.entry, testing)
        return for_each(detect, signals, detector, about=f"{detector} on")

    def matched(self, found: PerRecord, chosen: PerRecord | None = None) -> PerRecord:
        """Each record's `Match` of detections with its annotated beats, or those chosen."""
        arguments = self.marks, self.headers, self.suite.start, found, chosen
        return for_each(match_detections, *arguments, about="matching")

    def names(self, ids: Iterable[str]) -> Job:
        """For scoring alone: no plugin's job is given them."""
        return self.per_record("names", str).of(ids)

    @property
    def marks(self) -> PerRecord:
        return self.per_record("marks", lambda id: self.records[id].annotations)

    @property
    def headers(self) -> PerRecord:
        return self.per_record("headers", lambda id: self.records[id].header)
