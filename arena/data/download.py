"""Downloading a database. It is built beside its folder, and renamed into place when whole."""

import contextlib
import hashlib
import re
import shutil
from multiprocessing.pool import ThreadPool
from pathlib import Path
from urllib.parse import unquote

from filelock import FileLock, Timeout
from rich.console import Console
from rich.filesize import decimal
from rich.progress import track

from arena.data.catalog import database_at
from arena.data.database import Database
from arena.data.mirror import CONNECTIONS, DownloadFailed, Mirror
from arena.data.verification import cut_short, stays_inside
from arena.errors import ArenaError
from arena.formats.files.folders import is_filled
from arena.formats.files.sums import listed_sums, still_has
from arena.formats.files.text import decoded
from arena.formats.files.writing import require_writable
from arena.formats.wfdb_header import named_in_header

ANNOTATORS_FILE, LICENCE_FILE = "ANNOTATORS", "LICENSE.txt"


class NoNetwork(ArenaError):
    """No server took a connection. One that is slow, busy or broken is another matter."""


def fetch(database: Database, signals: bool | None, flags: str) -> None:
    """Fill its folder, which is missing or empty. If another process is doing so, wait for it.

    `signals` is as for `Library.open`, and `flags` make `arena data fetch` do the same.
    """
    name, dataset = database.name, database.dataset
    console = Console(stderr=True, markup=False, highlight=False, soft_wrap=True)
    folder, mirror = database.folder.resolve(), Mirror(console.print)
    if folder.exists() and not folder.is_dir():
        raise ArenaError(f"{folder}: is a file, and the folder of {name} belongs here.")
    try:
        require_writable(folder.parent)
    except ArenaError as error:
        raise ArenaError(
            f"{error} {name} is not there: point --data or ARENA_DATA at a folder that holds "
            f"{name}/, or at one that it can be downloaded to."
        ) from None
    stage = folder.with_name(f".{folder.name}-{dataset.version}.partial")
    lock = FileLock(folder.with_name(f".{folder.name}.lock"))
    try:
        lock.acquire(timeout=0)
    except Timeout:
        console.print(f"Waiting for another process that is downloading {name}.")
        lock.acquire()
    try:
        if not is_filled(folder):
            whole = _Download(database, mirror, stage, console).run(signals)
            if folder.is_dir() and not is_filled(folder):
                shutil.rmtree(folder)
            whole.rename(folder)
            size = decimal(sum(path.stat().st_size for path in folder.rglob("*") if path.is_file()))
            console.print(
                f"{name} ({size}) is in {folder}. Please cite {dataset.citation or name}."
            )
        shutil.rmtree(stage, ignore_errors=True)
    except (DownloadFailed, OSError) as error:
        if not any(path.is_file() for path in stage.rglob("*")):
            shutil.rmtree(stage, ignore_errors=True)
        reasons = [*mirror.failures.values(), *([f"{mirror}: {error}"] if str(error) else [])]
        raise (NoNetwork if mirror.failures and not mirror.connected else ArenaError)(
            f"{folder}: {dataset.title} could not be downloaded from "
            f"{'; nor from '.join(reasons)}.\n"
            f"Run `arena data fetch {name}{flags}` to try again from where this stopped, or set "
            "ARENA_MIRROR to another server. Or get the files from "
            f"https://physionet.org/content/{name}/{dataset.version}/ yourself, and put them in "
            f"{folder}, or point --data or ARENA_DATA at a folder that holds {name}/."
        ) from None
    finally:
        mirror.stop()
        lock.release()
    with contextlib.suppress(OSError):  # whoever locks from now on finds the folder filled
        Path(lock.lock_file).unlink()


