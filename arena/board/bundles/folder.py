"""A bundle's files. It may come from a stranger, so it is bounded and only read as data."""

import hashlib
import json
import lzma
import stat
from dataclasses import dataclass
from functools import cache, cached_property, partial
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from arena.board.bundles.card import Card
from arena.board.model import Credit, EntryResult
from arena.board.protocol import Protocol, Setup
from arena.data.suite.loading import SHIPPED, read_options
from arena.errors import ArenaError, listed
from arena.formats.files.text import read_bytes, read_text

CARD, RESULT, PROTOCOL = "entry.yaml", "result.json", "protocol.json"
ANSWERS, CODE = "predictions.json.xz", "code"
BOARDS, SHARED, SHARED_PROTOCOL = SHIPPED.parent / "boards", "board.json", "protocol.json.xz"
MOST_FILES, MOST_BYTES = 500, 50_000_000
# The rest of a row is in the card, or depends on the other rows.
IN_RESULT = {
    *("name", "task", "status", "metrics", "intervals", "confusion", "records", "seed", "seeds"),
    *("parameters", "searches", "fits", "leads", "own_beats", "citations", "credits"),
}

Model = TypeVar("Model", bound=BaseModel)


@dataclass(frozen=True)
class Bundle:
    folder: Path
    card: Card
    entry: EntryResult  # with what the card states

    @classmethod
    def read(cls, folder: Path) -> "Bundle":
        _require_bounds(folder)
        card, stored = read_options(folder / CARD, Card), read_json(folder / RESULT, EntryResult)
        if other := sorted(stored.model_fields_set - IN_RESULT):
            raise ArenaError(f"{folder / RESULT}: a bundle's result has no {listed(other)}.")
        detector = stored.parameters.get("detector", "")
        if stored.status != "ok" or not isinstance(detector, str | dict):
            raise ArenaError(f"{folder / RESULT}: is not the result of an entry that ran.")
        both = json.dumps([card.model_dump(), stored.model_dump()]).encode()
        own: dict[str, Any] = {"fingerprint": hashlib.sha256(both).hexdigest()[:16]}
        if card.citation and card.citation not in stored.citations:
            paper = Credit(part="method", name=card.name, citation=card.citation)
            own |= {"credits": [*stored.credits, paper]}
            own |= {"citations": [*stored.citations, card.citation]}
        entry = stored.model_copy(update=card.stated() | own)
        if entry.has_several_labels:  # it is ranked by its probabilities
            entry._packed = read_bytes(folder / ANSWERS)
        return cls(folder, card, entry)

    @cached_property
    def protocol(self) -> Protocol:
        """One that has an official board's protocol does not repeat it."""
        file = self.folder / PROTOCOL
        official = None if file.exists() else official_protocol(self.card.suite)
        return official or read_json(file, Protocol)

    @property
    def setup(self) -> Setup:
        return self.protocol.conditions[self.card.condition or ""]

    @property
    def answers(self) -> bytes:
        return read_bytes(self.folder / ANSWERS)


def official_names() -> list[str]:
    return sorted(path.parent.name for path in BOARDS.glob(f"*/{SHARED}"))


def official_protocol(name: str) -> Protocol | None:
    return _protocol_in(BOARDS / name) if name in official_names() else None


@cache
def _protocol_in(folder: Path) -> Protocol:
    return Protocol.model_validate_json(lzma.decompress(read_bytes(folder / SHARED_PROTOCOL)))


def bundles_in(folder: Path) -> list[Path]:
    """The folder if it is a bundle, or those of a board, or of all boards."""
    for pattern in (CARD, f"*/{CARD}", f"*/*/{CARD}"):
        if found := sorted(folder.glob(pattern)):
            return [card.parent for card in found]
    return []


def read_json(path: Path, model: type[Model]) -> Model:
    try:
        return model.model_validate_json(read_text(path))
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"]))[:200]
        raise ArenaError(f"{path}: is damaged ({place or 'JSON'}: {first['msg']}).") from None


def as_json(value: Any, depth: int = 2, indent: str = "") -> str:
    """A line for each record, so that a file is small and its diff can be read."""
    if not (depth and value and isinstance(value, dict | list)):
        return json.dumps(value)
    inner = partial(as_json, depth=depth - 1, indent=f"{indent} ")
    if isinstance(value, list):
        return "[\n" + ",\n".join(f"{indent} {inner(each)}" for each in value) + f"\n{indent}]"
    lines = (f"{indent} {json.dumps(key)}: {inner(each)}" for key, each in value.items())
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


def _require_bounds(folder: Path) -> None:
    found = {path: path.lstat() for path in islice(folder.rglob("*"), MOST_FILES + 1)}
    if len(found) > MOST_FILES or sum(each.st_size for each in found.values()) > MOST_BYTES:
        raise ArenaError(
            f"{folder}: a bundle has at most {MOST_FILES} files and {MOST_BYTES:,} bytes."
        )
    for path, status in found.items():
        if not (stat.S_ISREG(status.st_mode) or stat.S_ISDIR(status.st_mode)):
            raise ArenaError(f"{path}: a bundle holds plain files only, and no links.")
