"""What was found, as a WFDB annotation file and as a table."""

from itertools import chain

from arena.apply.annotate.labelled import Labelled
from arena.apply.models.manifest import SIMULATED
from arena.contracts import UNREADABLE, EpisodeKind
from arena.formats.annotation_writer import Mark, encoded
from arena.formats.files.tables import csv_text

TABLE_HEADER = ("sample", "time_s", "label")
NO_LEAD_READABLE = -1
CLOSING, OPENING, BEAT = range(3)  # the order of marks at one sample


def annotation_file(found: Labelled) -> bytes:
    """A simulated model is named in the first beat's note, so that it adds no mark."""
    beats = zip(found.samples.tolist(), found.labels.tolist(), strict=True)
    marks = [Mark(sample, BEAT, found.origin.symbols[label]) for sample, label in beats]
    if found.origin.simulated:
        marks[:1] = [(marks[0] if marks else Mark(0, CLOSING, '"'))._replace(note=SIMULATED)]
    for start, end, kind in found.episodes:
        marks += _marks_of(start, min(end, found.recording.length - 1), kind)
    return encoded(marks, found.fs)


def _marks_of(start: int, end: int, kind: EpisodeKind) -> list[Mark]:
    if end <= start:
        return []
    if kind == EpisodeKind.PAUSE:
        return [Mark((start + end) // 2, OPENING, '"', note="PSE")]
    if kind in UNREADABLE:
        return [Mark(start, OPENING, "~", NO_LEAD_READABLE, str(kind)), Mark(end, CLOSING, "~")]
    is_vf = kind == EpisodeKind.VF
    rhythm = Mark(start, OPENING, "+", note="(VF" if is_vf else "(AFIB")
    brackets = [Mark(start, OPENING, "["), Mark(end, CLOSING, "]")] if is_vf else []
    return [rhythm, *brackets, Mark(end, CLOSING, "+", note="(N")]


def beat_table(found: Labelled) -> bytes:
    heading, mark = (["simulated_model"], ["SIMULATED"]) if found.origin.simulated else ([], [])
    beats = zip(found.samples.tolist(), found.labels.tolist(), strict=True)
    cells = ((at, f"{at / found.fs:.4f}", label, *mark) for at, label in beats)
    return csv_text(chain([(*TABLE_HEADER, *heading)], cells)).encode()
