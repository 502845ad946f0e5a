"""What was found, as a page with strips."""

from collections.abc import Iterator
from importlib.resources import files

import numpy as np
from markupsafe import Markup

from arena.apply.annotate.outputs import SUMMARY_MARK
from arena.apply.annotate.summary import Summary, cautions, clock, method
from arena.report.html.drawing import MUTED, RUST, Drawing, shortened
from arena.report.html.entry_charts import ecg_paper
from arena.report.html.page import environment
from arena.stretches.spans import Kind

STRIP_S = 8.0
STRIPS_PER_CLASS = 3
STRIP_WIDTH, STRIP_TOP, STRIP_BOTTOM = 1076, 38, 178


def page(summary: Summary) -> str:
    template = environment().from_string((files(__package__) / "summary.html").read_text("utf-8"))
    return template.render(
        mark=Markup(SUMMARY_MARK),
        name=summary.recording.path.name,
        method=method(summary.origin),
        facts=summary.facts,
        cautions=[*(f"warning: {each}" for each in summary.warnings), *cautions(summary.origin)],
        classes=summary.classes,
        findings=summary.findings,
        notes=summary.notes,
        strips=list(_strips(summary)),
        data=summary.origin.data,
    )


def _strips(summary: Summary) -> Iterator[tuple[str, list[Markup]]]:
    """The start, the longest interval, each kind of stretch, and beats from all over each class."""
    beats, fs = summary.beats, summary.recording.fs
    yield "The start", [_strip(summary, 0)]
    if beats.intervals.any():
        at = beats.intervals.argmax()
        middle = beats.samples[at] + min(beats.intervals[at] // 2, round(STRIP_S * fs / 3))
        yield f"The longest interval: {beats.intervals[at] / fs:.2f} s", [_strip(summary, middle)]
    for kind in (kind for kind in Kind if kind not in (Kind.MISSING, Kind.PAUSE)):
        if longest := max(beats.of(kind), key=lambda each: each.end - each.start, default=None):
            middle = longest.start + round(STRIP_S * fs / 4)
            yield f"Where the longest stretch of {kind} begins", [_strip(summary, middle)]
    for name in summary.origin.symbols:
        if len(members := beats.samples[beats.labels == name]):
            parts = np.array_split(members, min(STRIPS_PER_CLASS, len(members)))
            middles = [int(part[len(part) // 2]) for part in parts]
            apart = np.diff(middles, prepend=-np.inf) > STRIP_S * fs / 2
            yield (
                f"Labelled {name}",
                [_strip(summary, at, name) for at in np.compress(apart, middles)],
            )


def _strip(summary: Summary, middle: int, stressed: str = "") -> Markup:
    recording, beats = summary.recording, summary.beats
    size = round(STRIP_S * recording.fs)
    start = max(min(middle - size // 2, recording.length - size), 0)
    signal = recording.read(start, start + size).signal
    signal = np.pad(signal, (0, size - len(signal)), constant_values=np.nan)
    where = f"From {clock(start / recording.fs)}, sample {start}"
    drawing = Drawing(STRIP_WIDTH, STRIP_BOTTOM + 20, where)
    drawing.text(0, 8, where, fill=MUTED)
    x, scale = ecg_paper(drawing, signal, recording.fs, start, STRIP_TOP, STRIP_BOTTOM)
    drawing.text(STRIP_WIDTH, STRIP_BOTTOM + 10, scale, "end", fill=MUTED, font_size=10)
    for at in range(*np.searchsorted(beats.samples, [start, start + size])):
        name = str(beats.labels[at])
        style = {"fill": RUST, "font_weight": 700} if name == stressed else {}
        place = x(float(beats.samples[at]))
        drawing.text(place, STRIP_TOP - 10, shortened(name, 10), "middle", **style)
    return drawing.svg()
