"""A trained entry on one recording. Suites, `annotate`, `explain` and exported models share it.

A suite runs an entry that has only features and a classifier through the same steps one at a
time, so that entries share their detections and features.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from arena.contracts import ECG, Episode, EpisodeKind, Explanation, Floats, Indices, Labels
from arena.data.suite.entries import Filter
from arena.errors import ArenaError
from arena.runner.registry.building import Plugin, build
from arena.runner.steps import devices, labellers, learning
from arena.runner.steps.encoders import Encoder
from arena.runner.steps.learner import Learner
from arena.runner.steps.learning import Fitted
from arena.runner.steps.outputs import Features
from arena.runner.steps.pieces import Answer, Piece, joined, pieces
from arena.runner.steps.quality import cleaned, reviewed, screened, spliced
from arena.runner.steps.rows import Part
from arena.runner.steps.segments import Segmenting, extract_segments
from arena.runner.steps.signals import RecordSignal, detect, extract

UNCLASSIFIED = "Q"
NEW_PATIENT = 10**6  # as a patient's or a record's number, one that training never saw
SHORTEST_GAP_S = 0.1  # fewer missing samples, as at a clipped peak, may hide a true beat


@dataclass(frozen=True)
class Predictor:
    """`finder` is a detector, or a labeller. `lead_orders` are those of its suite's records."""

    classes: dict[str, list[str]]
    finder: Plugin
    filter: Filter | None = None
    quality: Plugin | None = None
    features: list[Plugin] = field(default_factory=list)
    learner: Learner | None = None
    fitted: Fitted | None = None
    lead_orders: list[list[str]] = field(default_factory=list)
    in_pieces: bool = False
    encoders: dict[int, int] = field(default_factory=dict)  # which of `features` each one reads
    segmenting: Segmenting | None = None  # of an entry that classifies segments or records

    def answer(self, ecg: ECG) -> Answer:
        return joined(self._pieces(ecg)) if self.in_pieces else self.answer_piece(ecg)

    def answer_piece(self, ecg: ECG) -> Answer:
        ecg, quality = self._in_order(ecg), self.quality and build(self.quality)
        found, parts = self._beats_and_rows(ecg, quality)
        if parts and self.learner and self.fitted:
            labels, probabilities = learning.predict(self.learner, self.fitted, parts).of_part(0)
            found = found._replace(labels=labels, probabilities=probabilities)
        labels, doubts = reviewed(quality, ecg, found.samples, found.labels, self.classes)
        if self.learner and found.probabilities is not None:
            corrected = labels != found.labels
            found.probabilities[corrected] = labels[corrected, None] == self.learner.classes
        episodes = sorted({*found.episodes, *_gaps(ecg)})
        return found._replace(labels=labels, episodes=episodes, doubts=doubts)

    def probabilities(self, ecg: ECG) -> Floats:
        """Of each class or label; over several segments, their mean."""
        assert self.segmenting and self.learner and self.fitted
        how, learner = self.segmenting, self.learner
        try:
            ecg = how.lead_set.of(ecg) if how.lead_set else self._in_order(ecg)
            bounds = how.bounds(len(ecg.leads), ecg.fs)
            if np.isnan(ecg.leads).all():
                raise ArenaError("has no valid sample.")
        except ArenaError as error:
            raise ArenaError(f"the ECG {error}") from None
        signal = RecordSignal(ecg, self.filter)
        beats = detect(signal, self.finder) if how.reads_beats else np.empty(0, np.int64)
        parts = self._rows(partial(extract_segments, signal, beats, bounds, how.summary))
        labels, given = learning.predict(learner, self.fitted, parts).of_part(0)
        return np.mean(labels[:, None] == learner.classes if given is None else given, axis=0)

    def explain(self, ecg: ECG, sample: int) -> Explanation | None:
        """Why the beat that it found at `sample` got its class."""
        assert self.learner and self.fitted
        piece = next(each for each in self._pieces(ecg) if sample < each.end)
        quality = self.quality and build(self.quality)
        found, parts = self._beats_and_rows(self._in_order(piece.ecg), quality)
        row = int(np.searchsorted(found.samples, sample - piece.first))
        return learning.explain(self.learner, self.fitted, parts, row)

    def _pieces(self, ecg: ECG) -> Iterator[Piece]:
        def read(start: int, stop: int) -> ECG:
            return replace(ecg, leads=ecg.leads[start:stop])

        return pieces(read, len(ecg.leads), self.answer_piece)

    def _beats_and_rows(self, ecg: ECG, quality: Any) -> tuple[Answer, list[Part]]:
        none = np.empty((0, len(self.learner.classes))) if self.learner else None
        if np.isnan(ecg.signal).all():
            return Answer(np.empty(0, np.int64), np.empty(0, str), none, [], []), []
        ecg = cleaned(quality, ecg)
        signal = RecordSignal(ecg, self.filter)
        if self.finder.kind == "labeller":
            beats, labels = labellers.label(signal, self.finder, self.fitted, self.classes)
        else:
            beats = detect(signal, self.finder)
            labels = np.full(len(beats), UNCLASSIFIED)
        is_beat, episodes = screened(quality, ecg, beats)
        found = Answer(beats[is_beat], labels[is_beat], none, episodes, [])
        if not (self.features and is_beat.any()):
            return found, []
        ecg, places = spliced(quality, ecg, found.samples, episodes)
        return found, self._rows(partial(extract, RecordSignal(ecg, self.filter), places))

    def _rows(self, table_of: Callable[[Plugin], Features]) -> list[Part]:
        tables = []
        for at in (at for at in range(len(self.features)) if at not in self.encoders.values()):
            table = table_of(self.features[self.encoders.get(at, at)])
            tables += self._loaded[at].encoded([table]) if at in self.encoders else [table]
        return [(tables, np.arange(len(table.values)), NEW_PATIENT, NEW_PATIENT)]

    @cached_property
    def _loaded(self) -> dict[int, Encoder]:
        device = devices.present(self.learner.training.device if self.learner else "cpu")
        return {at: Encoder(self.features[at], device) for at in self.encoders}

    def _in_order(self, ecg: ECG) -> ECG:
        names = [name.casefold() for name in ecg.lead_names]
        for usual in self.lead_orders:
            if usual != names and sorted(usual) == sorted(names) and len({*names}) == len(names):
                order = [names.index(name) for name in usual]
                moved = tuple(ecg.lead_names[at] for at in order)
                return ECG(ecg.leads[:, order], ecg.fs, moved, order.index(ecg.lead))
        return ecg


def answer(predictor: Predictor, signal: RecordSignal) -> tuple[Indices, Labels, Floats | None]:
    return predictor.answer(_as_recorded(signal))[:3]


def find_beats(predictor: Predictor, signal: RecordSignal) -> Indices:
    return answer(predictor, signal)[0]


def explain(predictor: Predictor, signal: RecordSignal, sample: int) -> Explanation | None:
    return predictor.explain(_as_recorded(signal), sample)


def _as_recorded(signal: RecordSignal) -> ECG:
    """Unfiltered, and with its gaps still open unless a suite adds noise."""
    if signal.disturbance or isinstance(signal.source, ECG):
        return replace(signal, filter=None).load()
    return signal.source.read()


def _gaps(ecg: ECG) -> list[Episode]:
    edges = np.diff(np.isnan(ecg.signal), prepend=False, append=False)
    return [
        Episode(start, end, EpisodeKind.MISSING)
        for start, end in np.flatnonzero(edges).reshape(-1, 2).tolist()
        if end - start >= SHORTEST_GAP_S * ecg.fs
    ]
