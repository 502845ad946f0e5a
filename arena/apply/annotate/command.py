"""The steps of `arena annotate`. Whatever can be refused is refused before any training."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from arena.apply.annotate.inputs import named_inputs
from arena.apply.annotate.labelling import Reader, label
from arena.apply.annotate.outputs import Outputs, annotation_file, beat_table, require_replaceable
from arena.apply.annotate.overview import (
    OVERVIEW,
    OVERVIEW_MARK,
    failed_row,
    labelled_row,
    overview,
)
from arena.apply.annotate.page import page
from arena.apply.annotate.summary import Summary, cautions, method
from arena.apply.models.loading import Carried, provenance_of
from arena.apply.models.manifest import read_manifest
from arena.apply.models.training import Provenance, check_entry, signal_sums, train
from arena.data.suite.loading import load_suite
from arena.errors import ArenaError
from arena.formats.files.text import plain
from arena.formats.files.writing import write_whole
from arena.formats.reading import files_of, open_recording, record_name
from arena.formats.recording import Hints
from arena.formats.units import flagged_millivolts
from arena.runner.jobs.process import JobFailed, WorkerProcess
from arena.runner.settings import Settings

OnStep = Callable[[str], None]
FLATTERED = "The model was trained on this person, so these labels flatter it."


@dataclass(frozen=True)
class Source:
    """Where the model is to come from. `ready` may take minutes, and `lead` is known at once."""

    lead: list[str | int]
    ready: Callable[[], tuple[Reader, Provenance]]


def exported(folder: Path) -> Source:
    manifest = read_manifest(folder)
    return Source(manifest.lead, lambda: (Carried(folder.resolve()).read, provenance_of(manifest)))


def entry_of(suite_name: str, settings: Settings, on_step: OnStep) -> Source:
    suite = load_suite(suite_name)
    check_entry(suite, settings.only[0])

    def ready() -> tuple[Reader, Provenance]:
        # One worker, gone before labelling starts: together they would double the memory.
        with replace(settings, jobs=1).workforce(on_step) as dispatcher:
            trained = train(suite, settings, dispatcher)
        if dispatcher.cache.trouble:
            trained.provenance.notes.append(f"The model was not cached: {dispatcher.cache.trouble}")
        return trained.model.read, trained.provenance

    return Source(suite.lead, ready)


class Annotator:
    """Labels one file after another with one model, which is made ready when first needed."""

    def __init__(self, hints: Hints, source: Source, settings: Settings, on_step: OnStep) -> None:
        if hints.fs is not None and not 0 < hints.fs < float("inf"):
            raise ArenaError(f"--fs must be above 0, not {hints.fs:g}.")
        if hints.units is not None:
            flagged_millivolts(hints.units)
        self.hints = replace(hints, prefers=tuple(source.lead) or hints.prefers)
        self.library, self.out = settings.library, Path(settings.out)
        self.on_step, self._ready, self._worker = on_step, cache(source.ready), WorkerProcess()

    def close(self) -> None:
        self._worker.close()

    def one(self, file: Path) -> str:
        """Write its three files, and return the summary in words. A plugin raises `JobFailed`."""
        summary, written = self._annotate(file)
        return f"{summary.text()}\nWrote {', '.join(map(str, written))}"

    def many(self, given: Sequence[Path]) -> Iterator[tuple[bool, str]]:
        """For each file, whether it was labelled, and a line on it. The table is written last."""
        inputs, table, rows = named_inputs(given), self.out / OVERVIEW, []
        require_replaceable(table, OVERVIEW_MARK)
        _, origin = self._ready()  # a model that cannot be had is no fault of a file
        try:
            for number, (file, name) in enumerate(inputs.items(), 1):
                place = f"[{number}/{len(inputs)}]"
                try:
                    summary, _ = self._annotate(file, name, f"{place} ")
                except (ArenaError, JobFailed) as error:
                    cause = f"{file}: {origin.entry} failed: " * isinstance(error, JobFailed)
                    rows.append(failed_row(file, f"{cause}{error}"))
                    yield False, f"{place} error: {cause}{error}"
                else:
                    rows.append(labelled_row(file, name, summary))
                    yield True, f"{place} {summary.brief(str(file))}"
        finally:
            if rows:
                write_whole(table, overview(rows))

    def closing_words(self) -> str:
        _, origin = self._ready()
        lines = [method(origin), *(f"note: {each}" for each in origin.notes), *cautions(origin)]
        return "\n".join(map(plain, [*lines, f"Wrote {self.out / OVERVIEW}"]))

    def _annotate(self, file: Path, name: str = "", place: str = "") -> tuple[Summary, list[Path]]:
        def on_step(step: str) -> None:
            self.on_step(place + step)

        path = self.library.recording(file)
        outputs = Outputs.reserve(path, self.out / (name or record_name(path)))
        on_step(f"reading {path.name}")
        files = files_of(path)
        with open_recording(path, self.hints) as recording:
            read, origin = self._ready()
            if signal_sums(files).intersection(origin.seen):
                recording.warnings.append(FLATTERED)
            beats = label(recording, read, self._worker, on_step)
            summary, fs = Summary(recording, beats, origin), recording.fs
            contents: dict[Path, str | bytes] = {
                outputs.annotations: annotation_file(beats, origin, fs, recording.length),
                outputs.table: beat_table(beats, origin, fs),
                outputs.summary: page(summary),
            }
        for path, content in contents.items():
            write_whole(path, content)
        return summary, list(contents)
