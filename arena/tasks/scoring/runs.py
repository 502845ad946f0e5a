"""Couplets and runs, compared by the rules of ANSI/AAMI EC57. See docs/reference/scoring.md.

One file leads and the other answers: the reference leads for Se, the test file for +P.
"""

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from arena.data.classes import CLASS_MAPS, classes_of
from arena.formats.annotations import Annotations
from arena.tasks.scoring.ec57 import shuts_down, window
from arena.tasks.scoring.episodes import Tallies, rhythm_notes

LONG = 6
SHORTEST = {"couplet": 2, "short": 3, "long": LONG}  # in beats


@dataclass(frozen=True)
class Kind:
    """The beat classes that make up a run, and the rhythm that counts as a long one."""

    members: tuple[str, ...]
    rhythm: str


KINDS = {"v_runs": Kind(("V", "F"), "VF"), "s_runs": Kind(("S",), "AF")}


class Event(NamedTuple):
    time: int
    what: str  # beat, shutdown, onset or offset
    of: str = ""  # the beat's class, or the rhythm


@dataclass
class Run:
    """It is looked for in the other file from sample `begin` to `end`."""

    beats: int
    begin: int
    end: int


def compare_runs(
    reference: Annotations, test: Annotations, fs: float, length: int = 0, start: float = 0.0
) -> dict[str, Tallies]:
    """From `start` seconds to sample `length`, or to the files' ends if 0.

    `["v_runs"]["couplet"]["se"]` is [the couplets found, the reference's couplets].
    """
    first, last, width = round(start * fs), length or math.inf, window(fs)
    ours, theirs = list(_events(reference, last)), list(_events(test, last))
    sides = {"se": (reference, ours, theirs), "ppv": (test, theirs, ours)}
    found: dict[str, Tallies] = {name: {size: {} for size in SHORTEST} for name in KINDS}
    for name, kind in KINDS.items():
        for rate, (marks, leading, answering) in sides.items():
            runs, still_open = _runs(leading, kind, first, last, width)
            if still_open and marks.samples.max(initial=0) > last:
                runs.pop()  # cut off by the record's end, so its length is unknown
            answers = _Answers(answering, kind)
            answered = [(_size(run.beats), answers.to(run)) for run in runs]
            for size, shortest in SHORTEST.items():
                hits = [answer >= shortest for its_size, answer in answered if its_size == size]
                found[name][size][rate] = [sum(hits), len(hits)]
    return found


def _size(beats: int) -> str | None:
    return next((size for size in reversed(SHORTEST) if beats >= SHORTEST[size]), None)


def _events(marks: Annotations, last: float) -> Iterator[Event]:
    classes, notes = classes_of(marks.symbols, CLASS_MAPS["ec57"]), rhythm_notes(marks)
    rhythm, shut = "", False
    idle = _among_normal_beats((classes == "N") & (marks.samples <= last))
    columns = marks.samples.tolist(), marks.symbols.tolist(), classes.tolist(), idle.tolist()
    for index, (time, symbol, name, is_idle) in enumerate(zip(*columns, strict=True)):
        if is_idle and rhythm != "AF":
            continue
        if name:
            yield Event(time, "beat", "S" if name == "N" and rhythm == "AF" else name)
        elif symbol == "~":
            was_shut, shut = shut, shuts_down(marks, index)
            if shut and not was_shut:
                yield Event(time, "shutdown")
        elif (new := _rhythm_after(symbol, notes.get(index), rhythm)) != rhythm:
            yield Event(time, "onset", new) if new else Event(time, "offset", rhythm)
            rhythm = new


def _among_normal_beats(is_normal: np.ndarray) -> np.ndarray:
    """Most beats are such, and whatever one would end, a neighbour ends too."""
    padded = np.r_[False, is_normal, False]
    return padded[:-2] & is_normal & padded[2:]


def _rhythm_after(symbol: str, note: str | None, rhythm: str) -> str:
    if note:
        return note[1:3] if note.startswith(("(VF", "(AF")) else ""  # flutter included
    if symbol == "[":
        return "VF"
    return "" if symbol == "]" and rhythm == "VF" else rhythm


def _runs(
    events: list[Event], kind: Kind, first: int, last: float, width: int
) -> tuple[list[Run], bool]:
    """The leading file's runs, single beats too, and whether nothing closed the last."""
    if first > last:
        return [], False
    is_open = False
    for time, what, of in events:
        if time < first and (what == "offset" or (what, of) == ("onset", kind.rhythm)):
            is_open = what == "onset"
    runs = [Run(LONG, first - width, first + width)] if is_open else []
    for time, what, of in events:
        if not first <= time <= last:
            continue
        if what == "beat" and of in kind.members:
            if not is_open:
                runs.append(Run(0, time - width, 0))
            runs[-1].beats += 1
            runs[-1].end, is_open = time + width, True
        elif what in ("beat", "shutdown"):
            is_open = False
        elif (what, of) == ("onset", kind.rhythm) and not is_open:
            # Until a beat or the offset moves it, the window ends where the one before did.
            runs.append(Run(LONG, time - width, runs[-1].end if runs else 0))
            is_open = True
        elif (what, of) == ("offset", kind.rhythm) and is_open:
            runs[-1].end = time + width
    return runs, is_open


class _Answers:
    """The answering file, read once from beginning to end, even where windows overlap."""

    def __init__(self, events: list[Event], kind: Kind) -> None:
        self._unread, self._kind = deque(events), kind
        self._spell_end: float = 0

    def to(self, run: Run) -> int:
        """The longest streak in the run's window. A spell of the rhythm there is a long one."""
        while self._spell_end <= run.begin and self._unread and self._unread[0].time < run.begin:
            self._read()
        if self._spell_end > run.begin:
            return LONG
        longest = streak = 0
        while self._unread and self._unread[0].time <= run.end:
            _, what, of = self._read()
            if (what, of) == ("onset", self._kind.rhythm):
                return LONG
            if what != "offset":
                streak = streak + 1 if what == "beat" and of in self._kind.members else 0
                longest = max(longest, streak)
        return longest

    def _read(self) -> Event:
        """The rhythm's onset takes its whole spell with it, and the event that ends it."""
        event = self._unread.popleft()
        if (event.what, event.of) == ("onset", self._kind.rhythm):
            self._spell_end = math.inf
            while self._unread and self._spell_end == math.inf:
                if (inside := self._unread.popleft()).what != "beat":
                    self._spell_end = inside.time
        return event
