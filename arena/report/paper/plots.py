"""Figures as wide as a journal's column. Each carries its own cautions and legend."""

import io
import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib import font_manager, style
from matplotlib.figure import Figure

from arena.board.model import EntryResult, Ranking
from arena.formats.files.text import plain
from arena.report import remarks
from arena.report.html.drawing import INK, MUTED, RULE, RUST, TEAL, tint
from arena.report.html.sections import MOST_ENTRIES_DRAWN
from arena.report.tables import place, title_of
from arena.report.wording import counted, marked_name
from arena.tasks import task_named
from arena.tasks.scoring.scorer import NO_BEAT, Confusion

WIDTH, ROW, LINE = 3.4, 0.15, 0.11  # inches
LONGEST_NAME, LONGEST_CLASS, LINE_LENGTH = 28, 14, 72  # characters
FONT = "DejaVu Sans"  # it comes with matplotlib
OWN_STYLE = {
    "font.family": [FONT, "sans-serif"],
    "font.size": 7,
    "text.parse_math": False,
    "pdf.fonttype": 42,  # publishers refuse the default, Type 3
    "svg.fonttype": "none",
    "svg.hashsalt": "arena",  # with no dates either, the same results give the same bytes
}
UNDATED = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


class Plot(NamedTuple):
    caption: str
    files: dict[str, bytes]  # by ending


@style.context(["default", OWN_STYLE])
def ranking_plot(ranking: Ranking, own: Sequence[str]) -> Plot:
    metric, ranked = ranking.metric, ranking.ranked
    entries = [e for at, e in enumerate(ranked) if at < MOST_ENTRIES_DRAWN or e.name in own]
    axes = Figure(layout="constrained").add_subplot()
    for row, entry in enumerate(entries):
        colour, factor = TEAL if entry.name in own else MUTED, metric.unit.factor
        if bounds := entry.intervals.get(metric.name):
            axes.hlines(row, factor * bounds[0], factor * bounds[1], colour, linewidth=1)
        if (score := entry.metrics.get(metric.name)) is not None:
            axes.plot(factor * score, row, "D" if entry.name in own else "o", c=colour, ms=3.5)
    names = [_drawable(marked_name(entry), LONGEST_NAME) for entry in entries]
    axes.set_yticks(range(len(entries)), names)
    axes.secondary_yaxis("right").set_yticks(range(len(entries)), list(map(place, entries)))
    unit = metric.unit.symbol.strip()
    axes.set_xlabel(_drawable(f"{metric.heading} ({unit})" if unit else metric.heading))
    axes.set_ylim(len(entries) - 0.4, -0.6)
    axes.grid(axis="x", color=RULE)
    axes.set_axisbelow(True)
    legend = ["Lines are 95% intervals. On the right is the rank, and in brackets its range."]
    if len(entries) < len(ranked):
        legend.append(f"Of {counted(len(ranked), 'entry')}, {len(entries)} are drawn.")
    legend += [ranking.basis.remark, *remarks.marks(entries)]
    what = f"{metric.heading} on {counted(len(ranking.cohort.patients), 'test patient')}"
    return _finished(axes, 0.45 + ROW * len(entries), ranking, what, legend)


@style.context(["default", OWN_STYLE])
def confusion_plot(ranking: Ranking, entry: EntryResult, matrix: Confusion) -> Plot:
    axes = Figure(layout="constrained").add_subplot()
    shares = matrix.counts / np.maximum(matrix.counts.sum(axis=1, keepdims=True), 1)
    size = min(7, 250 / (len(matrix.columns) * (len(f"{matrix.counts.max():,}") + 1)))
    for (row, column), count in np.ndenumerate(matrix.counts):
        true, predicted, share = matrix.rows[row], matrix.columns[column], shares[row, column]
        if (true, predicted) != (NO_BEAT, NO_BEAT):  # nothing counts those
            fill = tint(TEAL if true == predicted else RUST, share**0.7)
            axes.bar(column, 1, 1, row - 0.5, color=fill, edgecolor=RULE, linewidth=0.5)
            ink = "white" if share > 0.65 else INK
            axes.text(column, row, f"{count:,}", ha="center", va="center", color=ink, size=size)
    rows, columns = ([_drawable(name, LONGEST_CLASS) for name in each] for each in matrix[:2])
    turned = max(map(len, columns)) * len(columns) > 40
    axes.set_xticks(range(len(columns)), columns, rotation=90 if turned else 0)
    axes.set_yticks(range(len(rows)), rows)
    axes.set(xlim=(-0.5, len(columns) - 0.5), ylim=(len(rows) - 0.5, -0.5))
    axes.set(xlabel="predicted", ylabel="reference")
    unit, whose = task_named(ranking.task).unit, _drawable(marked_name(entry), 2 * LONGEST_NAME)
    seed = f", for the first of {len(entry.seeds)} seeds" if entry.seeds else ""
    legend = [f"{whose}: counts of {unit}{seed}, shaded by their share of a row."]
    legend += remarks.marks([entry])
    height = (1.1 if turned else 0.45) + min(2 * ROW * len(rows), WIDTH)
    return _finished(axes, height, ranking, f"confusion matrix of {whose}", legend)


def _finished(axes: Any, height: float, ranking: Ranking, what: str, legend: list[str]) -> Plot:
    figure, cautions = axes.figure, remarks.cautions_of(ranking)
    if any(each.part for each in ranking.results.data):
        legend = ["On a part of the data.", *legend]
    above = [line for each in cautions for line in textwrap.wrap(each, LINE_LENGTH - 8)]
    below = textwrap.wrap(_drawable(" ".join(filter(None, legend))), LINE_LENGTH)
    if above:
        figure.suptitle("\n".join(above), size=6, weight="bold", color=RUST)
    figure.supxlabel("\n".join(below), x=0.01, ha="left", size=6)
    figure.set_size_inches(WIDTH, height + LINE * len(above + below))
    for each in (axes, *axes.child_axes):
        each.tick_params(length=0)
        each.spines[:].set_visible(False)
    files = {}
    for kind, metadata in UNDATED.items():
        figure.savefig(file := io.BytesIO(), format=kind, metadata=metadata)
        figure.set_layout_engine("none")  # once is enough
        files[kind] = file.getvalue()
    return Plot(" ".join([f"{title_of(ranking, what)}.", *cautions]), files)


def _drawable(text: str, most: int = 0) -> str:
    """A letter that the font lacks is its code point. A long name keeps its end, with the marks."""
    font = font_manager.get_font(font_manager.findfont(FONT))
    text = "".join(c if font.get_char_index(ord(c)) else f"[U+{ord(c):04X}]" for c in plain(text))
    return f"{text[: most // 2]}…{text[1 - most // 2 :]}" if 0 < most < len(text) else text
