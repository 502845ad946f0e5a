"""An entry's probabilities: precision against recall, and calibration."""

from collections.abc import Sequence

from markupsafe import Markup

from arena.report.html.squares import square, squares
from arena.tasks.scoring.probabilities import ClassCurves

TICKS = {0: "0", 0.5: "0.5", 1: "1"}
FEWEST_IN_A_BIN = 10


def probability_chart(curves: Sequence[tuple[ClassCurves, str]]) -> Markup:
    """Each class comes with its colour."""
    drawing = squares(2, "Precision against recall, and calibration")
    recall, y = square(drawing, 0, ("recall", "precision"), TICKS, diagonal=False)
    said, _ = square(drawing, 1, ("probability given", "share that was right"), TICKS)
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
