"""What each store has been given of each board, so that an unchanged run need not load MLflow."""

import hashlib
from functools import cache
from pathlib import Path

from pydantic import BaseModel

from arena.board.store import Board, all_boards
from arena.formats.files.writing import write_whole
from arena.report.tracking.stores import Store


class Receipt(BaseModel):
    """The state of a board's rows when they were logged, and their runs. Empty while owed."""

    state: str = ""
    runs: list[str] = []

    @classmethod
    def read(cls, board: Board, store: Store) -> "Receipt":
        return _read(_path(board, store))

    def write(self, board: Board, store: Store) -> None:
        write_whole(_path(board, store), self.model_dump_json())

    def holds(self, board: Board, store: Store) -> bool:
        return self.state == rows_state(board) and store.still_has(self.runs)


def owed_boards(out: Path, store: Store) -> list[Board]:
    """Boards that this store lacks, and whose logging, here or elsewhere, was cut short."""
    return [
        board
        for board in all_boards(out)
        if any(not _read(path).state for path in _path(board, store).parent.glob("*.json"))
        and Receipt.read(board, store).state != rows_state(board)
    ]


def rows_state(board: Board) -> str:
    home = board.folder / board.protocol
    digest = hashlib.sha256(_release())
    for path in [home / "board.json", *sorted(home.glob("rows/*.json"))]:
        status = path.stat()
        digest.update(f"{path.name} {status.st_ino} {status.st_size} {status.st_mtime_ns}".encode())
    return digest.hexdigest()


@cache
def _release() -> bytes:
    """The arena's own code, since another release may judge the same rows otherwise."""
    sources = sorted(Path(__file__).parents[2].rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).digest()


def _path(board: Board, store: Store) -> Path:
    # Hashed, because an address may hold a password.
    name = hashlib.sha256(store.uri.encode()).hexdigest()[:16]
    return board.folder / board.protocol / "logged" / f"{name}.json"


def _read(path: Path) -> Receipt:
    try:
        return Receipt.model_validate_json(path.read_bytes())
    except (OSError, ValueError):
        return Receipt()
