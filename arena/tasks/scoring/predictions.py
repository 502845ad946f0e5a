"""The record of a run: a method's answers, their assessment, and the files that hold them."""

import csv
import gzip
import io
import zlib
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from arena.contracts import Floats, Indices, Labels
from arena.errors import ArenaError
from arena.formats.files.tables import as_cell, csv_text
from arena.tasks.scoring.episodes import Tallies
from arena.tasks.scoring.matching import Mistake
from arena.tasks.scoring.metric import Cases
from arena.tasks.scoring.probabilities import ClassCurves
from arena.tasks.scoring.scorer import Figures, RecordCounts

# The first has a row for each thing that was scored. The second has the answers that have no
# row there, and that scoring them again needs: a beat just before `start` may take a pair.
PREDICTIONS, EXTRA = "predictions.csv.gz", "predictions-extra.csv.gz"

Row = dict[str, str]


class Mismatch(ArenaError):
    """Stored predictions that cannot be of this test set."""


@dataclass(frozen=True)
class Answers:
    """What a method said of one record, for the beats or the starts of segments in `samples`."""

    samples: Indices
    classes: Labels | None = None  # empty for a beat that it was not asked about
    probabilities: Floats | None = None
    points: Mapping[str, Floats] = field(default_factory=dict)
    labels: Sequence[str] | None = None  # that it gives a whole record, where it may give several


@dataclass(frozen=True)
class Sheet:
    """Rows of gzipped CSV, without their header. Such pieces joined end to end are one file."""

    columns: Sequence[str]
    rows: bytes

    @classmethod
    def of(cls, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> "Sheet":
        return cls(columns, _compressed(csv_text(rows).encode()))


@dataclass(frozen=True)
class Assessment:
    """One seed's answers, scored. `sheets` are by file name; `figures` have no interval."""

    counts: RecordCounts
    sheets: dict[str, Sheet]
    mistakes: Sequence[Mistake] = ()
    figures: Figures = field(default_factory=dict)
    cases: Cases | None = None
    curves: list[ClassCurves] = field(default_factory=list)
    runs: dict[str, Tallies] = field(default_factory=dict)


class Reference(ABC):
    """A test set's labels. A subclass is a dataclass of plain values, and holds no signal.

    `detected` says whether a method's beats are its own, or the annotated ones that it was given.
    """

    def given_samples(self, id: str) -> Indices | None:
        """Where a method that detects nothing is asked for a class, if the task asks for any."""
        return None

    @abstractmethod
    def assess(self, answers: Mapping[str, Answers], seed: int, detected: bool) -> Assessment:
        """Score the answers for each test record."""

    @abstractmethod
    def answers_in(self, rows: list[Row], extra: list[Row]) -> Answers:
        """One record's answers, from its rows in the two files. What they say is true is unread."""


def prediction_files(by_seed: Mapping[int, Assessment]) -> dict[str, bytes]:
    """Each file by its name. Where there are several seeds, every row says which it is of."""
    files = {}
    for name, first in next(iter(by_seed.values())).sheets.items():
        columns, parts = first.columns, [each.sheets[name].rows for each in by_seed.values()]
        if parts[1:] and "seed" not in columns:
            columns = [*columns, "seed"]
            parts = [
                _compressed(gzip.decompress(part).replace(b"\n", b",%d\n" % seed))
                for seed, part in zip(by_seed, parts, strict=True)
            ]
        files[name] = _compressed(csv_text([columns]).encode()) + b"".join(parts)
    return files


def stored_answers(
    reference: Reference, files: Mapping[str, bytes], records: Sequence[str], seeds: Sequence[int]
) -> dict[int, dict[str, Answers]]:
    """Each seed's answers for each of these records, from what `prediction_files` gave."""
    grouped: dict[tuple[str, int, str], list[Row]] = {}

    def answers(seed: int, id: str) -> Answers:
        rows, extra = (grouped.get((name, seed, as_cell(id)), []) for name in (PREDICTIONS, EXTRA))
        return reference.answers_in(rows, extra)

    try:
        for name, content in files.items():
            for row in csv.DictReader(io.StringIO(gzip.decompress(content).decode())):
                key = name, int(row.get("seed", seeds[0])), row["record"]
                grouped.setdefault(key, []).append(row)
        return {seed: {id: answers(seed, id) for id in records} for seed in seeds}
    except (OSError, EOFError, zlib.error, csv.Error, LookupError, TypeError, ValueError) as error:
        raise Mismatch(f"its predictions cannot be read: {error!r}.") from None


def samples_in(rows: Iterable[Row], column: str = "sample") -> Indices:
    return np.array([int(row[column]) for row in rows], np.int64)


def _compressed(text: bytes) -> bytes:
    return gzip.compress(text, compresslevel=3, mtime=0)
