"""What was found, as a page with the viewer, tables and strips."""

from pathlib import Path

from arena.apply.annotate import summary
from arena.apply.annotate.findings import (
    COUPLETS_AND_RUNS,
    RATE_INTERVALS,
    Finding,
    extreme_rates,
    findings,
    hours,
)
from arena.apply.annotate.labelled import Labelled
from arena.apply.annotate.strips import MOST_AF_STRIPS, SHADES, strips
from arena.contracts import EpisodeKind
from arena.report.viewer import MEANINGS, Event, Stretch, Track, Viewer, viewer_page
from arena.report.viewer.signal import packed_signal
from arena.report.wording import clock, counted


def page(found: Labelled) -> bytes:
    recording, listed, rates = found.recording, findings(found), extreme_rates(found)
    kinds = (*reversed(EpisodeKind), *COUPLETS_AND_RUNS)
    by_kind = {kind: own for kind in kinds if (own := [e for e in listed if e.kind == kind])}
    groups = {"All findings": sorted([*listed, *rates], key=lambda each: each[:3])}
    groups |= {kind.capitalize(): own for kind, own in by_kind.items()}
    groups["Lowest and highest rate"] = rates
    lists = {name: [_event(each, found.fs) for each in own] for name, own in groups.items()}
    viewer = Viewer(
        found.fs,
        recording.length,
        packed_signal(recording.read, recording.length),
        found.samples,
        found.intervals,
        list(found.counts),
        [Track("", found.samples, found.labels)],
        lists,
        [Stretch(*each, SHADES[each.kind]) for each in found.episodes],
    )
    is_aami = all(
        name == symbol and name in MEANINGS for name, symbol in found.origin.symbols.items()
    )
    return viewer_page(
        Path(__file__).with_name("summary.html"),
        viewer,
        found=found,
        summary=summary,
        clock=lambda sample: clock(sample, found.fs),
        meanings=MEANINGS if is_aami else {},
        longest=[(len(own), _event(max(own, key=_size), found.fs)) for own in by_kind.values()],
        rates=rates,
        rate_intervals=RATE_INTERVALS,
        hours=hours(found, listed),
        strips=strips(found),
        more_af=len(found.of(EpisodeKind.AF)[MOST_AF_STRIPS:]),
    )


def _size(finding: Finding) -> tuple[int, int]:
    """A run's length is its number of beats."""
    beats = finding.beats if finding.kind in COUPLETS_AND_RUNS else None
    return beats or 0, finding.end - finding.start


def _event(finding: Finding, fs: float) -> Event:
    start, end, kind, beats, rate = finding
    seconds = (end - start) / fs
    lasts = f"{seconds:.1f} s" if seconds < 60 else clock(end - start, fs)
    notes = [counted(beats, "beat") if beats and kind in COUPLETS_AND_RUNS else lasts]
    return Event(start, end, kind, ", ".join(notes + ([f"{rate:.0f} a minute"] if rate else [])))
