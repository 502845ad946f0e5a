"""Jobs as they travel to a cluster: files and results go by name, and are opened there."""

import hashlib
import io
import pickle
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from arena.formats.files.sums import Files
from arena.runner.jobs import checkpoints
from arena.runner.jobs.code import Code
from arena.runner.jobs.hashing import digest
from arena.runner.jobs.kept import Closed, Filed, Remote, Together

Contents = dict[str, Callable[[], bytes]]  # how to read each, by its path in a worker's depot


def packed(values: Iterable[Any]) -> tuple[list[bytes], Contents]:
    """A pickle of each, and what they need beside them. Equal names mean equal contents."""
    pickles, contents = [], Contents()
    for value in values:
        _Packer(file := io.BytesIO(), contents).dump(value)
        pickles.append(file.getvalue())
    return pickles, contents


def result_name(key: str, checksum: int) -> str:
    return f"results/{key}-{checksum}"


class _Packer(pickle.Pickler):
    def __init__(self, file: io.BytesIO, contents: Contents) -> None:
        super().__init__(file, pickle.HIGHEST_PROTOCOL)
        self._contents = contents

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, Code):  # only ever part of a key
            return Code, ()
        if isinstance(value, Files):
            folder = f"files/{digest(value.sums)[:16]}"
            for (name, _), path in zip(value.sums, value.paths, strict=True):
                self._contents[f"{folder}/{name}"] = path.read_bytes
            return _files, (folder, value.sums)
        if isinstance(value, Together):
            name, contents = value.parcel = value.parcel or _on_its_own(value)
            self._contents |= contents
            return _loaded, (name,)
        if isinstance(kept := value.kept if isinstance(value, Closed) else value, Filed | Remote):
            name = result_name(kept.key, kept.checksum)
            self._contents[name] = kept.read
            return _opened if kept is value else _closed, (name, kept.size, kept.checksum)
        return NotImplemented


def _on_its_own(many: Together) -> tuple[str, Contents]:
    (pickled,), contents = packed([many.value])
    name = f"bundles/{hashlib.sha256(pickled).hexdigest()}"
    return name, contents | {name: lambda: pickled}


def _files(folder: str, sums: tuple[tuple[str, str], ...]) -> Files:
    return Files(Path(checkpoints.inbox, folder), sums)


def _loaded(name: str) -> Any:
    return pickle.loads(Path(checkpoints.inbox, name).read_bytes())


def _closed(name: str, size: int, checksum: int) -> Closed:
    return Closed(Filed(f"{checkpoints.inbox}/{name}", size, checksum))


def _opened(*place: Any) -> Any:
    return pickle.loads(_closed(*place).kept.read())
