"""Jobs for methods that find and classify beats by themselves: labellers, and others' files."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from operator import methodcaller
from typing import Any

import numpy as np

from arena.contracts import ECG, Example, Indices, Labeller, Labels
from arena.data.classes import ClassMap
from arena.data.suite.training import Training
from arena.errors import ArenaError
from arena.formats.annotations import BEAT_SYMBOLS, read_annotations
from arena.formats.files.sums import Files
from arena.formats.recording import Header
from arena.runner.jobs.job import stopwatch
from arena.runner.registry.building import Plugin, asked_by_fit, build
from arena.runner.steps import devices
from arena.runner.steps.epochs import Curves
from arena.runner.steps.leads import watched
from arena.runner.steps.learning import FitReport, Fitted, packed, unpickled
from arena.runner.steps.outputs import BrokenContract, checked_beats, checked_labels
from arena.runner.steps.rows import named_by
from arena.runner.steps.signals import RecordSignal

WITNESS_S = 60


@dataclass(frozen=True)
class LabelledRecord:
    """An `Example` before its signal is read."""

    signal: RecordSignal
    beats: Indices
    labels: Labels
    patient: int


def fit(
    labeller: Plugin, records: list[LabelledRecord], valid: list[LabelledRecord], training: Training
) -> Fitted:
    asked = asked_by_fit(labeller)
    examples, valid = list(map(_example, records)), valid if "valid" in asked else []
    wanted = training.device if "device" in asked else "cpu"
    with devices.cores(training.threads), devices.taken(wanted) as device:
        more = {"valid": list(map(_example, valid)) or None, "device": device}
        return fit_examples(labeller, examples, lambda ecg, _: methodcaller("label", ecg), **more)


def _example(record: LabelledRecord) -> Example:
    ecg = record.signal.load()
    beats = record.signal.moved(record.beats, len(ecg.signal))
    return Example(ecg, beats, record.labels.copy(), record.patient)


def fit_examples(
    plugin: Plugin, examples: Sequence[Any], question: Callable[[ECG, Indices], Any], **offered: Any
) -> Fitted:
    """`question` gives the call that has a fitted method answer for a signal and its beats."""
    method, curves = build(plugin), Curves()
    with stopwatch("fit"):
        method.fit(examples, **named_by(method.fit, report_epoch=curves.report_epoch, **offered))
    report = FitReport(losses=curves.by_name)
    return packed(method, lambda: question(*_start(examples[0])), report, np.empty(0, np.int64))


def _start(example: Example) -> tuple[ECG, Indices]:
    end = round(WITNESS_S * example.ecg.fs)
    return replace(example.ecg, leads=example.ecg.leads[:end]), example.beats[example.beats < end]


def label(
    signal: RecordSignal, labeller: Plugin, fitted: Fitted | None, classes: ClassMap
) -> tuple[Indices, Labels]:
    ecg = signal.load()
    method = unpickled(fitted, [labeller], labeller.seed) if fitted else build(labeller)
    return answer_of(method, ecg, classes)


def answer_of(method: Labeller, ecg: ECG, classes: ClassMap) -> tuple[Indices, Labels]:
    with stopwatch("label"):
        answer = method.label(watched(method, ecg))
    if not isinstance(answer, tuple | list) or len(answer) != 2:
        raise BrokenContract(f"label must return (samples, labels), not {answer!r:.60}.")
    beats = checked_beats(answer[0], len(ecg.signal), "label")
    allowed = list(dict.fromkeys([*classes, *BEAT_SYMBOLS]))
    return _classed(beats, checked_labels(answer[1], len(beats), allowed, "label"), classes, True)


def read_answers(file: Files, header: Header, classes: ClassMap) -> tuple[Indices, Labels]:
    path = file.first
    try:
        how = header.fs, header.per_frame, header.lead
        marks = read_annotations(path.with_suffix(""), path.suffix[1:], *how)
    except ArenaError as error:  # one entry's fault, where a reference file's would stop the run
        raise BrokenContract(str(error)) from None
    if unmapped := set(marks.own_beats).difference(*classes.values()):
        raise BrokenContract(f"{path}: has symbols of its own, {sorted(unmapped)}, in no class.")
    return _classed(marks.beats, marks.beat_symbols, classes, False)


def _classed(
    beats: Indices, said: Labels, classes: ClassMap, by_name: bool
) -> tuple[Indices, Labels]:
    """A beat of a kind that the suite leaves out is no answer to any beat that it scores."""
    class_of = {symbol: name for name, symbols in classes.items() for symbol in symbols}
    class_of |= {name: name for name in classes if by_name}
    labels = np.array([class_of.get(each, "") for each in said.tolist()], dtype=str)
    return beats[labels != ""], labels[labels != ""]
