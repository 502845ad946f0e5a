"""A protocol: the people, split, classes, samples and labels that a board's entries share.

It is described record by record, so that a part of the data can be held against the whole.
"""

import hashlib
import json
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from pydantic import BaseModel

from arena.errors import listed
from arena.formats.files.sums import Files
from arena.tasks.task import Task

DIGITS = 12
TRAIN, VALID, TEST, NOISE, UNUSED, FOLDS = "train", "valid", "test", "noise", "unused", "folds "


class RecordUsed(BaseModel, extra="forbid"):
    """The last three are digests. `signal` is empty where the signal file is not at hand."""

    person: str
    role: str
    labels: str  # with the rate, and which beats or segments are tested
    signal: str
    calibration: str  # the gains, the leads' names and the chosen lead

    @property
    def is_tested(self) -> bool:
        return self.role == TEST or self.role.startswith(FOLDS)


class Setup(BaseModel, extra="forbid"):
    """A protocol under one condition."""

    options: dict[str, Any]
    records: dict[str, RecordUsed]

    @property
    def tested(self) -> dict[str, str]:
        """The person of each test record."""
        return {id: each.person for id, each in self.records.items() if each.is_tested}

    @property
    def trained(self) -> set[str]:
        roles = TRAIN, VALID, FOLDS
        return {id for id, each in self.records.items() if each.role.startswith(roles)}

    def differences(self, other: "Setup") -> Iterator[str]:
        """In the options, and in the records that both have. Copies' headers may differ."""
        for name in sorted(self.options.keys() | other.options.keys()):
            if self.options.get(name) != other.options.get(name):
                yield f"`{name}`"
        same_records = self.records.keys() == other.records.keys()
        pairs = {id: (a, b) for id, a in self.records.items() if (b := other.records.get(id))}

        def role(record: RecordUsed) -> str:  # fewer people fall into other folds
            return FOLDS if record.role.startswith(FOLDS) and not same_records else record.role

        for what, differ in {
            "people": lambda a, b: a.person != b.person,
            "split": lambda a, b: role(a) != role(b),
            "labels": lambda a, b: a.labels != b.labels and role(a) == role(b),
            "signals": lambda a, b: a.signal and b.signal and a.signal != b.signal,
        }.items():
            if ids := [id for id, pair in pairs.items() if differ(*pair)]:
                yield f"the {what} of {listed(ids)}"


class Protocol(BaseModel, extra="forbid"):
    conditions: dict[str, Setup]  # by name, which is empty for a suite without any

    @classmethod
    def of(cls, tasks: Mapping[str | None, Task]) -> "Protocol":
        return cls(conditions={name or "": _setup(task) for name, task in tasks.items()})

    @property
    def id(self) -> str:
        return _digest(self.model_dump())

    def differences(self, other: "Protocol") -> list[str]:
        if self.conditions.keys() != other.conditions.keys():
            return ["`conditions`"]
        pairs = ((setup, other.conditions[name]) for name, setup in self.conditions.items())
        return list(dict.fromkeys(each for a, b in pairs for each in a.differences(b)))


def _setup(task: Task) -> Setup:
    suite, records, tested = task.suite, {}, {*task.tested}
    for id, record in sorted(task.records.items()):
        header, marks = record.header, record.annotations
        said = marks and (marks.samples, marks.symbols, marks.subtypes, marks.notes, marks.own)
        test = [fold.test.get(id) for fold in task.folds]
        train = [fold.train.get(id) for fold in task.folds]
        learns = [each for each in train if each is not None]
        if id in tested:
            role = FOLDS + _digest(train, test) if learns else TEST
        elif watched := [fold.valid[id] for fold in task.folds if id in fold.valid]:
            role, train = VALID, list(watched)
        else:
            role = TRAIN if learns else UNUSED
        items = [each for each in (test if id in tested else train) if each is not None][:1]
        records[id] = RecordUsed(
            person=record.patient,
            role=role,
            labels=_digest(float(header.fs), said, task.labels_of(id), items),
            signal=_signal(record.stored.files),
            calibration=_digest(header.calibration, header.lead_names, header.lead, header.length),
        )
    if suite.noise and (files := task.corpus.recorded_noise(suite.noise)):
        records[f"nstdb/{suite.noise.kind}"] = RecordUsed(
            person="", role=NOISE, labels="", signal=_signal(files), calibration=""
        )
    options = suite.model_dump(mode="json", include={"start", "detector", "noise"})
    options |= {"task": task.name, "lead": task.corpus.lead, "classes": list(task.scorer.classes)}
    return Setup(options=options | task.further_protocol(), records=records)


def _signal(files: Files) -> str:
    sums = [sha256 for name, sha256 in files.sums if not name.endswith(".hea")]
    return _digest(sums) if sums else ""


def _digest(*values: Any) -> str:
    """Stored boards and bundles are named by this spelling, so it must not change."""
    spelled = json.dumps(values, sort_keys=True, default=_array)
    return hashlib.sha256(spelled.encode()).hexdigest()[:DIGITS]


def _array(values: np.ndarray) -> str:
    """The same on any machine, and whatever room numpy has given each item."""
    is_text = values.dtype.kind == "U"
    content = "\n".join(values.tolist()).encode() if is_text else values.astype("<i8").tobytes()
    return hashlib.sha256(content).hexdigest()
