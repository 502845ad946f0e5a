"""Beat-by-beat comparison by the rules of ANSI/AAMI EC57. See docs/reference/scoring.md."""

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from arena.contracts import Indices, Labels
from arena.data.classes import CLASS_MAPS, classes_of
from arena.formats.annotations import Annotations

CITATION = (
    "ANSI/AAMI EC57. Testing and reporting performance results of cardiac rhythm and ST segment "
    "measurement algorithms."
)
WINDOW_S = 0.15
FLUTTER_WAVE = "!"
SHUTDOWN_BITS = 0x30
UNPAIRED = -1

Episodes = list[tuple[float, float]]


@dataclass(frozen=True)
class Pairing:
    """One row per counted event: a pair, a missed beat or a false one.

    `reference` and `test` index each file's `beats`, with `UNPAIRED` on the empty side.
    `shutdown` is true where the empty side's file had declared the signal unreadable.
    """

    reference: Indices
    test: Indices
    shutdown: NDArray[np.bool_]

    @property
    def paired(self) -> NDArray[np.bool_]:
        return (self.reference != UNPAIRED) & (self.test != UNPAIRED)

    def classes(self, true: Labels, said: Labels, none: str, shut: str) -> tuple[Labels, Labels]:
        """Both sides as classes, from those of each file's beats and the names of an empty side."""
        absent = np.where(self.shutdown, shut, none)
        rows = np.where(self.reference == UNPAIRED, absent, values_at(true, self.reference))
        return rows, np.where(self.test == UNPAIRED, absent, values_at(said, self.test))


def values_at(values: np.ndarray, positions: Indices) -> np.ndarray:
    """`values[positions]`, with a blank for `UNPAIRED`."""
    return np.concatenate([values, np.zeros((1, *values.shape[1:]), values.dtype)])[positions]


def window(fs: float) -> int:
    """The most samples by which two marks of one beat may differ."""
    return math.floor(WINDOW_S * fs + 0.5)


def unlabelled(beats: Indices) -> Annotations:
    """Detections as an annotation file."""
    return Annotations(np.asarray(beats, dtype=np.int64), np.full(len(beats), "N"))


def compare(
    reference: Annotations, test: Annotations, fs: float, length: int = 0, start: float = 0.0
) -> dict[str, int]:
    """The standard's confusion matrix, with keys such as `Nv`: a normal beat called ventricular."""
    pairing = pair(reference, test, fs, length, start)
    true, said = (classes_of(file.beat_symbols, CLASS_MAPS["ec57"]) for file in (reference, test))
    rows, columns = pairing.classes(true, said, "O", "X")
    return dict(Counter(row + column.lower() for row, column in zip(rows, columns, strict=True)))


def pair(
    reference: Annotations, test: Annotations, fs: float, length: int = 0, start: float = 0.0
) -> Pairing:
    """Match two files' beats from `start` seconds to sample `length`, or to their ends if 0."""
    width = window(fs)
    ref, tst = MarkedFile(reference, width), MarkedFile(test, width)
    r, t, rows = _first_beats(ref, tst, round(start * fs), width)
    end = length or max(reference.samples.max(initial=0), test.samples.max(initial=0))
    while min(ref.times[r], tst.times[t]) <= end:
        if ref.times[r] <= tst.times[t]:
            if _belong_together(ref.times[r : r + 2], tst.times[t : t + 2], width):
                rows.append((ref.beat[r], tst.beat[t], False))
                t += 1
            else:
                rows.append((ref.beat[r], UNPAIRED, _inside(ref.times[r], tst.shutdowns)))
            r += 1
        else:
            if _belong_together(tst.times[t : t + 2], ref.times[r : r + 2], width):
                rows.append((ref.beat[r], tst.beat[t], False))
                r += 1
            elif not _inside(tst.times[t], ref.flutter):
                rows.append((UNPAIRED, tst.beat[t], _inside(tst.times[t], ref.shutdowns)))
            t += 1
    table = np.array(rows, dtype=np.int64).reshape(-1, 3)
    # A flutter wave pairs like a beat but is none, so a row of nothing else counts nothing.
    table = table[(table[:, :2] != UNPAIRED).any(axis=1)]
    return Pairing(table[:, 0], table[:, 1], table[:, 2].astype(bool))


def _belong_together(earlier: list[float], later: list[float], width: int) -> bool:
    """Whether the earlier beat `x` pairs with `y`, or leaves it to its own successor."""
    (x, x_next), (y, y_next) = earlier, later
    rival = abs(y - x_next)
    return y - x <= width and (y - x < rival or abs(y_next - x_next) < rival)


def _inside(time: float, episodes: Episodes) -> bool:
    return any(begin <= time <= end for begin, end in episodes)


def _first_beats(
    ref: "MarkedFile", tst: "MarkedFile", start: int, width: int
) -> tuple[int, int, list[tuple[int, int, bool]]]:
    """Where each file begins, and the pair that straddles the start, if there is one."""
    if start <= 0:
        return 0, 0, []
    r, t = (int(np.searchsorted(file.times, start)) for file in (ref, tst))
    first, (after, next_after) = ref.times[r], tst.times[t : t + 2]
    if t > 0 and (gap := first - tst.times[t - 1]) <= width and gap < abs(first - after):
        return r + 1, t, [(ref.beat[r], tst.beat[t - 1], False)]
    if after - start <= width and abs(first - next_after) < abs(first - after):
        return r, t + 1, []
    return r, t, []


class MarkedFile:
    """The marks of one file that take part in pairing, and its flutter and shutdown episodes."""

    def __init__(self, marks: Annotations, width: int) -> None:
        is_beat = marks.is_beat
        in_flutter = np.zeros(len(is_beat), dtype=bool)
        self.flutter: Episodes = []
        times = np.append(marks.samples, math.inf)
        ends = np.append(np.flatnonzero(marks.symbols == "]"), len(is_beat))
        for begin in np.flatnonzero(marks.symbols == "["):
            if not in_flutter[begin]:
                end = ends[np.searchsorted(ends, begin)]
                in_flutter[begin : end + 1] = True
                self.flutter.append((times[begin], times[end]))
        taking_part = (is_beat | (marks.symbols == FLUTTER_WAVE)) & ~in_flutter
        # After a file ends, its beats are infinitely late.
        self.times: list[float] = [*marks.samples[taking_part].tolist(), math.inf, math.inf]
        numbers = np.where(is_beat, is_beat.cumsum() - 1, UNPAIRED)
        self.beat: list[int] = numbers[taking_part].tolist()
        activity = np.flatnonzero(taking_part | (in_flutter & (marks.symbols == "]")))
        self.shutdowns: Episodes = []
        for index in np.flatnonzero((marks.symbols == "~") & ~in_flutter).tolist():
            if not shuts_down(marks, index):
                continue
            following = index + 1
            is_quality = marks.symbols[following : following + 1].tolist() == ["~"]
            if is_quality and not shuts_down(marks, following):
                self.shutdowns.append((times[index], times[following]))
            else:
                earlier = activity[activity < index]
                previous = times[earlier[-1]] if len(earlier) else 0
                self.shutdowns.append((previous + width, times[following] - width))


def shuts_down(marks: Annotations, index: int) -> bool:
    return marks.subtypes.get(index, 0) & SHUTDOWN_BITS == SHUTDOWN_BITS
