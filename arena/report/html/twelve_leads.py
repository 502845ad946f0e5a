"""A resting ECG as it is printed: leads in columns that follow each other, and a rhythm strip."""

from math import ceil

import numpy as np
from markupsafe import Markup

from arena.board.model import Strip
from arena.report.html.drawing import INK, MUTED, RUST, Drawing, shortened
from arena.report.html.entry_charts import PAPER, PAPER_LINE, SQUARE_MV, SQUARE_S, strip_chart

WIDTH, TOP, ROWS = 1000, 46, 3
SQUARES_A_ROW, MOST_ROWS_FILLED = 6, 1.5
HEADROOM = 1 / 3  # of a row, for tall R waves in the first


def leads_chart(strip: Strip) -> Markup:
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
    drawing.text(0, 10, shortened(strip.predicted, 80), font_weight=600, font_size=15)
    drawing.text(
        WIDTH, 10, f"{strip.count:,} such", "end", fill=RUST, font_weight=600, font_size=15
    )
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
        drawing.text(
            x[0] + 5,
            TOP + (line + HEADROOM) * row + 8,
            shortened(name, 12),
            font_weight=600,
            fill=RUST,
        )

    every = np.arange(len(leads[rhythm]))
    for number, name in enumerate(leads):
        if len(own := np.array_split(every, columns)[number // ROWS]):
            trace(name, number % ROWS, own)
    if columns > 1:
        trace(rhythm, ROWS, every)
    scale = f"squares of {SQUARE_S:g} s and {millivolts:g} mV"
    drawing.text(WIDTH, bottom + 10, scale, "end", fill=MUTED)
    return drawing.svg()


def mistake_chart(strip: Strip) -> Markup:
    return leads_chart(strip) if strip.leads else strip_chart(strip)
