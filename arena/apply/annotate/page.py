"""What was found, as a page with strips."""

from collections.abc import Iterator
from importlib.resources import files

import numpy as np
from markupsafe import Markup

from arena.apply.annotate import summary
from arena.apply.annotate.labelled import Labelled
from arena.contracts import EpisodeKind
from arena.report.html.drawing import MUTED, RUST, Drawing, shortened
from arena.report.html.entry_charts import ecg_paper
from arena.report.html.page import environment

STRIP_S = 8.0
STRIPS_PER_CLASS = 3
STRIP_WIDTH, STRIP_TOP, STRIP_BOTTOM = 1076, 38, 178


def page(found: Labelled) -> bytes:
    template = environment().from_string((files(__package__) / "summary.html").read_text("utf-8"))
    return template.render(found=found, summary=summary, strips=_strips(found)).encode()


def _strips(found: Labelled) -> Iterator[tuple[str, list[Markup]]]:
    """The start, the longest interval, each kind of episode, and beats from all over each class."""
    size = round(STRIP_S * found.fs)
    yield "The start", [_strip(found, 0)]
    if found.intervals.any():
        at, longest = found.intervals.argmax(), found.intervals.max()
        middle = found.samples[at] + min(longest // 2, size // 3)
        yield f"The longest interval: {longest / found.fs:.2f} s", [_strip(found, middle)]
    for start, _, kind in filter(None, map(found.longest, EpisodeKind)):
        if kind not in (EpisodeKind.MISSING, EpisodeKind.PAUSE):
            yield f"Where the longest episode of {kind} begins", [_strip(found, start + size // 4)]
    for name in found.counts:
        if len(members := found.samples[found.labels == name]):
            parts = np.array_split(members, min(STRIPS_PER_CLASS, len(members)))
            middles = np.array([part[len(part) // 2] for part in parts])
            apart = middles[np.diff(middles, prepend=-np.inf) > size / 2]
            yield f"Labelled {name}", [_strip(found, at, name) for at in apart]


def _strip(found: Labelled, middle: int, stressed: str = "") -> Markup:
    size = round(STRIP_S * found.fs)
    start = max(min(middle - size // 2, found.recording.length - size), 0)
    signal = found.recording.read(start, start + size).signal
    signal = np.pad(signal, (0, size - len(signal)), constant_values=np.nan)
    where = f"From {summary.clock(start, found.fs)}, sample {start}"
    drawing = Drawing(STRIP_WIDTH, STRIP_BOTTOM + 20, where)
    drawing.text(0, 8, where, fill=MUTED)
    x, scale = ecg_paper(drawing, signal, found.fs, start, STRIP_TOP, STRIP_BOTTOM)
    drawing.text(STRIP_WIDTH, STRIP_BOTTOM + 10, scale, "end", fill=MUTED, font_size=10)
    for at in range(*np.searchsorted(found.samples, [start, start + size])):
        name, place = str(found.labels[at]), x(float(found.samples[at]))
        style = {"fill": RUST, "font_weight": 700} if name == stressed else {}
        drawing.text(place, STRIP_TOP - 10, shortened(name, 10), "middle", **style)
    return drawing.svg()
