"""What all pipelines share: each record's signal and beats, and the job that scores."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from typing import Any, ClassVar

from arena.data.splits import Fold
from arena.data.suite.entries import Alteration, Choice, Entry
from arena.data.suite.training import OF_ANY_METHOD
from arena.errors import listed
from arena.formats.lead_set import LeadSet
from arena.runner.jobs.hashing import digest
from arena.runner.jobs.job import Job
from arena.runner.jobs.per_record import Bundle, PerRecord, for_each
from arena.runner.pipelines.method import SIGNAL_STAGES, Method, TrainingSet
from arena.runner.registry.building import Plugin
from arena.runner.steps import scoring
from arena.runner.steps.predictor import UNCLASSIFIED, Predictor, find_beats
from arena.runner.steps.signals import Disturbance, RecordSignal, detect
from arena.tasks.task import Task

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
    "probabilities",
)


def kind_of_signals(entry: Entry, noise: Any = None, rate: float = 1.0, gain: float = 1.0) -> str:
    """Results on a record are shared where its signals are of one kind."""
    return digest(entry.filter, noise, rate, gain)


class Pipeline(ABC):
    """Makes the jobs of any entry on one task. It runs none."""

    # The options that an entry must have, its method proper last, and those that mean nothing.
    required: ClassVar[tuple[str, ...]]
    meaningless: ClassVar[tuple[str, ...]]
    lead_set: LeadSet | None = None

    @classmethod
    def options_for(cls, entry: Entry) -> tuple[Sequence[str], Sequence[str]]:
        """Those that such an entry must have, and those that would mean nothing in it."""
        return cls.required, cls.meaningless

    def __init__(self, task: Task) -> None:
        self.task, self.suite, self.records = task, task.suite, task.records
        self._per_record: dict[Hashable, PerRecord] = {}

    @abstractmethod
    def assessment(self, method: Method, seed: int) -> Job:
        """The job that runs and scores a method, and gives `Scored`."""

    def summary(self, method: Method, seed: int) -> Job | None:
        """The job that gives a `ModelSummary` of what the method learned, if it learns."""
        return None

    def training_set(self, method: Method) -> TrainingSet:
        return TrainingSet()

    def is_transductive(self, method: Method) -> bool:
        """Whether any part of it adapts to the unlabelled test data as a whole."""
        return any(facts.transductive for of_kind in method.facts.values() for facts in of_kind)

    def detector(self, own: Choice | None, imposed: bool) -> Choice | None:
        """What finds an entry's beats. A condition's detector is `imposed` on every entry."""
        return (self.suite.detector or own) if imposed else (own or self.suite.detector)

    def parameters(self, kind: str, choice: Choice) -> dict[str, Any]:
        """A plugin's, with those that the task fills in."""
        return choice.parameters

    def completed(self, method: Method) -> Method:
        """Once its plugins are known, with what they need and without what they do not."""
        return method

    def check(self, method: Method) -> None:
        """Refuse, before anything runs, a method that cannot work on these records."""
        given = method.training.model_fields_set - OF_ANY_METHOD
        if given and not method.is_a_network:
            message = (
                "`training` is for networks, apart from `device` and `threads`, and "
                f"entry '{method.entry.name}' trains itself."
            )
            raise self.suite.error(message, "entries", method.position, "training", min(given))
        needs_signal = method.plugins.keys() & {"detector", "delineator", "labeller"} or any(
            facts.needs_signal for facts in method.facts.get("features", ())
        )
        without = [id for id, record in self.records.items() if not record.header.lead_names]
        if needs_signal and without:
            can_have = any(self.records[id].database.beat_times_only for id in without)
            advice = " For the signals of afdb or apnea-ecg, set `signals: true` in `data`."
            raise self.suite.error(
                f"entry '{method.entry.name}' needs a signal, and the signal file is missing or "
                f"there are beat times alone in {listed(without)}.{advice if can_have else ''}",
                "entries",
                method.position,
            )

    def per_record(self, name: Hashable, value_of: Callable[[str], Any]) -> PerRecord:
        """The one of that name, so that all entries share the work of making and hashing it."""
        return self._per_record.setdefault(name, PerRecord(value_of))

    def signals(self, entry: Entry, testing: bool, change: Alteration | None = None) -> PerRecord:
        """Each record's signal as an entry sees it. The suite's noise is for testing only."""
        noise = change.noise if change else self.suite.noise if testing else None
        rate, gain = (change.rate, change.gain) if change else (1.0, 1.0)
        kind = kind_of_signals(entry, noise and (noise, testing), rate, gain)
        if kind not in self._per_record:
            recorded = self.task.corpus.recorded_noise(noise)

            def signal(id: str) -> RecordSignal:
                record, added = self.records[id], None
                if noise:
                    beats, seed = self.task.annotated_beats(id), record.stored.files.first.name
                    added = Disturbance(noise, recorded, beats, not testing, seed)
                return RecordSignal(
                    record.stored, entry.filter, added, rate, gain, record.lead_order, self.lead_set
                )

            self._per_record.setdefault(kind, PerRecord(signal, kind))
        return self._per_record[kind]

    def found(self, method: Method, testing: bool) -> PerRecord:
        """Each record's whole beat sequence: detected, or as annotated."""
        if "detector" not in method.plugins:
            return self.per_record("annotated", self.task.annotated_beats)
        detector, signals = method.one("detector"), self.signals(method.entry, testing)
        return for_each(detect, signals, detector, about=f"{detector} on")

    def predictor(
        self, method: Method, seed: int, fold: Fold, detector: Plugin | None = None
    ) -> Predictor:
        """The entry as trained on the fold. `detector` is for an entry that has none.

        Until a worker has it, what was fitted is the job that stands for it.
        """
        plugins = method.seeded(seed, SIGNAL_STAGES.values()).plugins
        first = {kind: of_kind[0] for kind, of_kind in plugins.items()}
        finder = first.get("labeller") or first.get("detector") or detector
        assert finder
        return Predictor(
            {UNCLASSIFIED: [UNCLASSIFIED]},
            finder,
            method.entry.filter,
            first.get("quality"),
            plugins.get("features", []),
            lead_orders=self._lead_orders,
            in_pieces="quality" in plugins,
            encoders=method.encoders,
        )

    @cached_property
    def _lead_orders(self) -> list[list[str]]:
        usual = (each.header.lead_names for each in self.records.values() if not each.lead_order)
        return list(map(list, sorted({tuple(map(str.casefold, names)) for names in usual})))

    def scoring(self, method: Method, seed: int) -> scoring.Scoring:
        """For the last job alone: it has the test labels and the names of records."""
        detected = "detector" in method.plugins or method.entry.does_the_whole_job
        return scoring.Scoring(self._reference, self.task.scorer, self._patients, seed, detected)

    def row(self, assessments: dict[int, Job]) -> Job:
        """The job that gives a `Row` of each seed's assessment."""
        scorer, rank_by = self.task.scorer, self.task.rank_by
        return Job(scoring.row, scorer, self._patients, rank_by, assessments, about="scoring")

    @cached_property
    def _patients(self) -> Any:
        ids = [id for fold in self.task.folds for id in fold.test] or self.task.tested
        return Bundle({id: self.records[id].patient for id in ids})

    @cached_property
    def _reference(self) -> Any:
        return Bundle(self.task.reference())


class DetectorPipeline(Pipeline):
    required = ("detector",)
    meaningless = ("delineator", *LEARNING_OPTIONS)

    def detector(self, own: Choice | None, imposed: bool) -> Choice | None:
        return own

    def assessment(self, method: Method, seed: int) -> Job:
        found = self.found(method, testing=True)
        if method.entry.quality:
            whole = self.predictor(method, seed, Fold({}, {}))
            signals = self.signals(method.entry, testing=True)
            found = for_each(find_beats, whole, signals, about=f"{whole.finder} on")
        beats = found.of(self.task.tested)
        return Job(scoring.of_beats, self.scoring(method, seed), beats, about="scoring")
