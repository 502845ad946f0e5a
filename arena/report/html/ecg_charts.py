"""Signals on ECG paper: a strip of one lead, and a resting ECG."""

from math import ceil, floor
from typing import Any

import numpy as np
from markupsafe import Markup

from arena.board.model import Strip
from arena.report.html.drawing import INK, MUTED, RUST, Axis, Drawing, shortened
from arena.tasks.scoring.scorer import NO_BEAT

PAPER, PAPER_LINE = "#fffafa", "#f6d5d5"
SQUARE_S, SQUARE_MV = 0.2, 0.5  # a large square of ECG paper
MOST_SQUARES = 40
# Of a resting ECG.
WIDTH, TOP, ROWS = 1000, 46, 3
SQUARES_A_ROW, MOST_ROWS_FILLED = 6, 1.5
HEADROOM = 1 / 3  # of a row, for tall R waves in the first


def mistake_chart(strip: Strip) -> Markup:
    return leads_chart(strip) if strip.leads else strip_chart(strip)


def strip_chart(strip: Strip) -> Markup:
    """The signal on ECG paper, or the beat times where there is no signal."""
    width, top, bottom = 340, 40, 160
    drawing = Drawing(width, bottom + 20, _mistake(strip))
    drawing.text(0, 8, shortened(_mistake(strip), 40), font_weight=600, font_size=12.5)
    drawing.text(width, 8, f"{strip.count:,}×", "end", fill=RUST, font_weight=600, font_size=12.5)
    where = f"{shortened(strip.record, 24)} at {strip.time}, sample {strip.sample}"
    drawing.text(0, 26, where, fill=MUTED)

    signal = np.array(strip.millivolts, dtype=float)
    if not len(signal):
        signal = np.full(2 * max(strip.sample - strip.first_sample, round(2 * strip.fs)), np.nan)
    x, scale = ecg_paper(drawing, signal, strip.fs, strip.first_sample, top, bottom)
    band = {"x": x(strip.sample) - 13, "y": top, "width": 26, "height": bottom - top}
    drawing.add("rect", **band, fill=RUST, fill_opacity=0.14)
    for beat in [] if strip.millivolts else strip.beats:
        drawing.line([(x(beat), top + 30), (x(beat), bottom - 30)], INK, stroke_width=1.5)
    drawing.text(width, bottom + 10, scale, "end", fill=MUTED, font_size=10)
    return drawing.svg()


def ecg_paper(
    drawing: Drawing, signal: np.ndarray, fs: float, first_sample: int, top: float, bottom: float
) -> tuple[Axis, str]:
    """Draw a signal in mV at full width. Returns where samples fall, and the scale in words."""
    x = Axis(first_sample, first_sample + len(signal), 0, drawing.width)
    drawing.add("rect", y=top, width=x.end, height=bottom - top, fill=PAPER, stroke=PAPER_LINE)
    for sample in np.arange(x.low, x.high, SQUARE_S * fs):
        drawing.line([(x(sample), top), (x(sample), bottom)], PAPER_LINE, stroke_width=0.6)
    return x, _trace(drawing, signal, x, top, bottom) if np.isfinite(signal).any() else "no signal"