class _Download:
    """`files` holds only files that arrived whole; `parts` those under way."""

    def __init__(self, database: Database, mirror: Mirror, stage: Path, console: Console) -> None:
        self.name, self.dataset = database.name, database.dataset
        self.mirror, self.console = mirror, console
        self.files, self.parts = stage / "files", stage / "parts"
        self.staged, self.base = database_at(self.name, self.files, self.dataset), ""
        self.staged.choose_rate(database.rate)
        self.sums: dict[str, str] = {}
        self.got: set[str] = set()

    def run(self, signals: bool | None) -> Path:
        self.parts.mkdir(parents=True, exist_ok=True)
        self.console.print(f"Looking for {self.name} at {self.mirror}.")
        records = self._find_records()
        unchecked = "" if self.sums else ", which has no checksums for it"
        self.console.print(f"Downloading {self.dataset.title} from {self.mirror}{unchecked}.")
        extras = dict.fromkeys((ANNOTATORS_FILE, LICENCE_FILE), False)
        headers = [f"{record}.hea" for record in records]
        self._get_all("headers", extras | dict.fromkeys([*self.staged.tables, *headers], True))
        named = [] if signals is False else self._signal_files(headers)
        wanted = dict.fromkeys(named, signals or not self.staged.signals_optional)
        others = self._other_annotators()
        for record in records:
            wanted |= {f"{record}.{annotator}": False for annotator in others}
            wanted |= self.staged.annotation_files(record, self.sums)
        self._get_all("signals and annotations", wanted)
        for path in list(self.files.rglob("*")):  # left by a run with another mirror
            if path.is_file() and path.relative_to(self.files).as_posix() not in self.got:
                path.unlink()
        if faults := cut_short(self.staged, self.got - self.sums.keys()):
            for file in faults:
                (self.files / file).unlink()
            raise DownloadFailed(min(faults.values()).replace(f"{self.files}/", "").rstrip("."))
        return self.files

    def _find_records(self) -> list[str]:
        for base in (f"{self.name}/{self.dataset.version}/", f"{self.name}/"):
            self.base, self.sums, self.got = base, {}, set()
            lists = [name for name in self.staged.sum_lists if self._get(name, afresh=True)]
            self.sums = listed_sums(self.files, lists)
            if records := self._listed_records():
                return list(dict.fromkeys(records))
        raise DownloadFailed(
            f"it lists no records under {self.name}/{self.dataset.version}/ or {self.name}/"
        )

    def _listed_records(self) -> list[str]:
        """By the database's own list; else by the sums and the server's index of the folder."""
        if self._get(self.staged.index, afresh=True):
            self._get_all("lists of records", dict.fromkeys(self.staged.further_lists(), True))
            if own := self.staged.published_records():
                return own
        files, index = list(self.sums), self.parts / "index"
        if self.mirror.get(self.base, index, None, False):
            page = decoded(index.read_bytes())
            files += map(unquote, re.findall(r"""href=["']?(?:\./)?([^"'>\s?]+)""", page))
        index.unlink(missing_ok=True)
        found = (file.rpartition(".") for file in files if "/" not in file and file[:1] != ".")
        return sorted(stem for stem, _, end in found if end in ("hea", self.dataset.annotator))

    def _signal_files(self, headers: list[str]) -> list[str]:
        named = [file for each in headers for file in named_in_header(self.files, each)]
        segments = [file for file in named if file.endswith(".hea")]
        self._get_all("segments", dict.fromkeys(segments, True))
        return named + [file for each in segments for file in named_in_header(self.files, each)]

    def _other_annotators(self) -> list[str]:
        if ANNOTATORS_FILE not in self.got:
            return []
        return re.findall(r"(?m)^\w+", decoded((self.files / ANNOTATORS_FILE).read_bytes()))

    def _get_all(self, what: str, wanted: dict[str, bool]) -> None:
        """`wanted` says of each file whether the database is incomplete without it."""

        def get(file: str) -> None:
            if not self._get(file, needed=wanted[file]) and wanted[file]:
                raise DownloadFailed(f"it does not have {self.base}{file}")

        if not (missing := [file for file in wanted if file not in self.got]):
            return
        what, console = f"{len(missing):,} files of {what}", self.console
        if not console.is_terminal:
            console.print(f"Getting {what}.")
        # This pool's threads do not hold up Ctrl-C while they wait for a slow server.
        with ThreadPool(CONNECTIONS) as pool:
            done = pool.imap_unordered(get, missing)
            list(track(done, what, len(missing), console=console, disable=not console.is_terminal))

    def _get(self, file: str, afresh: bool = False, needed: bool = False) -> bool:
        if not stays_inside(file):
            raise DownloadFailed(f"it names the file {file!r:.80}, which is not inside its folder")
        path, checksum = self.files / file, self.sums.get(file)
        if not (path.is_file() and (still_has(path, checksum) if checksum else not afresh)):
            part = self.parts / hashlib.sha256(f"{file} {checksum}".encode()).hexdigest()
            if not self.mirror.get(self.base + file, part, checksum, needed):
                part.unlink(missing_ok=True)
                return False
            path.parent.mkdir(parents=True, exist_ok=True)
            part.replace(path)
        self.got.add(file)
        return True
