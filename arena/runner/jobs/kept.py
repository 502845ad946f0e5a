"""Results as the main process holds them: unopened, and mostly left on disk.

Each of these unpickles as the value itself, so a worker that is sent one reads it for itself.
"""

import pickle
import uuid
import zlib
from collections.abc import Callable
from dataclasses import astuple, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any


class Lost(Exception):
    """A result was removed or damaged while the run was using it."""


@dataclass(frozen=True, slots=True)
class Held:
    """A pickle in memory."""

    pickled: bytes

    def read(self) -> bytes:
        return self.pickled

    def __reduce__(self) -> tuple[Any, ...]:
        return pickle.loads, (self.pickled,)


@dataclass(frozen=True, slots=True)
class Filed:
    """A pickle at the start of a file."""

    path: str
    size: int
    checksum: int

    @classmethod
    def written(cls, folder: Path, pickled: bytes) -> "Filed":
        (path := folder / f".{uuid.uuid4().hex}").write_bytes(pickled)
        return cls(str(path), len(pickled), zlib.crc32(pickled))

    @property
    def key(self) -> str:
        return Path(self.path).name

    def read(self) -> bytes:
        try:
            with Path(self.path).open("rb") as file:
                content = file.read(self.size)
        except OSError:
            raise Lost(self.path) from None
        if zlib.crc32(content) != self.checksum:
            raise Lost(self.path)
        return content

    def __reduce__(self) -> tuple[Any, ...]:
        return _opened, (self.path, self.size, self.checksum)


@dataclass(frozen=True, slots=True)
class Remote:
    """A pickle that a cluster's worker has kept to itself. `fetch` gives None once it is gone."""

    key: str
    size: int
    checksum: int
    fetch: Callable[[], bytes | None]

    def read(self) -> bytes:
        if (content := self.fetch()) is None:
            raise Lost(self.key)
        return content

    def __reduce__(self) -> tuple[Any, ...]:
        return pickle.loads, (self.read(),)


@dataclass(frozen=True, slots=True)
class Closed:
    """A result that reaches a worker unopened, for a job that opens many in turn."""

    kept: Held | Filed

    def __reduce__(self) -> tuple[Any, ...]:
        return _closed, (type(self.kept), *astuple(self.kept))


@dataclass(eq=False)
class Together:
    """What many jobs are given, such as each record's result. It is pickled once for them all."""

    value: Any
    parcel: Any = None  # the same, packed for a cluster

    @cached_property
    def _pickled(self) -> bytes:
        return pickle.dumps(self.value, pickle.HIGHEST_PROTOCOL)

    def __reduce__(self) -> tuple[Any, ...]:
        return pickle.loads, (self._pickled,)


def _closed(kind: Any, *fields: Any) -> Closed:
    return Closed(kind(*fields))


def _opened(*place: Any) -> Any:
    return pickle.loads(Filed(*place).read())
