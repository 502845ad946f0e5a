"""Results as the main process holds them: unopened, and mostly left on disk.

Each of these unpickles as the value itself, so a worker that is sent one reads it for itself.
"""

import pickle
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

BLOCK_BYTES = 2**20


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
    """A pickle in a file of the cache."""

    path: str
    offset: int
    size: int
    checksum: int

    def read(self) -> bytes:
        (content,) = self.blocks(self.size)
        return content

    def blocks(self, size: int = BLOCK_BYTES) -> Iterator[bytes]:
        """Damage shows only after the last."""
        checksum = 0
        try:
            with open(self.path, "rb") as file:  # noqa: PTH123
                file.seek(self.offset)
                for done in range(0, self.size, size):
                    block = file.read(min(size, self.size - done))
                    checksum = zlib.crc32(block, checksum)
                    yield block
        except OSError:
            raise Lost(self.path) from None
        if checksum != self.checksum:
            raise Lost(self.path)

    def __reduce__(self) -> tuple[Any, ...]:
        return _opened, (self.path, self.offset, self.size, self.checksum)


class Gathered:
    """Many values or results, pickled once however many jobs are given them."""

    def __init__(self, parts: Any) -> None:
        self.parts, self._pickled = parts, b""

    def read(self) -> bytes:
        self._pickled = self._pickled or pickle.dumps(self.parts, pickle.HIGHEST_PROTOCOL)
        return self._pickled

    def __reduce__(self) -> tuple[Any, ...]:
        # These are pickles already, and a copy kept for each fold would only take memory.
        if isinstance(self.parts, list) and all(isinstance(part, Held) for part in self.parts):
            return _each_loaded, ([part.pickled for part in self.parts],)
        return pickle.loads, (self.read(),)


Kept = Held | Filed | Gathered


def _opened(*place: Any) -> Any:
    return pickle.loads(Filed(*place).read())


def _each_loaded(pickles: list[bytes]) -> list[Any]:
    return list(map(pickle.loads, pickles))
