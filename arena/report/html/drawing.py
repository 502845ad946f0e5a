"""Just enough SVG for the report. A drawing carries its own styles, so it also stands alone."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import ceil, floor, isfinite, log10
from xml.etree.ElementTree import Element, SubElement, tostring

from markupsafe import Markup

from arena.formats.files.text import plain

INK, MUTED, RULE = "#18232f", "#5f6c7b", "#e3e7ec"
TEAL, RUST = "#0b7a75", "#c2410c"
PALETTE = (
    *(TEAL, "#e07b00", "#3b5bdb", "#c2255c", "#5c940d", "#7048e8"),
    *("#1098ad", "#8d5a2b", "#495057", "#e599f7", "#c9a400", "#ff8787"),
)
FONT = "Inter, system-ui, 'Segoe UI', Helvetica, Arial, sans-serif"
CHARACTER_WIDTH = 6.4  # at the usual size, roughly


class Drawing:
    def __init__(self, width: float, height: float, title: str) -> None:
        self.width = width
        self._root = Element("svg", xmlns="http://www.w3.org/2000/svg", role="img")
        size = {"width": width, "height": height, "viewBox": f"0 0 {width:g} {height:g}"}
        _set(self._root, size | {"font_family": FONT, "font_size": 11.5, "fill": INK})
        self._root.set("aria-label", plain(title))
        self.add("rect", width=width, height=height, fill="white")

    def add(self, tag: str, tip: str = "", /, **attributes: object) -> Element:
        element = SubElement(self._root, tag)
        _set(element, attributes)
        if tip:
            SubElement(element, "title").text = plain(tip)
        return element

    def text(self, x: float, y: float, text: str, anchor: str = "start", **style: object) -> None:
        """`y` is the middle of the line."""
        self.add("text", x=x, y=y + 4, text_anchor=anchor, **style).text = plain(text)

    def line(self, points: Iterable[tuple[float, float]], colour: str, **style: object) -> None:
        path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points if isfinite(x) and isfinite(y))
        self.add("polyline", points=path, fill="none", stroke=colour, **style)

    def dot(self, x: float, y: float, colour: str, tip: str, radius: float = 4.5) -> None:
        self.add("circle", tip, cx=x, cy=y, r=radius, fill=colour, stroke="white")

    def svg(self) -> Markup:
        return Markup(tostring(self._root, encoding="unicode"))


def _set(element: Element, attributes: dict[str, object]) -> None:
    for name, value in attributes.items():
        element.set(
            name.replace("_", "-"), f"{value:.5g}" if isinstance(value, float) else str(value)
        )


@dataclass(frozen=True)
class Axis:
    """Maps values from `low` to `high` on to positions from `start` to `end`."""

    low: float
    high: float
    start: float
    end: float
    ticks: tuple[float, ...] = ()

    @classmethod
    def around(cls, values: Iterable[float], start: float, end: float, steps: int = 5) -> "Axis":
        """An axis with round ticks that holds all the values."""
        values = [value for value in values if isfinite(value)] or [0.0]
        low, high = min(values), max(values)
        if high - low < 1e-9:
            low, high = (low - 1, high) if low >= 1 else (floor(low), floor(low) + 1)
        rough = (high - low) / steps
        power = 10.0 ** floor(log10(rough))
        step = next(power * each for each in (1, 2, 2.5, 5, 10) if power * each >= rough * 0.999)
        first, last = floor(low / step + 1e-9), ceil(high / step - 1e-9)
        ticks = tuple(round(number * step, 12) for number in range(first, last + 1))
        return cls(ticks[0], ticks[-1], start, end, ticks)

    @classmethod
    def across(cls, values: Iterable[float], start: float, end: float) -> "Axis":
        """An axis that the values fill, with the round ticks that fall within it."""
        values = [value for value in values if isfinite(value)]
        wider = cls.around(values, start, end)
        if len(set(values)) < 2:
            return wider
        low, high = min(values), max(values)
        return cls(low, high, start, end, tuple(at for at in wider.ticks if low <= at <= high))

    def __call__(self, value: float) -> float:
        return self.start + (value - self.low) / (self.high - self.low) * (self.end - self.start)


def tint(colour: str, strength: float) -> str:
    """From white, at 0, to the colour, at 1."""
    channels = (int(colour[at : at + 2], 16) for at in (1, 3, 5))
    return "#" + "".join(f"{round(255 + (full - 255) * strength):02x}" for full in channels)


def colour_of(number: int) -> str:
    return PALETTE[number % len(PALETTE)]


def shortened(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"
