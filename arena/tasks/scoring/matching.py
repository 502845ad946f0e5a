"""Detected beats set against the annotated ones that a split chose."""

from dataclasses import dataclass

import numpy as np

from arena.contracts import Floats, Indices, Labels
from arena.formats.annotations import Annotations
from arena.formats.recording import Header
from arena.tasks.scoring import ec57, metrics


@dataclass(frozen=True)
class Verdicts:
    """One record's scored beats or segments: where each is, what it is, what it was called."""

    samples: Indices
    reference: Labels
    predicted: Labels
    probabilities: Floats | None = None  # all 0 for a beat that was missed


@dataclass(frozen=True)
class Match:
    """`pairing` has the events that count; `rows` are the detections that get a class."""

    annotated: Indices
    detections: Indices
    pairing: ec57.Pairing
    rows: Indices

    def spread(self, of_rows: np.ndarray) -> np.ndarray:
        """A value for each detection, from those for `rows`."""
        values = np.zeros((len(self.detections), *of_rows.shape[1:]), of_rows.dtype)
        values[self.rows] = of_rows
        return values

    def verdicts(
        self, labels: Labels, predicted: Labels, probabilities: Floats | None = None
    ) -> Verdicts:
        """From a label for each annotated beat and a prediction for each detection."""
        pairing = self.pairing
        absent = np.where(pairing.shutdown, metrics.SHUT_DOWN, metrics.NO_BEAT)
        missed, false = pairing.test == ec57.NO_BEAT, pairing.reference == ec57.NO_BEAT
        return Verdicts(
            np.where(
                missed, _at(self.annotated, pairing.reference), _at(self.detections, pairing.test)
            ),
            np.where(false, absent, _at(labels, pairing.reference)),
            np.where(missed, absent, _at(predicted, pairing.test)),
            None if probabilities is None else _at(probabilities, pairing.test),
        )


def annotated(beats: Indices, chosen: Indices) -> Match:
    """At the annotated positions, each beat is its own detection."""
    return Match(beats, beats, ec57.Pairing(chosen, chosen, np.zeros(len(chosen), bool)), chosen)


def match_detections(
    reference: Annotations,
    header: Header,
    start: float,
    detections: Indices,
    chosen: Indices | None,
) -> Match:
    """Pair by EC57. If only some beats are `chosen`, a false beat goes with its nearest beat."""
    beats = reference.beats
    pairing = ec57.pair(reference, ec57.unlabelled(detections), header.fs, header.length, start)
    if chosen is None or len(chosen) == (beats >= round(start * header.fs)).sum():
        return Match(beats, detections, pairing, np.arange(len(detections)))
    beside = nearest(beats, _at(detections, pairing.test))
    counted = np.isin(
        np.where(pairing.reference == ec57.NO_BEAT, beside, pairing.reference), chosen
    )
    pairing = ec57.Pairing(*(side[counted] for side in vars(pairing).values()))
    return Match(beats, detections, pairing, pairing.test[pairing.test != ec57.NO_BEAT])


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


def _at(values: np.ndarray, positions: Indices) -> np.ndarray:
    """`values[positions]`, with a blank for `NO_BEAT`."""
    return np.concatenate([values, np.zeros((1, *values.shape[1:]), values.dtype)])[positions]
