"""Finding and classifying the beats of a recording, piece by piece, so that memory is bounded."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from arena.contracts import ECG, Indices, Labels
from arena.formats.recording import Recording
from arena.runner.jobs.process import WorkerProcess
from arena.runner.jobs.workforce import DEFAULT_TIME_LIMIT_S
from arena.runner.steps.labelling import Reading
from arena.stretches.spans import WITHOUT_BEATS, Kind, Stretch, interrupted, joined

# A little more than a record of MIT-BIH, which is then labelled whole, as in a suite.
LONGEST_PIECE_S = 35 * 60
MOST_PIECE_SAMPLES = 4_000_000  # of all leads together
MARGIN_SHARE = 0.05  # of a piece, added on each side so that no beat is judged at an edge
SHORTEST_PAUSE_S = 3.0

Reader = Callable[[ECG], Reading]


@dataclass(frozen=True)
class Labelled:
    """`intervals` are 0 across a stretch that was not read. All times are in samples."""

    samples: Indices
    labels: Labels
    intervals: Indices
    stretches: list[Stretch]
    missing: int
    doubts: list[str]
    warnings: list[str]

    def of(self, *kinds: Kind) -> list[Stretch]:
        return [each for each in self.stretches if each.kind in kinds]

    def time_in(self, *kinds: Kind) -> int:
        return sum(each.end - each.start for each in self.of(*kinds))


def label(
    recording: Recording, read: Reader, worker: WorkerProcess, on_step: Callable[[str], None]
) -> Labelled:
    """Nothing of the user's recording goes through the cache."""
    longest = min(LONGEST_PIECE_S * recording.fs, MOST_PIECE_SAMPLES / len(recording.channels))
    pieces, margin = int(np.ceil(recording.length / longest)), round(MARGIN_SHARE * longest)
    ends = np.linspace(0, recording.length, pieces + 1).astype(np.int64)[1:].tolist()
    samples, labels, stretches = [np.empty(0, np.int64)], [np.empty(0, str)], list[Stretch]()
    start, missing, doubts, warnings = 0, 0, dict[str, None](), dict[str, None]()
    for number, end in enumerate(ends, 1):
        on_step(f"labelling part {number} of {pieces}" if pieces > 1 else "labelling")
        first = max(start - margin, 0)
        ecg = recording.read(first, end + margin)
        absent = np.isnan(ecg.signal)
        if absent.all():
            stretches.append(Stretch(start, end, Kind.MISSING))
        else:
            outcome = worker.run(read, (ecg,), DEFAULT_TIME_LIMIT_S)
            beats, found = outcome.value.samples + first, outcome.value
            warnings |= dict.fromkeys(outcome.warnings)
            doubts |= dict.fromkeys(found.doubts)
            end = end if number == pieces else _between_beats(beats, end, margin // 8)
            own = (beats >= start) & (beats < end)
            samples.append(beats[own])
            labels.append(found.labels[own])
            stretches += [
                Stretch(max(first + on, start), min(first + off, end), kind)
                for on, off, kind in found.stretches
            ]
        missing += int(absent[start - first : end - first].sum())
        start = end
    beats, stretches = np.concatenate(samples), joined(stretches)
    unread = (each for each in stretches if each.kind in WITHOUT_BEATS)
    intervals = np.diff(beats) * ~interrupted(beats, unread)
    for at in np.flatnonzero(intervals >= SHORTEST_PAUSE_S * recording.fs):
        stretches.append(Stretch(int(beats[at]), int(beats[at + 1]), Kind.PAUSE))
    about = sorted(stretches), missing, list(doubts), list(warnings)
    return Labelled(beats, np.concatenate(labels), intervals, *about)


def _between_beats(beats: Indices, near: int, reach: int) -> int:
    """Where to cut so that a beat which two pieces place a little apart is kept exactly once."""
    marks = np.r_[near - reach, beats[np.abs(beats - near) < reach], near + reach]
    widest = np.diff(marks).argmax()
    return int(marks[widest] + marks[widest + 1]) // 2
