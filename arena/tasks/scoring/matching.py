"""Detected beats set against the annotated ones that a split chose."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from arena.contracts import Floats, Indices, Labels
from arena.formats.annotations import Annotations
from arena.formats.recording import Header
from arena.tasks.scoring.ec57 import UNPAIRED, Pairing, pair, unlabelled, values_at
from arena.tasks.scoring.scorer import NO_BEAT, SHUT_DOWN

MISTAKES_SHOWN = 3


@dataclass(frozen=True)
class Verdicts:
    """One record's scored beats or segments: where each is, what it is, what it was called."""

    samples: Indices
    reference: Labels
    predicted: Labels
    probabilities: Floats | None = None  # all 0 for a beat that was missed

    @cached_property
    def cells(self) -> dict[tuple[str, str], Indices]:
        """The samples of each pair of true and predicted class."""
        pairs = zip(self.reference.tolist(), self.predicted.tolist(), strict=True)
        return {
            (true, said): self.samples[(self.reference == true) & (self.predicted == said)]
            for true, said in sorted(set(pairs))
        }


@dataclass(frozen=True)
class Mistake:
    """One example of a kind of error that was made `count` times."""

    record: str
    sample: int
    reference: str
    predicted: str
    count: int


def typical_mistakes(verdicts: Mapping[str, Verdicts]) -> list[Mistake]:
    """For each of the commonest errors, the middle one of the record that has most."""
    errors: dict[tuple[str, str], dict[str, Indices]] = {}
    for record, each in verdicts.items():
        for cell, samples in each.cells.items():
            if cell[0] != cell[1]:
                errors.setdefault(cell, {})[record] = samples
    mistakes = []
    for cell, by_record in errors.items():
        record, samples = max(by_record.items(), key=lambda item: len(item[1]))
        count = sum(map(len, by_record.values()))
        mistakes.append(Mistake(record, int(samples[len(samples) // 2]), *cell, count))
    return sorted(mistakes, key=lambda mistake: -mistake.count)[:MISTAKES_SHOWN]


@dataclass(frozen=True)
class Match:
    """`pairing` has the events that count; `rows` are the detections that get a class."""

    annotated: Indices
    detections: Indices
    pairing: Pairing
    rows: Indices

    @property
    def unscored(self) -> Indices:
        """The detections that take part in no event, such as those before the start."""
        return np.setdiff1d(np.arange(len(self.detections)), self.pairing.test)

    def verdicts(
        self, labels: Labels, predicted: Labels, probabilities: Floats | None = None
    ) -> Verdicts:
        """From a label for each annotated beat and a prediction for each detection."""
        true, test = self.pairing.reference, self.pairing.test
        marked, found = values_at(self.annotated, true), values_at(self.detections, test)
        classes = self.pairing.classes(labels, predicted, NO_BEAT, SHUT_DOWN)
        given = None if probabilities is None else values_at(probabilities, test)
        return Verdicts(np.where(test == UNPAIRED, marked, found), *classes, given)


def match_detections(
    reference: Annotations,
    header: Header,
    start: float,
    detections: Indices,
    chosen: Indices | None,
) -> Match:
    """Pair by EC57. If only some beats are `chosen`, a false beat goes with its nearest beat."""
    beats = reference.beats
    pairing = pair(reference, unlabelled(detections), header.fs, header.length, start)
    if chosen is None or len(chosen) == (beats >= round(start * header.fs)).sum():
        return Match(beats, detections, pairing, np.arange(len(detections)))
    beside = nearest(beats, values_at(detections, pairing.test))
    counted = np.isin(np.where(pairing.reference == UNPAIRED, beside, pairing.reference), chosen)
    pairing = Pairing(*(side[counted] for side in vars(pairing).values()))
    return Match(beats, detections, pairing, pairing.test[pairing.test != UNPAIRED])


def detections_to_classify(match: Match) -> Indices:
    return match.rows


def paired_detections(match: Match) -> Indices:
    """The detections to train on. A false one has no class to learn."""
    return match.pairing.test[match.pairing.paired]


def paired_labels(match: Match, labels: Labels) -> Labels:
    return labels[match.pairing.reference[match.pairing.paired]]


def nearest(ascending: Indices, samples: Indices) -> Indices:
    """For each sample, the position of the nearest of `ascending`, which is not empty."""
    return np.searchsorted((ascending[:-1] + ascending[1:]) / 2, samples).astype(np.int64)
