"""The steps of `arena annotate`. Whatever can be refused is refused before any training."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path

import numpy as np

from arena.apply.annotate import overview, summary
from arena.apply.annotate.inputs import named_inputs
from arena.apply.annotate.labelled import Labelled
from arena.apply.annotate.outputs import annotation_file, beat_table, episode_table
from arena.apply.annotate.page import page
from arena.apply.given_files import GivenFiles
from arena.apply.models.loading import answer_piece
from arena.apply.models.manifest import Provenance, read_manifest, require_beats
from arena.apply.models.training import signal_sums, train
from arena.apply.recalling import Recalled
from arena.contracts import ECG, Episode, EpisodeKind
from arena.data.library import Library
from arena.errors import ArenaError
from arena.formats.files.written import require_replaceable, write_marked
from arena.formats.reading import files_of, open_recording, record_name
from arena.formats.recording import Hints, Recording
from arena.formats.units import flagged_millivolts
from arena.runner.jobs.pool import DEFAULT_TIME_LIMIT_S
from arena.runner.jobs.process import JobFailed, WorkerProcess
from arena.runner.steps.pieces import Answer, joined, pieces
from arena.tasks.beats.tables import EPISODES

FLATTERED = "The model was trained on this person, so these labels flatter it."
# By their endings.
RESULTS = {"arena": annotation_file, "csv": beat_table, EPISODES: episode_table, "html": page}


@dataclass
class Annotator:
    """Labels one file after another with an entry, or with the exported model in a folder."""

    model: Recalled | Path
    hints: Hints
    library: Library
    out: Path
    on_step: Callable[[str], None]
    files: GivenFiles
    worker: WorkerProcess = field(default_factory=WorkerProcess)

    def __post_init__(self) -> None:
        hints, model = self.hints, self.model
        if hints.fs is not None and not 0 < hints.fs < float("inf"):
            raise ArenaError(f"--fs must be above 0, not {hints.fs:g}.")
        if hints.units is not None:
            flagged_millivolts(hints.units)
        lead = (
            require_beats(model, read_manifest(model)) if isinstance(model, Path) else model.suite
        ).lead
        self.hints = replace(hints, prefers=tuple(lead) or hints.prefers)

    def one(self, file: Path) -> list[str]:
        """Write its files, and return the summary in words. A plugin raises `JobFailed`."""
        name = record_name(self.library.recording(file))
        lines = summary.in_full(self._annotate(file, name))
        return [*lines, f"Wrote {', '.join(map(str, self._results(name)))}"]

    def many(self, given: Sequence[Path]) -> Iterator[tuple[bool, list[str]]]:
        """For each file, whether it was labelled, and lines on it. The table is written last."""
        inputs, table, rows = named_inputs(given, self.files), self.out / overview.FILE, []
        for file, name in inputs.items():
            if any(map(os.path.lexists, self._results(name))):
                self._source(file, name)
        require_replaceable(table, overview.SOURCE)
        _, origin = self._ready  # a model that cannot be had is no fault of a file
        try:
            for number, (file, name) in enumerate(inputs.items(), 1):
                place, row = f"[{number}/{len(inputs)}] ", {"file": str(file)}
                try:
                    found = self._annotate(file, name, place)
                except (ArenaError, JobFailed) as error:
                    who = f"{file}: {origin.entry} failed: " if isinstance(error, JobFailed) else ""
                    rows.append(
                        row | {"status": "failed", "results": "", "message": f"{who}{error}"}
                    )
                    yield False, [f"{place}error: {who}{error}"]
                else:
                    rows.append(row | {"status": "ok", "results": name} | overview.figures(found))
                    yield True, summary.in_brief(found, f"{place}{file}")
        finally:
            if rows:
                overview.write(table, rows)

    def closing_words(self) -> list[str]:
        _, origin = self._ready
        return [
            summary.method(origin),
            *summary.cautions(origin),
            f"Wrote {self.out / overview.FILE}",
        ]

    @cached_property
    def _ready(self) -> tuple[Callable[[ECG], Answer], Provenance]:
        if isinstance(model := self.model, Path):
            return partial(answer_piece, model.resolve()), read_manifest(model)
        # One worker, gone before labelling starts: together they would double the memory.
        with replace(model.settings, jobs=1).worker_pool(self.on_step) as dispatcher:
            trained = train(model, dispatcher)
        trained.provenance.notes += model.notes
        trained.provenance.notes.extend(dispatcher.cache.remarks())
        return trained.predictor.answer_piece, trained.provenance

    def _results(self, name: str) -> list[Path]:
        return [self.out / f"{name}.{ending}" for ending in RESULTS]

    def _source(self, file: Path, name: str) -> str:
        """The recording's content, once it is clear that no other's results are in the way."""
        source = " ".join(sha256 for _, sha256 in files_of(self.library.recording(file)).sums)
        for result in self._results(name):
            require_replaceable(result, source)
        return source

    def _annotate(self, file: Path, name: str, place: str = "") -> Labelled:
        path, source = self.library.recording(file), self._source(file, name)
        self.on_step(f"{place}reading {path.name}")
        with open_recording(
            opened := self.files.to_open(path), self.hints, shown=path
        ) as recording:
            found = self._label(recording, place)
            if signal_sums(files_of(opened)).intersection(found.origin.seen):
                recording.warnings.append(FLATTERED)
            contents = [content_of(found) for content_of in RESULTS.values()]
        for result, content in zip(self._results(name), contents, strict=True):
            write_marked(result, content, source)
        return found

    def _label(self, recording: Recording, place: str) -> Labelled:
        """Nothing of the user's recording goes through the cache."""
        (predict, origin), warnings = self._ready, list[str]()
        if not recording.is_ecg:
            noise = Episode(0, recording.length, EpisodeKind.NOISE)
            nothing = Answer(np.empty(0, np.int64), np.empty(0, str), None, [noise], [])
            return Labelled(recording, nothing, origin)

        def read(start: int, stop: int) -> ECG:
            self.on_step(f"{place}labelling, {start / recording.length:.0%} done")
            return recording.read(start, stop)

        def answer(ecg: ECG) -> Answer:
            outcome = self.worker.run(predict, (ecg,), DEFAULT_TIME_LIMIT_S)
            warnings.extend(outcome.warnings)
            return outcome.value

        whole = joined(pieces(read, recording.length, answer))
        recording.notes += list(dict.fromkeys(warnings))[:3]
        return Labelled(recording, whole, origin)
