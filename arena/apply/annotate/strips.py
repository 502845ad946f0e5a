"""Strips of ECG paper for the page, which show without its script and in print."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from markupsafe import Markup

from arena.apply.annotate.labelled import Labelled
from arena.contracts import UNREADABLE, EpisodeKind
from arena.report.html.drawing import RUST, Drawing, shortened
from arena.report.html.ecg_charts import ecg_paper
from arena.report.viewer import BLUE, GREY, PURPLE, RED
from arena.report.wording import clock

STRIP_S = 8.0
STRIPS_PER_CLASS, MOST_AF_STRIPS = 3, 12
WIDTH, TOP, BOTTOM = 1076, 20, 160
SHADES = dict.fromkeys(UNREADABLE, GREY)
SHADES |= {EpisodeKind.VF: RED, EpisodeKind.AF: PURPLE, EpisodeKind.PAUSE: BLUE}


class Printed(NamedTuple):
    """`subject` is the sample that the strip is about, and `share` its place across the width."""

    caption: str
    subject: int
    share: float
    drawing: Markup


def strips(found: Labelled) -> Iterator[tuple[str, list[Printed]]]:
    """The start, the longest interval, the episodes, and beats from all over each class."""
    size, fs = round(STRIP_S * found.fs), found.fs
    yield "The start", [_strip(found, 0)]
    if found.intervals.any():
        at, longest = found.intervals.argmax(), found.intervals.max()
        middle = found.samples[at] + min(longest // 2, size // 3)
        yield f"The longest interval: {longest / fs:.2f} s", [_strip(found, middle)]
    # An edge of fibrillation is known only to some beats, so a strip there may show none.
    by_length = sorted(found.of(EpisodeKind.AF), key=lambda each: each.start - each.end)
    for start, end, kind in sorted(by_length[:MOST_AF_STRIPS]):
        title = f"Possible {kind} from {clock(start, fs)} to {clock(end, fs)}: its middle"
        yield title, [_strip(found, (start + end) // 2)]
    for start, _, kind in filter(None, map(found.longest, EpisodeKind)):
        if kind not in (EpisodeKind.MISSING, EpisodeKind.PAUSE, EpisodeKind.AF):
            yield f"Where the longest episode of {kind} begins", [_strip(found, start)]
    for name in found.counts:
        if len(members := found.samples[found.labels == name]):
            parts = np.array_split(members, min(STRIPS_PER_CLASS, len(members)))
            middles = np.array([part[len(part) // 2] for part in parts])
            apart = middles[np.diff(middles, prepend=-np.inf) > size / 2]
            yield f"Labelled {name}", [_strip(found, at, name) for at in apart]


def _strip(found: Labelled, subject: int, stressed: str = "") -> Printed:
    size = round(STRIP_S * found.fs)
    start = max(min(subject - size // 2, found.recording.length - size), 0)
    signal = found.recording.read(start, start + size).signal
    signal = np.pad(signal, (0, size - len(signal)), constant_values=np.nan)
    where = f"At {clock(subject, found.fs)}, sample {subject}"
    drawing = Drawing(WIDTH, BOTTOM + 1, where)
    x, scale = ecg_paper(drawing, signal, found.fs, start, TOP, BOTTOM)

    def shade(left: float, right: float, colour: str, tip: str) -> None:
        box = {"x": left, "y": TOP, "width": right - left, "height": BOTTOM - TOP}
        drawing.add("rect", tip, **box, fill=colour, fill_opacity=0.12)

    for first, last, kind in found.episodes:
        if first < start + size and last > start:
            shade(x(max(first, start)), x(min(last, start + size)), SHADES[kind], kind)
    if stressed:
        shade(x(float(subject)) - 14, x(float(subject)) + 14, RUST, stressed)
    for at in range(*np.searchsorted(found.samples, [start, start + size])):
        name, place = str(found.labels[at]), x(float(found.samples[at]))
        style = {"fill": RUST, "font_weight": 700} if name == stressed else {}
        drawing.text(place, TOP - 10, shortened(name, 10), "middle", font_size=13, **style)
    return Printed(f"{where}; {scale}", int(subject), (subject - start) / size, drawing.svg())
