"""The results folder. Every file is written whole, and no result is ever deleted.

OUT/SUITE/current                         the protocol of the board that goes by this name
OUT/SUITE/results.json, report.html       that board, ranked
OUT/SUITE/results-PROTOCOL.json, ...      each other board of this name
OUT/SUITE/PROTOCOL/board.json             what its entries share
OUT/SUITE/PROTOCOL/owner.json             the suite file that says so, and those that ran on it
OUT/SUITE/PROTOCOL/rows/ENTRY.json        each entry's current result
OUT/SUITE/PROTOCOL/runs/FINGERPRINT/      every result so far, with predictions, details and code
OUT/SUITE/PROTOCOL/logged/                what has reached which MLflow store
"""

import contextlib
import json
import os
import time
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from filelock import FileLock
from pydantic import BaseModel, ValidationError

from arena.board.bundles.recipe import Sources
from arena.board.model import FORMAT, Details, EntryResult, Results
from arena.board.official import with_official_rows
from arena.board.tries import Try, count_tries
from arena.board.upgrade import upgrade
from arena.data.suite.loading import load_suite
from arena.data.suite.model import Suite
from arena.errors import ArenaError
from arena.formats.files.writing import file_stem, write_whole
from arena.tasks.scoring.predictions import PREDICTIONS

RESULTS, REPORT, DETAILS = "results.json", "report.html", "details.json"
RERUN_FAILED = "These figures are of an earlier run. The latest failed: "

Stored = TypeVar("Stored", bound=BaseModel)


class Owner(BaseModel):
    suite: str
    ran: dict[str, float] = {}  # when each suite file last ran on the board


class Origin(BaseModel):
    """The suite file, plugin files and data folder that one entry was run with."""

    suite: str
    plugins: list[str]
    data: str
    simulated: bool
    texts: dict[str, str] = {}  # of the suite and those that it draws on, by path
    # For entries given from Python: the suite, the entries, and their objects as pickles in base64.
    extends: str = ""
    entries: list[Any] = []
    objects: dict[str, str] = {}

    def suite_as_it_was(self) -> Suite:
        given = self.entries if self.extends else None
        return load_suite(self.extends or self.suite, given, self.texts)


