"""What was found, as a WFDB annotation file and as tables."""

from collections.abc import Iterable
from itertools import chain

from arena.apply.annotate.findings import findings
from arena.apply.annotate.labelled import Labelled
from arena.apply.models.manifest import SIMULATED
from arena.formats.annotations import Mark, encoded
from arena.formats.files.tables import csv_text
from arena.tasks.beats.tables import BEAT, BEAT_COLUMNS, CLOSING, EPISODE_COLUMNS, episode_marks


def annotation_file(found: Labelled) -> bytes:
    """A simulated model is named in the first beat's note, so that it adds no mark."""
    beats = zip(found.samples.tolist(), found.labels.tolist(), strict=True)
    marks = [Mark(sample, BEAT, found.origin.symbols[label]) for sample, label in beats]
    if found.origin.simulated:
        marks[:1] = [(marks[0] if marks else Mark(0, CLOSING, '"'))._replace(note=SIMULATED)]
    for start, end, kind in found.episodes:
        marks += episode_marks(start, min(end, found.recording.length - 1), kind)
    return encoded(marks, found.fs)


def beat_table(found: Labelled) -> bytes:
    beats = zip(found.samples.tolist(), found.labels.tolist(), strict=True)
    return _table(found, BEAT_COLUMNS, ((at, f"{at / found.fs:.4f}", label) for at, label in beats))


def episode_table(found: Labelled) -> bytes:
    rows = []
    for start, end, kind, beats, rate in findings(found):
        seconds = (f"{samples / found.fs:.4f}" for samples in (start, end, end - start))
        rows.append((kind, start, end, *seconds, beats, rate and f"{rate:.1f}"))
    return _table(found, EPISODE_COLUMNS, rows)


def _table(found: Labelled, columns: tuple[str, ...], rows: Iterable[tuple[object, ...]]) -> bytes:
    heading, mark = (["simulated_model"], ["SIMULATED"]) if found.origin.simulated else ([], [])
    return csv_text(chain([(*columns, *heading)], ((*row, *mark) for row in rows))).encode()
