"""What follows from a recording's labels: episodes, couplets and runs, rates, and hours."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from arena.apply.annotate.labelled import Labelled
from arena.contracts import WITHOUT_BEATS, EpisodeKind, Floats, Indices
from arena.data.classes import CLASS_MAPS, classes_of
from arena.report.viewer import mean_rates
from arena.report.wording import clock
from arena.tasks.scoring.runs import KINDS

RATE_INTERVALS = 8  # even, so that bigeminy neither raises nor lowers a rate
HOUR_S = 3600
RUNS = {"ventricular": KINDS["v_runs"].members, "supraventricular": KINDS["s_runs"].members}
COUPLETS_AND_RUNS = [f"{origin} {size}" for origin in RUNS for size in ("couplet", "run")]


class Finding(NamedTuple):
    """A pause, a couplet, a run or a rate reaches from its first beat to its last."""

    start: int
    end: int
    kind: str
    beats: int | None = None
    rate: float | None = None  # beats a minute


def findings(found: Labelled) -> list[Finding]:
    """Episodes, pauses, couplets and runs, in time order."""
    listed = list(_runs(found))
    for start, end, kind in found.episodes:
        if kind == EpisodeKind.AF:
            listed.append(_of_beats(found, kind, *np.searchsorted(found.samples, [start, end])))
            listed[-1] = listed[-1]._replace(start=start, end=end)
        else:
            listed.append(Finding(start, end, kind))
    return sorted(listed, key=lambda each: each[:3])


def _runs(found: Labelled) -> Iterator[Finding]:
    """Of EC57's classes, so a fusion beat counts as ventricular. None crosses a gap."""
    symbols = np.array([found.origin.symbols[label] for label in found.labels.tolist()], str)
    classes = classes_of(symbols, CLASS_MAPS["ec57"])
    for origin, members in RUNS.items():
        is_member = np.isin(classes, members)
        linked = is_member[:-1] & is_member[1:] & (found.intervals > 0)
        for first, last in np.flatnonzero(np.diff(linked, prepend=0, append=0)).reshape(-1, 2):
            kind = f"{origin} {'couplet' if last - first == 1 else 'run'}"
            yield _of_beats(found, kind, first, last + 1)


def _of_beats(found: Labelled, kind: str, first: int, stop: int) -> Finding:
    beats = found.samples[first:stop].tolist()
    rate = found.rate_of(found.intervals[first:stop][: stop - first - 1])
    return Finding(min(beats, default=0), max(beats, default=0), kind, len(beats), rate)


def _running_rates(found: Labelled) -> tuple[Indices, Floats]:
    """The first beat of each unbroken series of `RATE_INTERVALS` intervals, and its rate."""
    breaks = np.r_[0, np.cumsum(found.intervals == 0)]
    firsts = np.flatnonzero(breaks[RATE_INTERVALS:] == breaks[:-RATE_INTERVALS])
    spans = found.samples[firsts + RATE_INTERVALS] - found.samples[firsts]
    return firsts, 60 * found.fs * RATE_INTERVALS / spans


def extreme_rates(found: Labelled) -> list[Finding]:
    """The lowest and the highest, or neither if the beats are too few."""
    firsts, rates = _running_rates(found)
    places = {"lowest": rates.argmin(), "highest": rates.argmax()} if len(rates) else {}
    return [
        _of_beats(found, f"{which} rate", firsts[at], firsts[at] + RATE_INTERVALS + 1)
        for which, at in places.items()
    ]


def hours(found: Labelled, listed: list[Finding]) -> list[tuple[int, dict[str, str]]]:
    """Each hour's first sample and its figures by heading, if there is more than one hour."""
    size, length, fs = HOUR_S * found.fs, found.recording.length, found.fs
    count = int(np.ceil(length / size))
    means = mean_rates(found.samples, found.intervals, fs, size, count)
    (firsts, rates), rows = _running_rates(found), []
    for hour in range(count if count > 1 else 0):
        start, end = int(np.ceil(hour * size)), min(int(np.ceil((hour + 1) * size)), length)
        first, stop = np.searchsorted(found.samples, [start, end])
        own = rates[slice(*np.searchsorted(firsts, [first, stop]))]
        labels = found.labels[first:stop]
        kinds = [each.kind for each in listed if start <= each.start < end]
        analysed = 1 - found.time_in(*WITHOUT_BEATS, within=(start, end)) / (end - start)
        lowest, highest = (own.min(), own.max()) if len(own) else (np.nan, np.nan)
        row = {"Analysed": f"{int(100 * analysed)}%", "Beats": f"{len(labels):,}"}
        for name, rate in {"Mean rate": means[hour], "Lowest": lowest, "Highest": highest}.items():
            row[name] = "–" if np.isnan(rate) else f"{rate:.0f}"
        row |= {f"{name} beats": f"{(labels == name).sum():,}" for name in found.counts}
        for kind in (*COUPLETS_AND_RUNS, EpisodeKind.PAUSE):
            heading = kind.replace("supraventricular", "S").replace("ventricular", "V")
            row[f"{heading.capitalize()}s"] = f"{kinds.count(kind):,}"
        if found.origin.checks_quality:
            row["AF"] = clock(found.time_in(EpisodeKind.AF, within=(start, end)), fs)
        rows.append((start, row))
    return rows
