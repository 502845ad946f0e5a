"""The viewer: a recording's timeline, its signal on ECG paper with rows of labels, and events."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from jinja2 import Environment
from jinja2.utils import htmlsafe_json_dumps

from arena.contracts import Floats, Indices, Labels
from arena.formats.files.text import plain
from arena.report.html.drawing import MUTED, RUST, colour_of
from arena.report.html.page import environment

MEANINGS = {
    "N": "normal, or bundle branch block",
    "S": "supraventricular ectopic",
    "V": "ventricular ectopic",
    "F": "fusion of normal and ventricular",
    "Q": "paced, or not classified",
}
COLOURS = {"N": "#495057", "S": "#c26a00", "V": "#c2255c", "F": "#7048e8", "Q": "#1971c2"}
PURPLE, RED, GREY, BLUE = "#9c36b5", "#e03131", "#6c757d", "#1c7ed6"  # for shading
MISSED, UNSCORED = "(missed)", "(not scored)"
_NOT_CLASSES = {MISSED: ("×", RUST), UNSCORED: ("·", MUTED)}
FEWEST_BINS = 10
HERE = Path(__file__).parent


class Event(NamedTuple):
    """From sample `start` to `end`, which is the same for a single beat."""

    start: int
    end: int
    text: str
    note: str = ""


class Stretch(NamedTuple):
    start: int
    end: int
    name: str
    colour: str


@dataclass(frozen=True)
class Track:
    """A row of labels in time order: of single samples, or with `ends` of segments."""

    name: str
    samples: Indices
    labels: Labels
    ends: Indices | None = None
    wrong: np.ndarray | None = None
    probabilities: Floats | None = None  # a column for each of the viewer's classes


@dataclass(frozen=True)
class Viewer:
    """Times are in samples. `intervals` follow each of `beats`, and are 0 across a gap.

    The timeline has the first track's classes as bars, and the second's as lines. One can step
    through each of `lists`, and through each class of the first track. `glyphs` stand for classes.
    """

    fs: float
    length: int
    signal: dict[str, Any] | None
    beats: Indices
    intervals: Indices
    classes: Sequence[str] = ()
    tracks: Sequence[Track] = ()
    lists: Mapping[str, Sequence[Event]] = field(default_factory=dict)
    shaded: Sequence[Stretch] = ()
    glyphs: Mapping[str, str] = field(default_factory=dict)
    of_waves: bool = False  # its labels are points of waves, and not classes
    seconds_shown: float = 0  # at first; by default as on paper

    @property
    def bin_seconds(self) -> int:
        return next((s for s in (60, 10) if self.length >= FEWEST_BINS * s * self.fs), 1)

    def colour(self, name: str) -> str:
        is_aami = {*self.classes} <= COLOURS.keys()
        return COLOURS[name] if is_aami else colour_of(self.classes.index(name))

    def as_json(self) -> dict[str, Any]:
        labels = {name: (self.glyphs.get(name, name), self.colour(name)) for name in self.classes}
        labels |= _NOT_CLASSES
        events = dict.fromkeys(each for listed in self.lists.values() for each in listed)
        numbers = {each: number for number, each in enumerate(events)}
        return {
            "fs": self.fs,
            "length": self.length,
            "signal": self.signal and self.signal | {"blocks": None},  # the page has them apart
            "seconds": self.seconds_shown,
            "beats": [] if self.signal else _steps(self.beats),
            "points": self.of_waves,
            "stepped": len(self.classes) if self.classes[1:] and not self.of_waves else 0,
            "labels": [(plain(name), plain(glyph), ink) for name, (glyph, ink) in labels.items()],
            "tracks": [_track(each, list(labels)) for each in self.tracks],
            "events": [(int(a), int(b), plain(text), plain(note)) for a, b, text, note in events],
            "lists": [(plain(n), [*map(numbers.get, own)]) for n, own in self.lists.items() if own],
            "shaded": [(int(a), int(b), plain(name), ink) for a, b, name, ink in self.shaded],
            "timeline": self._timeline(),
        }

    def _timeline(self) -> dict[str, Any]:
        size = self.bin_seconds * self.fs
        count = int(np.ceil(self.length / size))

        def tally(track: Track, chosen: np.ndarray) -> list[int]:
            """A segment counts in every bin that it reaches."""
            lasts = track.samples if track.ends is None else track.ends - 1
            begun, ended = (
                np.bincount((at[chosen] // size).astype(int) + after, minlength=count)[:count]
                for at, after in ((track.samples, 0), (lasts, 1))
            )
            return np.cumsum(begun - ended).tolist()

        rows = [
            (plain(name), self.colour(name), *counts)
            for name in ([] if self.of_waves else self.classes)
            if np.any(counts := [tally(each, each.labels == name) for each in self.tracks[:2]])
        ]
        for marks in self.tracks[:1] if self.of_waves else ():
            rows.append(("marks", MUTED, tally(marks, marks.samples >= 0)))
        rows += [
            (f"× {plain(each.name)}", RUST, tally(each, each.wrong))
            for each in self.tracks
            if each.wrong is not None
        ]
        rates = mean_rates(self.beats, self.intervals, self.fs, size, count)
        known = [None if np.isnan(rate) else round(rate) for rate in rates.tolist()]
        return {"seconds": self.bin_seconds, "rates": known, "rows": rows}


def mean_rates(beats: Indices, intervals: Indices, fs: float, size: float, count: int) -> Floats:
    """Beats a minute in each `size` samples, from the intervals that end there; else NaN."""
    bins = (beats[1:] // size).astype(int)
    number, time = (np.bincount(bins, each, count)[:count] for each in (intervals > 0, intervals))
    return 60 * fs * number / np.where(time > 0, time, np.nan)


def _track(track: Track, names: list[str]) -> dict[str, Any]:
    numbers, given = {name: at for at, name in enumerate(names)}, track.probabilities
    return {
        "name": plain(track.name),
        "at": _steps(track.samples),
        "ends": None if track.ends is None else track.ends.tolist(),
        "labels": [numbers[name] for name in track.labels.tolist()],
        "wrong": [] if track.wrong is None else np.flatnonzero(track.wrong).tolist(),
        "thousandths": None if given is None else np.rint(1000 * given).astype(int).tolist(),
    }


def _steps(samples: Indices) -> list[int]:
    return np.diff(samples, prepend=0).tolist()


def viewer_page(template: Path, viewer: Viewer, **values: Any) -> bytes:
    """A page that needs nothing else. The template extends `viewer.html`."""
    data = htmlsafe_json_dumps(viewer.as_json(), separators=(",", ":"))
    page = _environment(template.parent).get_template(template.name)
    # Piece by piece: as one text, a day's signal would be copied many times over.
    return b"".join(map(str.encode, page.generate(viewer=viewer, data=data, **values)))


@cache
def _environment(folder: Path) -> Environment:
    return environment(folder, HERE, script=HERE / "viewer.js")
