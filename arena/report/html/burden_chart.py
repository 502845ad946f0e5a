"""An entry's share of ectopic beats in each patient, against the true share."""

from collections.abc import Mapping
from math import isfinite, sqrt

from markupsafe import Markup

from arena.report.breakdown import Burden
from arena.report.html.squares import square, squares

TICKS = {sqrt(percent / 100): str(percent) for percent in (0, 5, 25, 50, 100)}


def burden_chart(burdens: Mapping[str, Burden], dots: Mapping[str, tuple[str, str]]) -> Markup:
    """A panel for each class. `dots` has each patient's name and colour.

    The axes are square roots, as most patients have few such beats.
    """
    drawing = squares(len(burdens), "Predicted against true burden")
    for number, (name, burden) in enumerate(burdens.items()):
        x, y = square(drawing, number, (f"true {name}, %", f"predicted {name}, %"), TICKS)
        for patient, true, said in zip(burden.patients, burden.true, burden.predicted, strict=True):
            if isfinite(true) and isfinite(said):
                who, colour = dots[patient]
                tip = f"{who}: true {true:.1%}, predicted {said:.1%}"
                at = {"cx": round(x(sqrt(true)), 1), "cy": round(y(sqrt(said)), 1)}
                drawing.add("circle", tip, **at, r=2.6, fill=colour, opacity=0.7)
    return drawing.svg()
