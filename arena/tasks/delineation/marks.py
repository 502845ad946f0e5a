"""An expert's wave marks, given to the beats that they belong to."""

import numpy as np

from arena.contracts import Indices
from arena.formats.annotations import BEAT_SYMBOLS, Annotations
from arena.tasks.scoring.ec57 import window
from arena.tasks.scoring.matching import nearest

SCORED_POINTS = {
    "p_on": "P on",
    "p_off": "P off",
    "qrs_on": "QRS on",
    "qrs_off": "QRS off",
    "t_peak": "T peak",
    "t_end": "T end",
}


def marked_points(marks: Annotations) -> dict[str, Indices]:
    """For each point, its marks as rows of (the beat's sample, the point's sample).

    A wave is written `( peak )`, either bracket optional. A P wave belongs to the beat after it,
    and a T wave to the beat before it.
    """
    points: dict[str, list[tuple[int, int]]] = {point: [] for point in SCORED_POINTS}
    symbols, samples = ["", *marks.symbols.tolist(), ""], [0, *marks.samples.tolist(), 0]

    def bracket(point: str, beat: int, at: int, symbol: str) -> None:
        if symbols[at] == symbol:
            points[point].append((beat, samples[at]))

    beat, p_waves = None, list[int]()
    for at, symbol in enumerate(symbols):
        if symbol == "p":
            p_waves.append(at)
        elif symbol and symbol in BEAT_SYMBOLS:
            beat = samples[at]
            for wave, peak in [*(("p", each) for each in p_waves), ("qrs", at)]:
                bracket(f"{wave}_on", beat, peak - 1, "(")
                bracket(f"{wave}_off", beat, peak + 1, ")")
            p_waves = []
        elif symbol == "t" and beat is not None:
            if symbols[at - 1] != "t":  # a biphasic wave's second peak is not scored
                points["t_peak"].append((beat, samples[at]))
            bracket("t_end", beat, at + 1, ")")
    return {point: np.array(rows, np.int64).reshape(-1, 2) for point, rows in points.items()}


def beats_without_p(marks: Annotations) -> Indices:
    """Those with no P wave since the last beat. Marking may begin after the first beat's."""
    p_waves_before = np.cumsum(marks.symbols == "p")[marks.is_beat]
    return marks.beats[1:][np.diff(p_waves_before) == 0]


def beats_of(marked: Indices, detected: Indices, fs: float) -> Indices:
    """The row of the detected beat that each marked one is, or -1 if none is in the EC57 window."""
    if not len(detected):
        return np.full(len(marked), -1)
    rows = nearest(detected, marked)
    return np.where(np.abs(detected[rows] - marked) <= window(fs), rows, -1)
