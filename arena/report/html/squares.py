"""Small square plots from 0 to 1, side by side: an entry's burdens, and its probabilities."""

from collections.abc import Mapping, Sequence
from math import isfinite, sqrt
from typing import Any

from markupsafe import Markup

from arena.report.html.drawing import MUTED, RULE, Axis, Drawing
from arena.tasks.scoring.probabilities import ClassCurves

TICKS = {0: "0", 0.5: "0.5", 1: "1"}
FEWEST_IN_A_BIN = 10
ROOT_TICKS = {sqrt(percent / 100): str(percent) for percent in (0, 5, 25, 50, 100)}
PANEL, SIDE = 176, 132
LEFT, TOP = 34, 22
HEIGHT = TOP + SIDE + 34


def probability_chart(curves: Sequence[tuple[ClassCurves, str]]) -> Markup:
    """Precision against recall, and calibration. Each class comes with its colour."""
    drawing = Drawing(2 * PANEL, HEIGHT, "Precision against recall, and calibration")
    recall, y = _square(drawing, 0, ("recall", "precision"), TICKS, diagonal=False)
    said, _ = _square(drawing, 1, ("probability given", "share that was right"), TICKS)
    for each, colour in curves:
        # A precision holds back to the recall before it, as in average precision.
        steps = zip([0, *each.recall], each.recall, each.precision, strict=False)
        points = [(recall(at), y(level)) for *ends, level in steps for at in ends]
        drawing.line(points, colour, stroke_width=1.5)
        bins = zip(each.said, each.seen, each.counts, strict=True)
        filled = [one for one in bins if one[2] >= FEWEST_IN_A_BIN]
        drawing.line([(said(given), y(seen)) for given, seen, _ in filled], colour)
        for given, seen, count in filled:
            tip = f"{each.name}: {count:,} given {given:.2f} on average, {seen:.2f} of them right"
            drawing.dot(said(given), y(seen), colour, tip, radius=3)
    return drawing.svg()


def burden_chart(burdens: Mapping[str, Any], dots: Sequence[tuple[str, str]]) -> Markup:
    """Each class's predicted share against the true one. `dots` has each patient's name and colour.

    The axes are square roots, as most patients have few such beats.
    """
    drawing = Drawing(len(burdens) * PANEL, HEIGHT, "Predicted against true burden")
    for number, (name, shares) in enumerate(burdens.items()):
        x, y = _square(drawing, number, (f"true {name}, %", f"predicted {name}, %"), ROOT_TICKS)
        for (who, colour), true, said in zip(dots, *shares, strict=True):
            if isfinite(true) and isfinite(said):
                tip = f"{who}: true {true:.1%}, predicted {said:.1%}"
                at = {"cx": round(x(sqrt(true)), 1), "cy": round(y(sqrt(said)), 1)}
                drawing.add("circle", tip, **at, r=2.6, fill=colour, opacity=0.7)
    return drawing.svg()


def _square(
    drawing: Drawing,
    number: int,
    names: tuple[str, str],
    ticks: Mapping[float, str],
    diagonal: bool = True,
) -> tuple[Axis, Axis]:
    """Draw the frame of one, and return its axes. `names` are those of x and y."""
    x = Axis(0, 1, PANEL * number + LEFT, PANEL * number + LEFT + SIDE)
    y, small = Axis(0, 1, TOP + SIDE, TOP), {"fill": MUTED, "font_size": 9.5}
    for tick, text in ticks.items():
        drawing.line([(x(tick), y.start), (x(tick), y.end)], RULE)
        drawing.line([(x.start, y(tick)), (x.end, y(tick))], RULE)
        drawing.text(x(tick), y.start + 10, text, "middle", **small)
        drawing.text(x.start - 5, y(tick), text, "end", **small)
    if diagonal:
        drawing.line([(x.start, y.start), (x.end, y.end)], MUTED, stroke_width=0.7)
    drawing.text(x.end, y.start + 23, names[0], "end", **small)
    drawing.text(x.start - 24, 7, names[1], "start", **small)
    return x, y
