"""What was found in one recording, in figures and in words."""

from dataclasses import dataclass

from arena.apply.annotate.labelling import SHORTEST_PAUSE_S, Labelled
from arena.apply.models.training import SIMULATED, Provenance
from arena.formats.files.text import plain
from arena.formats.recording import Recording
from arena.report.wording import counted
from arena.stretches.spans import WITHOUT_BEATS, Kind

NOT_A_DEVICE = "ECG Arena is a research tool, not a medical device. These labels are a model's."


@dataclass(frozen=True)
class Summary:
    recording: Recording
    beats: Labelled
    origin: Provenance

    def text(self) -> str:
        lines = [f"{self.recording.path.name}: {', '.join(self.facts)}", method(self.origin), ""]
        width = max(map(len, self.origin.symbols))
        lines += [f"{name:<{width}} {count:>9} {share:>7}" for name, count, share in self.classes]
        lines += ["", *self.findings, *(f"note: {note}" for note in self.notes)]
        lines += [*(f"warning: {each}" for each in self.warnings), *cautions(self.origin)]
        return _printable(lines)

    def brief(self, name: str) -> str:
        """For one of many files."""
        counts = [f"{count:,} {label}" for label, count in self.counts.items() if count]
        remarks = [*self.findings, *(f"note: {each}" for each in self.recording.notes)]
        remarks += [f"warning: {each}" for each in self.warnings]
        first = f"{name}: {', '.join(self.facts)}{'; ' * bool(counts)}{', '.join(counts)}"
        return _printable([first, *(f"    {each}" for each in remarks)])

    @property
    def analysed(self) -> float:
        return 1 - self.beats.time_in(*WITHOUT_BEATS) / self.recording.length

    @property
    def rate(self) -> float | None:
        """Beats a minute, in the time that was analysed."""
        intervals = self.beats.intervals[self.beats.intervals > 0]
        return float(60 * self.recording.fs / intervals.mean()) if len(intervals) else None

    @property
    def counts(self) -> dict[str, int]:
        return {name: int((self.beats.labels == name).sum()) for name in self.origin.symbols}

    @property
    def facts(self) -> list[str]:
        recording = self.recording
        return [
            f"lead {recording.channels[recording.lead].name}",
            f"{recording.fs:g} Hz",
            recording.unit,
            clock(recording.length / recording.fs),
            counted(len(self.beats.samples), "beat"),
            *([f"{self.rate:.0f} a minute"] if self.rate else []),
            f"{int(1000 * self.analysed) / 10:g}% of the time analysed",  # 100 only if it all was
        ]

    @property
    def classes(self) -> list[tuple[str, str, str]]:
        total = max(len(self.beats.labels), 1)
        return [(name, f"{n:,}", f"{n / total:.1%}") for name, n in self.counts.items()]

    @property
    def findings(self) -> list[str]:
        found = []
        if pauses := self.beats.of(Kind.PAUSE):
            start, end, _ = max(pauses, key=lambda each: each.end - each.start)
            found.append(
                f"{counted(len(pauses), 'pause')} of {SHORTEST_PAUSE_S:g} s or more. The longest "
                f"is {(end - start) / self.recording.fs:.1f} s, from {self._at(start)}."
            )
        if time := self.beats.time_in(Kind.AF):
            share = time / self.recording.length / self.analysed
            found.append(f"Possible {self._extent(Kind.AF)}: {share:.0%} of the time analysed.")
        return found

    @property
    def warnings(self) -> list[str]:
        unread = [
            f"{'Possible' if kind == Kind.VF else 'Unreadable:'} {self._extent(kind)}. "
            "No beat is labelled there."
            for kind in WITHOUT_BEATS
            if kind != Kind.MISSING and self.beats.of(kind)
        ]
        return [*self.recording.warnings, *unread, *self.beats.doubts]

    @property
    def notes(self) -> list[str]:
        notes = [*self.recording.notes, *self.origin.notes, *self.beats.warnings[:3]]
        if missing := self.beats.missing:
            seconds = missing / self.recording.fs
            notes.append(f"The lead lacks {counted(missing, 'sample')} ({seconds:,.2f} s).")
        if not len(self.beats.samples) and not self.beats.of(Kind.VF):
            notes.append("No beat was found. Is this the right lead (--lead)?")
        return notes

    def _extent(self, kind: Kind) -> str:
        first, *others = self.beats.of(kind)
        if not others:
            return f"{kind} from {self._at(first.start)} to {self._at(first.end)}"
        total = clock(self.beats.time_in(kind) / self.recording.fs)
        return (
            f"{kind} for {total} in {len(others) + 1:,} stretches, from {self._at(first.start)} on"
        )

    def _at(self, sample: int) -> str:
        return clock(sample / self.recording.fs)


def method(origin: Provenance) -> str:
    trained = f", trained on {counted(origin.records, 'record')} of " if origin.data else ""
    data = " and ".join(each.name for each in origin.data)
    return f"Labelled by {origin.entry} of the suite {origin.suite}{trained}{data}."


def cautions(origin: Provenance) -> list[str]:
    return [SIMULATED] * origin.simulated + [NOT_A_DEVICE]


def clock(seconds: float) -> str:
    minutes, second = divmod(int(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{second:02}"


def _printable(lines: list[str]) -> str:
    return "\n".join(line if line.isprintable() else plain(line) for line in lines)
