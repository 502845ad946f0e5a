"""What was found in one recording, in words."""

from collections import Counter

from arena.apply.annotate.findings import COUPLETS_AND_RUNS, extreme_rates, findings
from arena.apply.annotate.labelled import Labelled
from arena.apply.models.manifest import SIMULATED, Provenance
from arena.contracts import SHORTEST_PAUSE_S, WITHOUT_BEATS, EpisodeKind
from arena.report.wording import clock, counted

NOT_A_DEVICE = "ECG Arena is a research tool, not a medical device. These labels are a model's."
UNCHECKED = (
    "This entry does not check signal quality, so noise and fibrillation get labels too. "
    "To check it, give the entry a `detector` and `quality: house`."
)


def in_full(found: Labelled) -> list[str]:
    origin, width = found.origin, max(map(len, found.counts))
    return [
        f"{found.recording.path.name}: {', '.join(facts(found))}",
        method(origin),
        "",
        *(f"{name:<{width}} {count:>9} {share:>7}" for name, count, share in classes(found)),
        "",
        *_rates_and_runs(found),
        *remarks(found),
        *cautions(origin),
    ]


def _rates_and_runs(found: Labelled) -> list[str]:
    kinds = Counter(each.kind for each in findings(found))
    runs = [counted(kinds[kind], kind) for kind in COUPLETS_AND_RUNS if kinds[kind]]
    rates = [
        f"The {each.kind} is {each.rate:.0f} a minute, from {clock(each.start, found.fs)}."
        for each in extreme_rates(found)
    ]
    return [*rates, *([f"{', '.join(runs)}."] if runs else [])]


def in_brief(found: Labelled, name: str) -> list[str]:
    """For one of many files."""
    counts = ", ".join(f"{count:,} {label}" for label, count in found.counts.items() if count)
    first = f"{name}: {', '.join(facts(found))}; {counts}".removesuffix("; ")
    return [first, *(f"    {each}" for each in remarks(found))]


def facts(found: Labelled) -> list[str]:
    recording = found.recording
    return [
        f"lead {recording.channels[recording.lead].name}",
        f"{recording.fs:g} Hz",
        recording.unit,
        clock(recording.length, recording.fs),
        counted(len(found.samples), "beat"),
        *([f"{found.rate:.0f} a minute"] if found.rate else []),
        f"{int(1000 * found.analysed) / 10:g}% of the time analysed",  # 100 only if it all was
    ]


def classes(found: Labelled) -> list[tuple[str, str, str]]:
    total = max(len(found.labels), 1)
    return [(name, f"{n:,}", f"{n / total:.1%}") for name, n in found.counts.items()]


def remarks(found: Labelled) -> list[str]:
    """Findings, then notes, then warnings."""
    recording, said, notes = found.recording, [], list(found.recording.notes)
    if pause := found.longest(EpisodeKind.PAUSE):
        said.append(
            f"{counted(len(found.of(pause.kind)), 'pause')} of {SHORTEST_PAUSE_S:g} s or more. The "
            f"longest is {(pause.end - pause.start) / found.fs:.1f} s, "
            f"from {clock(pause.start, found.fs)}."
        )
    if found.analysed and (time := found.time_in(EpisodeKind.AF)):
        share = time / recording.length / found.analysed
        said.append(f"Possible {_extent(found, EpisodeKind.AF)}: {share:.0%} of the time analysed.")
    if missing := recording.length - recording.valid:
        notes.append(f"The lead lacks {counted(missing, 'sample')} ({missing / found.fs:,.2f} s).")
    if not recording.is_ecg:
        notes.append("No beat was found. To label this lead all the same, name it with --lead.")
    elif not len(found.samples) and not found.of(EpisodeKind.VF):
        notes.append("No beat was found. Is this the right lead (--lead)?")
    return [*said, *(f"note: {n}" for n in notes), *(f"warning: {w}" for w in warnings(found))]


def warnings(found: Labelled) -> list[str]:
    unreadable = [
        f"{'Possible' if kind == EpisodeKind.VF else 'Unreadable:'} {_extent(found, kind)}. "
        "No beat is labelled there."
        for kind in WITHOUT_BEATS
        if kind != EpisodeKind.MISSING and found.of(kind)
    ]
    return [*found.recording.warnings, *unreadable, *found.doubts]


def _extent(found: Labelled, kind: EpisodeKind) -> str:
    (start, end, _), *others = found.of(kind)
    first, last, total = (clock(each, found.fs) for each in (start, end, found.time_in(kind)))
    if others:
        return f"{kind} for {total} in {len(others) + 1:,} episodes, from {first} on"
    return f"{kind} from {first} to {last}"


def method(origin: Provenance) -> str:
    trained = f", trained on {counted(origin.records, 'record')} of " if origin.data else ""
    data = " and ".join(each.name for each in origin.data)
    return f"Labelled by {origin.entry} of the suite {origin.suite}{trained}{data}."


def cautions(origin: Provenance) -> list[str]:
    """What holds for every recording that this model labels."""
    said = [f"note: {each}" for each in origin.notes] + ([SIMULATED] if origin.simulated else [])
    return [*said, NOT_A_DEVICE] if origin.checks_quality else [*said, UNCHECKED, NOT_A_DEVICE]
