"""Results as the main process holds them: unopened, and mostly left on disk.

Each of these unpickles as the value itself, so a worker that is sent one reads it for itself.
"""

import pickle
import uuid
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any


class Lost(Exception):
    """A file of the cache was removed or damaged while the run was using it."""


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


def _opened(*place: Any) -> Any:
    return pickle.loads(Filed(*place).read())
