"""Many records' signals in one file of the cache, which all jobs that read them map and share."""

import contextlib
import pickle
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from filelock import FileLock

from arena.runner.jobs.hashing import digest
from arena.runner.jobs.kept import Closed, Filed
from arena.runner.steps.outputs import Features

FOLDER = "mapped-signals"
FEWEST_BYTES = 2**26  # a copy of less is no burden


@dataclass(frozen=True)
class Mapped:
    """Stands for the `Features` of some records. `key` is that of the jobs behind them."""

    tables: Any
    key: str

    def __getitem__(self, at: int) -> Features:
        return self.tables[at]

    def __reduce__(self) -> tuple[Any, ...]:
        return _opened, (list(map(Closed, self.tables.value)), self.key)


def _opened(results: list[Closed], key: str) -> list[Features]:
    files = [each.kept for each in results if isinstance(each.kept, Filed)]
    if len(files) == len(results) and sum(each.size for each in files) >= FEWEST_BYTES:
        name = digest(key, [each.checksum for each in files])
        with contextlib.suppress(OSError):  # without room on the disk, each job has its own copy
            if tables := _mapped(files, Path(files[0].path).parents[1] / FOLDER / name):
                return tables
    return [pickle.loads(each.kept.read()) for each in results]


def _mapped(files: list[Filed], path: Path) -> list[Features]:
    """Every job holds the file against the results, and so mends one that is damaged or unfinished.

    It gives none if they are not all arrays of signal.
    """
    places: list[tuple[Features, int, tuple[int, ...]]] = []
    path.parent.mkdir(exist_ok=True)
    with FileLock(path.with_name(f".{path.name}")), contextlib.ExitStack() as stack:
        for each in files:
            table = pickle.loads(each.read())
            if table.is_flat or not isinstance(table.values, np.ndarray):
                return []
            if not places:
                path.touch()
                file = stack.enter_context(path.open("r+b"))
            start, content = file.tell(), table.values.astype(np.float32, copy=False).tobytes()
            if file.read(len(content)) != content:
                file.seek(start)
                file.write(content)
            places.append((replace(table, values=None), start, table.values.shape))
    whole = np.memmap(path, np.uint8, "r")
    return [
        replace(table, values=np.ndarray(shape, np.float32, whole, at), mapped=(str(path), at))
        for table, at, shape in places
    ]
