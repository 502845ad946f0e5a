"""The results folder. Every file is written whole, and no result is ever deleted.

OUT/SUITE/results.json                    the leaderboard last run
OUT/SUITE/current                         its protocol
OUT/SUITE/PROTOCOL/board.json             what its entries share
OUT/SUITE/PROTOCOL/owner.json             the suite file that says so
OUT/SUITE/PROTOCOL/rows/ENTRY.json        each entry's current result
OUT/SUITE/PROTOCOL/runs/FINGERPRINT/      every result so far, with predictions and details
OUT/SUITE/PROTOCOL/logged/                what has reached which MLflow store
"""

import contextlib
import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from filelock import FileLock
from pydantic import BaseModel, ValidationError

from arena.board.model import FORMAT, Details, EntryResult, Results
from arena.board.tries import Try, count_tries
from arena.errors import ArenaError
from arena.formats.files.writing import file_stem, write_whole
from arena.tasks.scoring.predictions import PREDICTIONS

RESULTS, DETAILS = "results.json", "details.json"

Stored = TypeVar("Stored", bound=BaseModel)


class Owner(BaseModel):
    suite: str


class Origin(Owner):
    """The suite file, plugin files and data folder that one entry was run with."""

    plugins: list[str]
    data: str
    simulated: bool
    texts: dict[str, str] = {}  # of the suite and those that it draws on, by path
    # For entries given from Python: the suite, the entries, and their objects as pickles in base64.
    extends: str = ""
    entries: list[Any] = []
    objects: dict[str, str] = {}


@dataclass(frozen=True)
class Board:
    """One leaderboard on disk. `folder` is the suite's, where results.json and the report go."""

    folder: Path
    protocol: str

    @classmethod
    def of(cls, out: Path, shared: Results) -> "Board":
        # The dot cannot come from a name, so simulated results never land on real ones.
        stem = file_stem(shared.suite) + (".simulated" if shared.simulated else "")
        board = cls(out.resolve() / stem, shared.protocol)
        for path in (board.folder / RESULTS, board._home / "board.json"):
            _refuse_newer_format(path)
        return board

    def terms(self) -> tuple[Results, Path] | None:
        """What its entries share, and the suite file that said so. None for a new board."""
        if not (self._home / "board.json").is_file():
            return None
        # The first release named no owner. Its oldest run stands in.
        known = list(self._home.glob("owner.json")) or sorted(
            self._home.glob("runs/*/origin.json"), key=os.path.getmtime
        )
        return _read(self._home / "board.json", Results), Path(
            _read(known[0], Owner).suite if known else ""
        )

    def set_terms(self, terms: Results, owner: Path) -> None:
        _write(self._home / "owner.json", Owner(suite=str(owner)))
        _write(self._home / "board.json", terms)
        if not (self.folder / "current").is_file():
            _update(self.folder / "current", self.protocol)

    @property
    def _home(self) -> Path:
        return self.folder / self.protocol

    def run_folder(self, entry: EntryResult) -> Path:
        return self._home / "runs" / entry.fingerprint

    def add(
        self,
        entry: EntryResult,
        predictions: Mapping[str, bytes],
        details: Details,
        origin: Origin,
        tried: Try | None = None,
    ) -> EntryResult:
        """Store a result, in place of any earlier row of that name and condition."""
        folder = self.run_folder(entry)
        for name, content in predictions.items():
            _update(folder / name, content)
        if predictions:
            relative = (folder / PREDICTIONS).relative_to(self.folder)
            entry = entry.model_copy(update={"predictions": relative.as_posix()})
        _write(folder / DETAILS, details)
        _write(folder / "origin.json", origin)
        _write(folder / "result.json", entry)
        if tried:
            _write(folder / "try.json", tried)
        # Last, so that a row never points at files that are not there yet.
        row = ".".join(file_stem(name) for name in (entry.name, entry.condition) if name)
        _write(self._home / "rows" / f"{row}.json", entry)
        return entry

    def load(self) -> Results:
        """The current rows, not yet ranked and without intervals."""
        _refuse_newer_format(self._home / "board.json")
        results = _read(self._home / "board.json", Results)
        rows = sorted((self._home / "rows").glob("*.json"))
        results.entries = [_read(path, EntryResult) for path in rows]
        count_tries(results.entries, self._tries())
        return results

    def _tries(self) -> dict[str, Try]:
        by_run: dict[str, Try] = {}
        for folder in self._home.glob("runs/*/"):
            with contextlib.suppress(ArenaError):  # a damaged old run must not close the board
                if (folder / "try.json").is_file():
                    by_run[folder.name] = _read(folder / "try.json", Try)
                elif (old := _read(folder / "result.json", EntryResult)).status == "ok":
                    by_run[folder.name] = Try.of(old)
        return by_run

    def details(self, entry: EntryResult) -> Details:
        return _read(self.run_folder(entry) / DETAILS, Details)

    def origin(self, entry: EntryResult) -> Origin:
        return _read(self.run_folder(entry) / "origin.json", Origin)

    def write_results(self, results: Results) -> None:
        _write(self.folder / RESULTS, results)
        _update(self.folder / "current", self.protocol)

    def locked(self) -> FileLock:
        """Hold this from reading the rows to writing results.json, or another run's may be lost."""
        self.folder.mkdir(parents=True, exist_ok=True)
        return FileLock(self.folder / ".lock")


def all_boards(out: Path) -> list[Board]:
    """Every board in a results folder, those of earlier protocols too."""
    found = sorted(out.resolve().glob("*/*/board.json"))
    return [Board(path.parent.parent, path.parent.name) for path in found]


def current_boards(out: Path) -> list[Board]:
    """Each suite's board that was run last, the most recently changed first."""
    boards = [
        Board(path.parent, path.read_text().strip()) for path in out.resolve().glob("*/current")
    ]
    return sorted(boards, key=_last_change, reverse=True)


def _last_change(board: Board) -> float:
    return max(path.stat().st_mtime for path in (board.folder, board.folder / "current"))


def _write(path: Path, model: BaseModel) -> None:
    _update(path, model.model_dump_json(indent=1) + "\n")


def _update(path: Path, content: bytes | str) -> None:
    content = content.encode() if isinstance(content, str) else content
    if not path.is_file() or path.read_bytes() != content:
        write_whole(path, content)


def _read(path: Path, model: type[Stored]) -> Stored:
    try:
        return model.model_validate_json(path.read_bytes())
    except OSError as error:
        raise ArenaError(f"{path}: cannot be read: {error.strerror}.") from None
    except ValidationError as error:
        raise ArenaError(
            f"{path}: is damaged ({error.errors()[0]['msg']}). Remove it and run the suite again."
        ) from None


def _refuse_newer_format(path: Path) -> None:
    try:
        found = int(json.loads(path.read_bytes())["format"])
    except (OSError, ValueError, KeyError, TypeError):
        return  # damage is reported by whoever needs the content
    if found > FORMAT:
        raise ArenaError(
            f"{path}: has format {found}, and this release reads up to {FORMAT}. Upgrade ecg-arena."
        )