def _trace(drawing: Drawing, signal: np.ndarray, x: Axis, top: float, bottom: float) -> str:
    low, high = np.nanmin(signal), np.nanmax(signal)
    square = SQUARE_MV
    while high - low > MOST_SQUARES * square:
        square *= 10
    room = max(0.06 * (high - low), (3 * square - (high - low)) / 2)
    y = Axis(low - room, high + room, bottom, top)
    for line in range(ceil(y.low / square), floor(y.high / square) + 1):
        level = y(line * square)
        drawing.line([(x.start, level), (x.end, level)], PAPER_LINE, stroke_width=0.6)
    # The lowest and highest sample of each column of pixels, so that no peak is lost.
    count = min(len(signal), round(x.end))
    size, wider = divmod(len(signal), count)
    firsts = size * np.arange(count) + np.minimum(np.arange(count), wider)
    lasts = np.append(firsts[1:], len(signal)) - 1
    columns = np.minimum(firsts[:, None] + np.arange(size + 1), lasts[:, None])
    filled = np.nan_to_num(signal)[columns]
    kept = np.unique([firsts + filled.argmin(axis=1), firsts + filled.argmax(axis=1)]).tolist()
    points = [
        (x(x.low + at), y(value)) for at, value in zip(kept, signal[kept].tolist(), strict=True)
    ]
    drawing.line(points, INK, stroke_width=1.1, stroke_linejoin="round")
    return f"squares of {SQUARE_S:g} s and {square:g} mV"


def _mistake(strip: Strip) -> str:
    if strip.reference == NO_BEAT:
        return "No beat, predicted " + strip.predicted
    predicted = "missed" if strip.predicted == NO_BEAT else f"predicted {strip.predicted}"
    return f"True {strip.reference}, {predicted}"


def leads_chart(strip: Strip) -> Markup:
    """As it is printed: leads in columns that follow each other, and a rhythm strip."""
    leads = {name: np.array(each, float) for name, each in strip.leads.items()}
    rhythm = "II" if "II" in leads else next(iter(leads))
    columns = ceil(len(leads) / ROWS)
    rows = min(len(leads), ROWS) + (columns > 1)
    square = WIDTH * SQUARE_S * strip.fs / max(len(leads[rhythm]), 10 * strip.fs)
    row, millivolts = SQUARES_A_ROW * square, SQUARE_MV
    while max(map(np.ptp, leads.values())) > MOST_ROWS_FILLED * SQUARES_A_ROW * millivolts:
        millivolts *= 2
    bottom = TOP + (rows + HEADROOM) * row
    drawing = Drawing(WIDTH, bottom + 20, f"{strip.predicted} in {strip.record}")
    heading: dict[str, Any] = {"font_weight": 600, "font_size": 15}
    drawing.text(0, 10, shortened(strip.predicted, 80), **heading)
    drawing.text(WIDTH, 10, f"{strip.count:,} such", "end", fill=RUST, **heading)
    about = f"{strip.record}, whose labels are {strip.reference}"
    drawing.text(0, 31, shortened(about, 140), fill=MUTED, font_size=13)
    drawing.add("rect", y=TOP, width=WIDTH, height=bottom - TOP, fill=PAPER, stroke=PAPER_LINE)
    across = "".join(f"M{x:.1f} {TOP}V{bottom:.1f}" for x in np.arange(0, WIDTH, square))
    down = "".join(f"M0 {y:.1f}H{WIDTH}" for y in np.arange(TOP, bottom, square))
    drawing.add("path", d=across + down, stroke=PAPER_LINE, stroke_width=0.6)

    def trace(name: str, line: int, samples: np.ndarray) -> None:
        x = samples * square / (SQUARE_S * strip.fs)
        level = leads[name][samples] - np.median(leads[name][samples])
        y = np.clip(TOP + (line + 0.5 + HEADROOM) * row - level * square / millivolts, TOP, bottom)
        drawing.line(zip(x.tolist(), y.tolist(), strict=True), INK, stroke_linejoin="round")
        corner = x[0] + 5, TOP + (line + HEADROOM) * row + 8
        drawing.text(*corner, shortened(name, 12), font_weight=600, fill=RUST)

    every = np.arange(len(leads[rhythm]))
    for number, name in enumerate(leads):
        if len(own := np.array_split(every, columns)[number // ROWS]):
            trace(name, number % ROWS, own)
    if columns > 1:
        trace(rhythm, ROWS, every)
    scale = f"squares of {SQUARE_S:g} s and {millivolts:g} mV"
    drawing.text(WIDTH, bottom + 10, scale, "end", fill=MUTED)
    return drawing.svg()
