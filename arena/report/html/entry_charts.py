"""Drawings of one entry: its confusion matrix, patients and fuzzy sets."""

from collections.abc import Sequence

import numpy as np
from markupsafe import Markup

from arena.contracts import Membership
from arena.report.breakdown import ByPatient
from arena.report.html.drawing import (
    CHARACTER_WIDTH,
    INK,
    MUTED,
    RULE,
    RUST,
    TEAL,
    Axis,
    Drawing,
    colour_of,
    shortened,
    tint,
)
from arena.tasks.scoring.scorer import Confusion

MOST_PATIENT_BARS = 40


def confusion_chart(matrix: Confusion) -> Markup:
    """Each row is shaded by its own shares, or the commonest class would hide the others."""
    cell_width, cell_height, top = 48 if max(map(len, matrix.columns)) < 7 else 62, 30, 38
    left = 26 + CHARACTER_WIDTH * min(max(map(len, matrix.rows)), 14)
    width, height = left + cell_width * len(matrix.columns), top + cell_height * len(matrix.rows)
    drawing = Drawing(width, height, "Confusion matrix")
    drawing.text((left + width) / 2, 8, "predicted", "middle", fill=MUTED)
    turned = f"rotate(-90 7 {(top + height) / 2})"
    drawing.text(7, (top + height) / 2, "true", "middle", fill=MUTED, transform=turned)
    for column, name in enumerate(matrix.columns):
        x, size = left + (column + 0.5) * cell_width, 11.5 if len(name) < 7 else 9
        drawing.text(x, top - 11, shortened(name, 11), "middle", font_weight=600, font_size=size)
    for row, (true, counts) in enumerate(zip(matrix.rows, matrix.counts, strict=True)):
        y = top + row * cell_height
        drawing.text(left - 7, y + cell_height / 2, shortened(true, 14), "end", font_weight=600)
        for column, (predicted, count) in enumerate(zip(matrix.columns, counts, strict=True)):
            x, share = left + column * cell_width, count / max(counts.sum(), 1)
            fill = tint(TEAL if true == predicted else RUST, share**0.7) if count else "#f6f7f9"
            tip = f"{true} called {predicted}: {count:,} ({share:.1%})"
            box = {"x": x + 1, "y": y + 1, "width": cell_width - 2, "height": cell_height - 2}
            drawing.add("rect", tip, **box, rx=3, fill=fill)
            ink = "white" if share > 0.65 else INK if count else "#b4bcc6"
            middle = x + cell_width / 2, y + cell_height / 2
            size = 11 if count < 100_000 else 9
            drawing.text(*middle, f"{count:,}", "middle", fill=ink, font_size=size)
    return drawing.svg()


def patients_chart(each: ByPatient) -> Markup:
    rates = 100 * np.nan_to_num(each.error_rates)
    worst = np.argsort(-rates, kind="stable")[:MOST_PATIENT_BARS]
    drawing = Drawing(520, 36 + 18 * len(worst), "Errors by patient")
    drawing.text(8, 12, "Errors by patient, in percent, worst first", font_weight=600)
    x = Axis.around([0, *rates], 160, 470)
    for row, at in enumerate(worst):
        y = 30 + 18 * row
        drawing.text(x.start - 8, y + 7, shortened(each.patients[at], 22), "end")
        drawing.add("rect", x=x.start, y=y, width=x(rates[at]) - x.start, height=14, fill=RUST)
        drawing.text(x(rates[at]) + 5, y + 7, f"{rates[at]:.1f}", fill=MUTED)
    return drawing.svg()


def membership_chart(sets: Sequence[Membership]) -> Markup:
    """The fuzzy sets of one input: solid after training, dashed before."""
    drawing = Drawing(260, 140, f"Fuzzy sets of {sets[0].feature}")
    drawing.text(0, 8, shortened(sets[0].feature, 36), font_weight=600)
    x = Axis.across([value for each in sets for value in each.x], 12, 248)
    y = Axis(0, 1, 118, 38)
    drawing.line([(x.start, y(0)), (x.end, y(0))], RULE)
    for tick in x.ticks:
        drawing.text(x(tick), 130, f"{tick:g}", "middle", fill=MUTED, font_size=10)
    for number, each in enumerate(sets):
        colour, across = colour_of(number), list(map(x, each.x))
        if each.before is not None:
            before = zip(across, map(y, each.before), strict=False)
            drawing.line(before, colour, stroke_dasharray="3 3", stroke_opacity=0.7)
        drawing.line(zip(across, map(y, each.after), strict=False), colour, stroke_width=1.8)
        slot = (x.end - x.start) / len(sets)
        name = shortened(each.term, max(int(slot / 5.5), 2))
        drawing.text(x.start + (number + 0.5) * slot, 26, name, "middle", fill=colour, font_size=10)
    return drawing.svg()
