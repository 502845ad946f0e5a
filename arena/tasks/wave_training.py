"""What a delineator learns from: the records that its entry names, less those it is tested on."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from arena.contracts import Indices
from arena.data.corpus import Corpus
from arena.data.suite.model import Suite
from arena.data.survey import RecordInfo
from arena.errors import listed
from arena.runner.jobs.job import Job
from arena.runner.jobs.per_record import PerRecord, for_each
from arena.runner.registry.building import Plugin
from arena.runner.steps.delineators import Lesson, teach
from arena.runner.steps.signals import Signal, detect
from arena.tasks.scoring.wave_marks import marked_points
from arena.tasks.task import Method, Schooling, kind_of_signals

FOLDS = 5


@dataclass(frozen=True)
class Course:
    """The records that may be learned from, and what the result is to say of them."""

    records: dict[str, RecordInfo]
    schooling: Schooling


def course_of(method: Method, suite: Suite, usual: Corpus, tested: Sequence[str]) -> Course:
    # A corpus of its own, so that a leaderboard's terms do not depend on what an entry learns from.
    keys = "entries", method.position, "learn_from"
    corpus, named, absent = usual.borrow(suite, method.entry.learn_from, *keys)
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
    return Course(records, Schooling(folds, notes, sources))


def fit_job(
    method: Method, delineator: Plugin, records: Sequence[RecordInfo], tested: Sequence[RecordInfo]
) -> Job:
    """It learns on the beats that the entry's detector finds, as it is tested on them."""
    people = sorted({record.patient for record in records})
    sources = {record.database.name for record in tested}
    signals = {
        record.id: Signal(record.stored, method.entry.filter, lead_order=record.lead_order)
        for record in records
    }
    lessons, annotated = [], []
    for record in records:
        assert record.annotations
        marks, patient = marked_points(record.annotations), people.index(record.patient)
        lessons.append(Lesson(signals[record.id], marks, patient, record.database.name in sources))
        annotated.append(record.annotations.beats)
    beats: Job | list[Indices] = annotated
    for detector in method.plugins.get("detector", ()):
        each = PerRecord(signals.__getitem__, kind_of_signals(method.entry))
        beats = for_each(detect, each, detector, about=f"{detector} on").of(signals)
    return Job(teach, delineator, lessons, beats, about=f"fitting {delineator}")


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
    sizes = ", ".join(f"{name} ({n:,} record{'s' * (n > 1)})" for name, n in sorted(counts.items()))
    how = f", in {folds} folds by person" * (folds > 1)
    return f"Trained on {sizes}{how}. No model was tested on a person that it learned from."
