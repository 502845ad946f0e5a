"""A trained entry on a signal that has no annotations, by the same steps as in a suite."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from arena.contracts import ECG, Indices, Labels
from arena.data.suite.entries import Filter
from arena.runner.registry.building import Plugin
from arena.runner.steps import labellers
from arena.runner.steps.learning import Fitted, Learner, predict
from arena.runner.steps.signals import Signal, detect, extract
from arena.stretches.spans import Stretch, inside

UNCLASSIFIED = "Q"
NEW_PATIENT = 10**6  # as a patient's or a record's number, one that training never saw
CONDUCTED = "NLRBAaJS"  # symbols of beats that reach the ventricles the usual way


class Reading(NamedTuple):
    """No beat lies in a stretch that was not read. `doubts` are warnings about the labels."""

    samples: Indices
    labels: Labels
    stretches: list[Stretch]
    doubts: list[str]


@dataclass(frozen=True)
class Model:
    """All that a worker needs. `finder` is a detector, or a labeller that does it all."""

    filter: Filter | None
    finder: Plugin
    features: list[Plugin]
    learner: Learner | None
    fitted: Fitted | None
    classes: dict[str, list[str]]

    def label(self, ecg: ECG) -> tuple[Indices, Labels]:
        return self.read(ecg)[:2]

    def read(self, ecg: ECG) -> Reading:
        # Only now, since they import scipy.signal.
        from arena.stretches import atria, impostors, shapes, splicing, trace, unread

        spikes = impostors.spikes_in(ecg.signal)
        ecg = replace(ecg, leads=impostors.without_spikes(ecg.leads))
        signal = Signal(ecg, self.filter)
        if self.finder.kind == "labeller":
            beats, labels = labellers.label(signal, self.finder, self.fitted, self.classes)
        else:
            beats = detect(signal, self.finder)
            labels = np.full(len(beats), UNCLASSIFIED)
        lead = trace.Trace(ecg.signal, ecg.fs)
        left_out = unread.unread_stretches(ecg.signal, beats, lead)
        seen = ~inside(beats, left_out)
        seen[seen] = ~impostors.lone_p_waves(lead, beats[seen])
        beats, labels = beats[seen], labels[seen]
        if self.learner and self.fitted and len(beats):
            rest, places = splicing.spliced(ecg, beats, left_out)
            tables = [extract(Signal(rest, self.filter), places, each) for each in self.features]
            part = tables, np.arange(len(beats)), NEW_PATIENT, NEW_PATIENT
            labels = predict(self.learner, self.fitted, [part]).classes[0]
        stretches = sorted(left_out + atria.fibrillation(lead, beats, left_out))
        conducted = [name for name, own in self.classes.items() if {*own} & {*CONDUCTED}]
        normal = np.isin(labels, conducted) if conducted else None
        return Reading(beats, labels, stretches, shapes.doubts(lead, beats, normal, spikes))
