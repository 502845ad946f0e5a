"""Reading or simulating a suite's records as jobs, which workers share and the cache keeps."""

import os
import tempfile
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from arena.data import copies
from arena.data.corpus import Surveyor
from arena.data.database import Database
from arena.data.survey import Surveyed
from arena.data.survey import survey as survey_files
from arena.errors import ArenaError
from arena.formats.files.sums import stamps_since
from arena.formats.reading import Stored
from arena.formats.recording import Hints
from arena.runner.jobs.dispatch import Dispatcher
from arena.runner.jobs.job import Job
from arena.runner.jobs.per_record import PerRecord, for_each
from arena.runner.jobs.process import JobFailed
from arena.runner.jobs.reads import stamped
from arena.runner.registry.building import Plugin, target_of
from arena.runner.registry.registry import Registry, UnknownPlugin


@dataclass(frozen=True)
class JobSurveyor(Surveyor):
    dispatcher: Dispatcher

    def surveys(
        self, database: Database, names: Mapping[str, str], hints: Hints, annotator: str | None
    ) -> list[Surveyed]:
        return self._each(survey, names, Whereabouts.of(database), hints, annotator)

    def signatures(self, records: Mapping[str, Stored]) -> list[copies.Signature]:
        return self._each(copies.signature, records)

    def _each(self, read: Callable[..., Any], own: Mapping[str, Any], *shared: Any) -> list[Any]:
        step = for_each(read, PerRecord(own.__getitem__), *shared, about="reading", local=True)
        try:
            return [done.value for done in self.dispatcher.results([step.at(id) for id in own])]
        except JobFailed as failure:
            raise ArenaError(str(failure)) from None


@dataclass(frozen=True)
class Whereabouts:
    """A database as an argument of a job, without its list of records."""

    database: Database = field(compare=False)
    identity: str

    @classmethod
    def of(cls, database: Database) -> "Whereabouts":
        bare = replace(database, not_records=frozenset())
        bare.dataset = replace(bare.dataset, patients={})
        return cls(bare, repr(bare))


def survey(record: str, place: Whereabouts, hints: Hints, annotator: str | None) -> Surveyed:
    """The cache keeps it for as long as its files keep their stamps."""
    began, database = time.time_ns(), place.database
    found = survey_files(database, record, hints, annotator)
    read = filter(None, (found.stored.files, found.marks_file))
    paths = [f"{each.folder}/{name}" for each in read for name, _ in each.sums]
    lists = [f"{database.folder}/{name}" for name in database.sum_lists]
    # A folder's stamp changes when a file appears that would be read in place of these.
    stamped.update(stamps_since(began, {*paths, *map(os.path.dirname, paths), *lists}))
    return found


def simulate(registry: Registry, dispatcher: Dispatcher, name: str) -> dict[str, bytes]:
    """The files of that cohort, by name. A simulator is a plugin's code, so a worker runs it."""
    source = registry.offered["dataset", name]
    beside = source.files.folder if source.files else Path()
    try:
        plugin = registry.plugin("simulator", str(registry.datasets[name].simulator), beside=beside)
        return dispatcher.value(Job(cohort_files, plugin, name, about=f"simulating {name}"))
    except (JobFailed, UnknownPlugin) as failure:
        raise ArenaError(str(failure)) from None


def cohort_files(simulator: Plugin, name: str) -> dict[str, bytes]:
    with tempfile.TemporaryDirectory(prefix="arena-") as folder:
        target_of(simulator)(name, Path(folder))
        return {path.name: path.read_bytes() for path in sorted(Path(folder).iterdir())}
