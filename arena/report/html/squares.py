"""Small square plots from 0 to 1, side by side in one drawing."""

from collections.abc import Mapping

from arena.report.html.drawing import MUTED, RULE, Axis, Drawing

PANEL, SIDE = 176, 132
LEFT, TOP = 34, 22


def squares(count: int, title: str) -> Drawing:
    return Drawing(PANEL * count, TOP + SIDE + 34, title)


def square(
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
