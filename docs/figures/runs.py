"""The leaderboards and benchmarks behind the tables, each run once however many use it."""

import json
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp
from typing import Any, NamedTuple, Self

import arena
from arena.board.finding import boards_named
from arena.board.model import Results
from arena.board.official import official_board
from arena.board.standings import rank_entries


class Run(NamedTuple):
    suite: str
    only: Sequence[str] = ()
    repeats: int | None = None


class Runs:
    def __init__(self, jobs: int | None, offline: bool) -> None:
        self._jobs, self._offline = jobs, offline
        self._scratch = TemporaryDirectory(prefix="arena-")
        self.board = cache(self._board)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._scratch.cleanup()

    def suite(self, **options: object) -> str:
        """The path of a new suite with these options."""
        path = Path(mkdtemp(dir=self._scratch.name), "own.yaml")
        path.write_text(json.dumps(options), "utf-8")
        return str(path)

    def _board(self, *runs: Run | str) -> Results:
        """The leaderboard that these runs make together, in a results folder of its own."""
        out = Path(mkdtemp(dir=self._scratch.name))
        for suite, only, repeats in (Run(at) if isinstance(at, str) else at for at in runs):
            how: dict[str, Any] = {"jobs": self._jobs, "offline": self._offline, "official": False}
            arena.run(suite, only=only, repeats=repeats, out=out, **how)
        (stored,) = boards_named(out, None)
        return whole(rank_entries(stored.load()))


@cache
def official(name: str) -> Results:
    """Ranked, and without the mark that every row would have."""
    board = official_board(name)
    board.entries = [entry.model_copy(update={"official": False}) for entry in board.entries]
    return rank_entries(board)


def whole(board: Results) -> Results:
    """A table must not lose a row unnoticed."""
    for entry in (entry for entry in board.entries if entry.status != "ok"):
        raise arena.ArenaError(f"{board.suite}: {entry.name} failed: {entry.error}")
    for absent in board.not_installed:
        raise arena.ArenaError(f"{board.suite}: {absent.name} needs {', '.join(absent.needs)}.")
    return board
