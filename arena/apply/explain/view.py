"""One beat's explanation, in words and as a plot."""

import io
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from rich.console import Console

from arena.board.model import Strip
from arena.formats.files.text import plain
from arena.formats.files.writing import file_stem
from arena.formats.files.written import write_marked
from arena.report.terminal import say

INK, ACCENT, GRID = "#1f2937", "#c2410c", "#e5e7eb"
BEAT_S = (-0.25, 0.45)


@dataclass(frozen=True)
class Explained:
    """`lines` is None if the classifier does not explain itself."""

    entry: str
    suite: str
    condition: str | None
    simulated: bool
    number: int
    beat: Strip
    tested: bool
    lines: list[str] | None
    training_beats: list[Strip]
    notes: tuple[str, ...]

    @property
    def title(self) -> str:
        mark = "SIMULATED " if self.simulated else ""
        return f"{mark}{self.suite}: {self.entry} on {self.beat.record}, beat {self.number}"

    @property
    def verdict(self) -> str:
        beat = self.beat
        reference = beat.reference or "outside the suite's classes"
        return f"Predicted {beat.predicted}, annotated {reference}, at {_place(beat)}."


def show_explanation(explained: Explained, console: Console) -> None:
    say([explained.title], console, "bold")
    say([explained.verdict, *(f"note: {each}" for each in explained.notes)], console)
    if not explained.tested:
        say(["This beat is not in the test set: the model may have been trained on it."], console)
    console.print()
    say(explained.lines or ["This entry's classifier does not explain its decisions."], console)
    if explained.training_beats:
        beats = (f"  {b.reference} in {b.record} at {_place(b)}" for b in explained.training_beats)
        say(["", "The training beats behind it:", *beats], console)


def plot_explanation(explained: Explained, out: Path) -> Path:
    from matplotlib.figure import Figure

    beat, others = explained.beat, explained.training_beats
    figure = Figure(figsize=(10, 5.6 if others else 3.2), layout="constrained")
    grid = figure.add_gridspec(1 + bool(others), max(len(others), 1))
    axes = figure.add_subplot(grid[0, :])
    _draw(axes, beat, INK)
    axes.axvspan(*BEAT_S, color=ACCENT, alpha=0.1, linewidth=0)
    _label(axes, f"{explained.title}\n{explained.verdict}", 11)
    for column, other in enumerate(others):
        axes = figure.add_subplot(grid[1, column], xlim=BEAT_S)
        _draw(axes, beat, INK, BEAT_S)
        _draw(axes, other, ACCENT, BEAT_S)
        _label(axes, f"beside training beat {other.reference}\n{other.record}, {_place(other)}", 8)
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=130)
    names = explained.suite, explained.condition, explained.entry, beat.record.replace("/", "-")
    stem = "-".join([*map(file_stem, filter(None, names)), str(explained.number)])
    path = out / "explanations" / f"{stem}{'.simulated' if explained.simulated else ''}.png"
    write_marked(path, picture.getvalue(), explained.title)
    return path


def _draw(axes: Any, strip: Strip, colour: str, span: tuple[float, float] = (-9, 9)) -> None:
    seconds = (np.arange(len(strip.millivolts)) + strip.first_sample - strip.sample) / strip.fs
    shown = (span[0] <= seconds) & (seconds <= span[1])
    if shown.any():
        millivolts = np.array(strip.millivolts) - np.median(strip.millivolts)
        axes.plot(seconds[shown], millivolts[shown], colour, linewidth=1.1)


def _label(axes: Any, title: str, size: int) -> None:
    lines = "\n".join(map(plain, title.splitlines()))
    axes.set_title(lines, loc="left", fontsize=size, parse_math=False)
    axes.set(xlabel="seconds from the beat", ylabel="mV")
    axes.grid(color=GRID)
    axes.spines[["top", "right"]].set_visible(False)


def _place(strip: Strip) -> str:
    return f"sample {strip.sample} ({strip.time})"
