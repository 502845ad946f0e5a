"""Marking waves. A delineator may learn from the records that its entry names, less the tested."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from arena.data.suite.entries import Choice
from arena.data.survey import RecordInfo
from arena.errors import listed
from arena.formats.annotations import NO_MARKS
from arena.runner.jobs.job import Job
from arena.runner.jobs.per_record import PerRecord, for_each
from arena.runner.pipelines.method import Method, TrainingSet
from arena.runner.pipelines.pipeline import LEARNING_OPTIONS, Pipeline, kind_of_signals
from arena.runner.registry.building import Plugin
from arena.runner.steps import scoring
from arena.runner.steps.delineators import MarkedRecord, delineate, fit
from arena.runner.steps.signals import RecordSignal, detect
from arena.tasks.delineation.marks import marked_points
from arena.tasks.task import Task

FOLDS = 5
UNTRAINED = "Its delineator can learn, and ran untrained: the entry has no `learn_from`."


class WavePipeline(Pipeline):
    required = ("delineator",)
    meaningless = ("quality", *LEARNING_OPTIONS)

    def __init__(self, task: Task) -> None:
        super().__init__(task)
        # By the entry's position: what it learns from, and those records.
        self._training: dict[int, tuple[TrainingSet, dict[str, RecordInfo]]] = {}

    def detector(self, own: Choice | None, imposed: bool) -> Choice:
        """Boundaries are marked on some beats only, so the whole sequence has to be detected."""
        return super().detector(own, imposed) or Choice(name="house", parameters={})

    def check(self, method: Method) -> None:
        super().check(method)
        if not method.entry.learn_from:
            return
        if not method.facts["delineator"][0].learns:
            message = f"{method.one('delineator')} has no method fit(), so it cannot `learn_from`."
            raise self.suite.error(message, "entries", method.position, "learn_from")
        self._training[method.position] = _training_set(method, self.task)

    def training_set(self, method: Method) -> TrainingSet:
        if method.position in self._training:
            return self._training[method.position][0]
        can_learn = any(facts.learns for facts in method.facts.get("delineator", ()))
        return TrainingSet(notes=[UNTRAINED] if can_learn and not method.entry.learn_from else [])

    def assessment(self, method: Method, seed: int) -> Job:
        ids, delineator = self.task.tested, method.one("delineator")
        signals, beats = self.signals(method.entry, testing=True), self.found(method, testing=True)
        delineator = replace(delineator, seed=seed) if method.entry.learn_from else delineator

        def step(fitted: Job | None) -> PerRecord:
            given = signals, beats, delineator, fitted
            return for_each(delineate, *given, about=f"{delineator} on", predicts=True)

        steps = dict.fromkeys(ids, step(None))
        for train, test in self.training_set(method).folds:
            records = {id: self._training[method.position][1][id] for id in train}
            steps |= dict.fromkeys(test, step(self._fit_job(method, delineator, records)))
        points = PerRecord(lambda id: steps[id].at(id))
        given = self.scoring(method, seed), beats.of(ids), points.of(ids)
        return Job(scoring.of_waves, *given, about="scoring")

    def _fit_job(self, method: Method, delineator: Plugin, records: dict[str, RecordInfo]) -> Job:
        """It learns on the beats that the entry's detector finds, as it is tested on them."""
        people = sorted({record.patient for record in records.values()})
        sources = {record.database.name for record in self.records.values()}
        signals, marked, annotated = {}, [], []
        for id, record in records.items():
            signals[id] = RecordSignal(
                record.stored, method.entry.filter, lead_order=record.lead_order
            )
            marks, patient = record.annotations or NO_MARKS, people.index(record.patient)
            same_source = record.database.name in sources
            marked.append(MarkedRecord(signals[id], marked_points(marks), patient, same_source))
            annotated.append(marks.beats)
        beats: object = annotated
        for detector in method.plugins.get("detector", ()):
            each = PerRecord(signals.__getitem__, kind_of_signals(method.entry))
            beats = for_each(detect, each, detector, about=f"{detector} on").of(signals)
        return Job(fit, delineator, marked, beats, about=f"fitting {delineator}")


def _training_set(method: Method, task: Task) -> tuple[TrainingSet, dict[str, RecordInfo]]:
    # A corpus of its own, so that the protocol does not depend on what an entry learns from.
    keys, tested = ("entries", method.position, "learn_from"), task.tested
    corpus, named, absent = task.corpus.borrow(task.suite, method.entry.learn_from, *keys)
    marked = [id for id in named if corpus.is_annotated(id)]
    read = corpus.records(sorted({*marked, *tested}))
    folds = _folds({id: record.patient for id, record in read.items()}, marked, tested)
    records = {id: read[id] for train, _ in folds for id in train}
    notes = [_trained(records, len(folds))] if folds else []
    if left := sorted(set(tested).difference(*(test for _, test in folds))):
        notes.append(f"It ran untrained on {listed(left)}: there was nobody else to learn from.")
    if unmarked := sorted(set(named) - set(marked)):
        notes.append(f"Not trained on, for lack of marks: {listed(unmarked)}.")
    notes += [
        f"Not trained on {name}, which is not in the data folder: `arena data fetch {name}`."
        for name in absent
    ]
    sources = {each.database.label: each.database.dataset.citation for each in records.values()}
    return TrainingSet(folds, notes, sources), records


def _folds(
    person: dict[str, str], named: Sequence[str], tested: Sequence[str]
) -> list[tuple[list[str], list[str]]]:
    """Pairs of training and test records. One is enough, unless test people are named too."""
    people = sorted({person[id] for id in tested})
    count = min(FOLDS, len(people)) if any(person[id] in people for id in named) else 1
    folds = []
    for held in (people[fold::count] for fold in range(count)):
        if train := [id for id in named if person[id] not in held]:
            folds.append((train, [id for id in tested if person[id] in held]))
    return folds


def _trained(records: dict[str, RecordInfo], folds: int) -> str:
    counts = Counter(record.database.label for record in records.values())
    sizes = ", ".join(
        f"{name} ({n:,} {'records' if n > 1 else 'record'})" for name, n in sorted(counts.items())
    )
    how = f", in {folds} folds by person" if folds > 1 else ""
    return f"Trained on {sizes}{how}. No model was tested on a person that it learned from."
