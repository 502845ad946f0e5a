"""Labelling a long recording in overlapping pieces, so that memory is bounded."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from arena.contracts import ECG, Episode, Floats, Indices, Labels

LONGEST_PIECE_S = 35 * 60  # a little more than a record of MIT-BIH
MOST_PIECE_SAMPLES = 4_000_000  # of all leads together
MARGIN_SHARE = 0.05  # of a piece, added on each side so that no beat is judged at an edge


class Answer(NamedTuple):
    """What a predictor says of a signal. `doubts` are warnings about the labels."""

    samples: Indices
    labels: Labels
    probabilities: Floats | None
    episodes: list[Episode]
    doubts: list[str]


class Piece(NamedTuple):
    """`ecg` begins at sample `first`. Its `answer` counts from `start` until `end`."""

    ecg: ECG
    answer: Answer
    first: int
    start: int
    end: int


def pieces(
    read: Callable[[int, int], ECG], length: int, answer: Callable[[ECG], Answer]
) -> Iterator[Piece]:
    """`read` gives the samples between two positions."""
    head = read(0, 1)
    longest = min(LONGEST_PIECE_S * head.fs, MOST_PIECE_SAMPLES / head.leads.shape[1])
    count, margin, start = max(int(np.ceil(length / longest)), 1), round(MARGIN_SHARE * longest), 0
    for end in np.linspace(0, length, count + 1).astype(np.int64)[1:].tolist():
        first = max(start - margin, 0)
        found = answer(ecg := read(first, end + margin))
        if end < length:
            end = _between_beats(found.samples + first, end, margin // 8)
        yield Piece(ecg, found, first, start, end)
        start = end


def joined(parts: Iterable[Piece]) -> Answer:
    samples, labels, probabilities, episodes, doubts = zip(*map(_own, parts), strict=True)
    return Answer(
        np.concatenate(samples),
        np.concatenate(labels),
        None if any(each is None for each in probabilities) else np.vstack(probabilities),
        _merged([each for of_piece in episodes for each in of_piece]),
        list(dict.fromkeys(each for of_piece in doubts for each in of_piece)),
    )


def _own(piece: Piece) -> Answer:
    _, found, first, start, end = piece
    own = (start <= found.samples + first) & (found.samples + first < end)
    return Answer(
        found.samples[own] + first,
        found.labels[own],
        None if found.probabilities is None else found.probabilities[own],
        [Episode(max(first + a, start), min(first + b, end), k) for a, b, k in found.episodes],
        found.doubts,
    )


def _merged(episodes: list[Episode]) -> list[Episode]:
    """Those of one kind that touch are made one."""
    whole: list[Episode] = []
    lasting = (each for each in episodes if each.end > each.start)
    for each in sorted(lasting, key=lambda each: (each.kind, each.start)):
        if whole and whole[-1].kind == each.kind and whole[-1].end >= each.start:
            whole[-1] = whole[-1]._replace(end=max(whole[-1].end, each.end))
        else:
            whole.append(each)
    return sorted(whole)


def _between_beats(beats: Indices, near: int, reach: int) -> int:
    """Where to cut so that a beat which two pieces place a little apart is kept exactly once."""
    marks = np.r_[near - reach, beats[np.abs(beats - near) < reach], near + reach]
    widest = np.diff(marks).argmax()
    return int(marks[widest] + marks[widest + 1]) // 2
