"""Results that an earlier release stored, brought to today's format as they are read."""

import dataclasses
import hashlib
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from arena.board.model import FORMAT
from arena.tasks.task import Task


def upgrade(stored: Any) -> Any:
    """A board or a row, as read from its JSON. An old board may hold new rows, and the reverse."""
    match stored:
        case {"format": 1, "conditions": list(conditions)}:
            return stored | {
                "format": FORMAT,
                "conditions": list(map(upgrade, conditions)),
                "entries": list(map(upgrade, stored.get("entries", []))),
            }
        case {"split": split, "test_records": _} if "options" not in stored:
            return stored | {"options": {"split": {"kind": split}}}
        case {"status": "ok", "parameters": dict(parameters)} if "seeded" not in stored:
            # Format 1 did not say, so whatever was trained may depend on its seed.
            trained = parameters.keys() & {"classifier", "labeller", "learn_from"}
            return stored | {"seeded": bool(trained or stored.get("seeds"))}
    return stored


def first_protocol_id(sums: list[str], tasks: Mapping[str | None, Task]) -> str:
    """What format 1 called the same board: it went by the files' bytes, comments and all."""
    identities = [(name, tasks[name].identity()) for name in sorted(tasks, key=str)]
    return hashlib.sha256(b"".join(_spelled((sums, identities)))).hexdigest()[:12]


def _spelled(value: Any) -> Iterator[bytes]:
    if dataclasses.is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if isinstance(value, dict):
        yield b"'{',"
        value = list(value.items())
    if isinstance(value, list | tuple):
        yield b"'[%d'," % len(value)
        for item in value:
            yield from _spelled(item)
    elif isinstance(value, np.ndarray):
        yield f"{f'{value.dtype}{value.shape}'!r},".encode() + value.tobytes()
    else:
        yield f"{value!r},".encode("utf-8", "backslashreplace")
