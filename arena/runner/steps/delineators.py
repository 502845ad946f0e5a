"""Jobs for delineators: learning from marked records, and marking one."""

from collections.abc import Mapping
from dataclasses import dataclass
from operator import methodcaller

import numpy as np

from arena.contracts import Floats, Indices, WaveExample
from arena.runner.jobs.job import stopwatch
from arena.runner.registry.building import Plugin, build
from arena.runner.steps.labellers import fit_examples
from arena.runner.steps.leads import chosen_lead
from arena.runner.steps.learning import Fitted, unpickled
from arena.runner.steps.outputs import checked_points
from arena.runner.steps.signals import RecordSignal
from arena.tasks.delineation.marks import beats_of


@dataclass(frozen=True)
class MarkedRecord:
    """A `WaveExample` before its signal is read and its marks are given to detected beats."""

    signal: RecordSignal
    marks: Mapping[str, Indices]
    patient: int
    same_source: bool


def fit(delineator: Plugin, marked: list[MarkedRecord], beats: list[Indices]) -> Fitted:
    examples = [_example(*pair) for pair in zip(marked, beats, strict=True)]
    return fit_examples(
        delineator, examples, lambda ecg, own: methodcaller("delineate", ecg.signal, ecg.fs, own)
    )


def delineate(
    signal: RecordSignal, beats: Indices, delineator: Plugin, fitted: Fitted | None
) -> dict[str, Floats]:
    ecg = signal.load()
    method = unpickled(fitted, [delineator], delineator.seed) if fitted else build(delineator)
    with stopwatch("delineate"):
        points = method.delineate(chosen_lead(ecg), ecg.fs, beats)
    return checked_points(points, len(beats))


def _example(record: MarkedRecord, beats: Indices) -> WaveExample:
    ecg, points = record.signal.load(), {}
    for point, marks in record.marks.items():
        rows = beats_of(marks[:, 0], beats, ecg.fs)
        points[point] = np.full(len(beats), np.nan)
        points[point][rows[rows >= 0]] = marks[rows >= 0, 1]
    return WaveExample(ecg, beats.copy(), points, record.patient, record.same_source)