@dataclass(frozen=True)
class Board:
    """One leaderboard on disk. `folder` is that of all the boards of its name."""

    folder: Path
    protocol: str

    @classmethod
    def of(cls, out: Path, shared: Results) -> "Board":
        # The dot cannot come from a name, so simulated results never land on real ones.
        stem = file_stem(shared.suite) + (".simulated" if shared.simulated else "")
        board = cls(out.resolve() / stem, shared.protocol)
        if shared.first_protocol and (board.folder / shared.first_protocol).is_dir():
            board = cls(board.folder, shared.first_protocol)
        for path in (board.results_file, board.home / "board.json"):
            _refuse_newer_format(path)
        return board

    @property
    def home(self) -> Path:
        return self.folder / self.protocol

    @property
    def name(self) -> str:
        """What commands know it by."""
        return self.folder.name if self.named() == self else f"{self.folder.name}@{self.protocol}"

    def named(self) -> "Board":
        """The board that goes by this one's name alone."""
        file = self.folder / "current"
        named = Board(self.folder, file.read_text().strip()) if file.is_file() else self
        return named if (named.home / "board.json").is_file() else self

    def take_name(self) -> None:
        """The board that had the name keeps its results.json and its report."""
        for name in (RESULTS, REPORT):
            if (self.folder / name).is_file():
                (self.folder / name).replace(self.named()._by_id(name))
            self._by_id(name).unlink(missing_ok=True)
        _update(self.folder / "current", self.protocol)

    @property
    def results_file(self) -> Path:
        return self.folder / RESULTS if self.named() == self else self._by_id(RESULTS)

    @property
    def report_file(self) -> Path:
        return self.folder / REPORT if self.named() == self else self._by_id(REPORT)

    def _by_id(self, name: str) -> Path:
        return self.folder / name.replace(".", f"-{self.protocol}.")

    def shared(self) -> Results | None:
        """What its entries share. None for a new board."""
        file = self.home / "board.json"
        return _read(file, Results) if file.is_file() else None

    def owner(self) -> Owner:
        """Where none is named, the board's oldest run stands in."""
        for file in (
            self.home / "owner.json",
            *sorted(self.home.glob("runs/*/origin.json"), key=os.path.getmtime),
        ):
            with contextlib.suppress(ArenaError):
                return _read(file, Owner)
        return Owner(suite="")

    def begin_run(self, shared: Results, owner: Path, suite: Path) -> None:
        """`suite` is the file that runs, and `owner` the one that says what the entries share."""
        ran = self.owner().ran | {str(suite): time.time()}
        _write(self.home / "owner.json", Owner(suite=str(owner), ran=ran))
        _write(self.home / "board.json", shared)
        _update(self.folder / "current", self.named().protocol)

    def run_folder(self, entry: EntryResult) -> Path:
        return self.home / "runs" / entry.fingerprint

    def add(
        self,
        entry: EntryResult,
        predictions: Mapping[str, bytes],
        details: Details,
        origin: Origin,
        tried: Try | None = None,
        sources: Sources | None = None,
    ) -> EntryResult:
        """Store a result, as the row of that name and condition. A failure displaces no score."""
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
        if sources:
            _write(folder / "sources.json", sources)
        # Last, so that a row never points at files that are not there yet.
        stem = ".".join(file_stem(name) for name in (entry.name, entry.condition) if name)
        file = self.home / "rows" / f"{stem}.json"
        with self.locked():
            _write(file, entry if entry.status == "ok" else _row_after_failure(file, entry))
        return entry

    def load(self, official: bool = True) -> Results:
        """The current rows and the official ones beside them, not yet ranked."""
        _refuse_newer_format(self.home / "board.json")
        results = _read(self.home / "board.json", Results)
        rows = sorted((self.home / "rows").glob("[!.]*.json"))
        results.entries = [_read(path, EntryResult) for path in rows]
        results.name, results.folder = self.name, self.folder
        count_tries([entry for entry in results.entries if entry.ran_here], self._tries())
        return with_official_rows(results) if official else results

    def _tries(self) -> dict[str, Try]:
        by_run: dict[str, Try] = {}
        for folder in self.home.glob("runs/*/"):
            with contextlib.suppress(ArenaError):  # a damaged old run must not close the board
                if (folder / "try.json").is_file():
                    by_run[folder.name] = _read(folder / "try.json", Try)
                elif (old := _read(folder / "result.json", EntryResult)).status == "ok":
                    by_run |= {folder.name: Try.of(old)} if old.ran_here else {}
        return by_run

    def details(self, entry: EntryResult) -> Details:
        return Details() if entry.official else _read(self.run_folder(entry) / DETAILS, Details)

    def predictions(self, entry: EntryResult) -> dict[str, bytes]:
        return {
            path.name: path.read_bytes() for path in self.run_folder(entry).glob("predictions*")
        }

    def sources(self, entry: EntryResult) -> Sources | None:
        """None for a result of format 1."""
        file = self.run_folder(entry) / "sources.json"
        return _read(file, Sources) if file.is_file() else None

    def origin(self, entry: EntryResult) -> Origin:
        return _read(self.run_folder(entry) / "origin.json", Origin)

    def write_results(self, results: Results) -> None:
        _write(self.results_file, results)

    def has_written(self, results: Results) -> bool:
        return _holds(self.results_file, _as_json(results))

    def locked(self) -> FileLock:
        """Hold this from reading the rows to writing results.json, or another run's may be lost."""
        self.folder.mkdir(parents=True, exist_ok=True)
        return FileLock(self.folder / ".lock")


def all_boards(out: Path) -> list[Board]:
    """Every board in a results folder, the one run last first."""

    def last_run(board: Board) -> tuple[float, bool]:
        written = (board.home / "board.json").stat().st_mtime
        return max(board.owner().ran.values(), default=written), board.named() == board

    found = sorted(out.resolve().glob("*/*/board.json"))
    return sorted((Board(p.parent.parent, p.parent.name) for p in found), key=last_run)[::-1]


def _row_after_failure(file: Path, failed: EntryResult) -> EntryResult:
    with contextlib.suppress(ArenaError):  # there may be no row yet
        if (row := _read(file, EntryResult)).status == "ok":
            notes = [note for note in row.notes if not note.startswith(RERUN_FAILED)]
            return row.model_copy(update={"notes": [f"{RERUN_FAILED}{failed.error}", *notes]})
    return failed


def _write(path: Path, model: BaseModel) -> None:
    _update(path, _as_json(model))


def _as_json(model: BaseModel) -> bytes:
    return f"{model.model_dump_json(indent=1)}\n".encode()


def _holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.read_bytes() == content


def _update(path: Path, content: bytes | str) -> None:
    content = content.encode() if isinstance(content, str) else content
    if not _holds(path, content):
        write_whole(path, content)


def _read(path: Path, model: type[Stored]) -> Stored:
    try:
        return model.model_validate(upgrade(json.loads(path.read_bytes())))
    except OSError as error:
        raise ArenaError(f"{path}: cannot be read: {error.strerror}.") from None
    except ValueError as error:
        why = error.errors()[0]["msg"] if isinstance(error, ValidationError) else error
        raise ArenaError(
            f"{path}: is damaged ({why}). Remove it and run the suite again."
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
