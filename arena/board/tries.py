"""Counting versions: editing an entry and running it again is tuning on the test set."""

import hashlib
import json
from collections.abc import Mapping

from pydantic import BaseModel

from arena.board.model import EntryResult


class Try(BaseModel):
    """One scored version of an entry. A result of the first release has no `version`."""

    name: str
    condition: str | None
    family: str
    version: str
    answers: str

    @classmethod
    def of(cls, entry: EntryResult, family: str = "", version: str = "") -> "Try":
        answers = hashlib.sha256(json.dumps(entry.records, sort_keys=True).encode()).hexdigest()
        known = {"name": entry.name, "family": family or entry.name, "version": version}
        return cls(**known, condition=entry.condition, answers=answers[:16])


def count_tries(entries: list[EntryResult], by_run: Mapping[str, Try]) -> None:
    """Fill in `tries`. A grid's row counts the versions of the whole grid."""
    repeated = {(each.name, each.answers) for each in by_run.values() if each.version}
    versions: dict[tuple[str | None, str], set[str]] = {}
    for each in by_run.values():
        if each.version or (each.name, each.answers) not in repeated:
            for name in (each.name, each.family):
                versions.setdefault((each.condition, name), set()).add(each.version or each.answers)
    for entry in entries:
        family = by_run[entry.fingerprint].family if entry.fingerprint in by_run else entry.name
        known = (versions.get((entry.condition, name), set()) for name in (entry.name, family))
        entry.tries = len(set[str]().union(*known))
