"""Opening databases by name: a local copy, a download, or on request a simulated stand-in."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from arena.contracts import Dataset
from arena.data.catalog import CATALOG, database_at
from arena.data.database import SIMULATED_PREFIX, Database
from arena.data.layouts import folder_of, is_filled
from arena.data.simulated import COHORTS, cohort_folder
from arena.errors import ArenaError, unknown
from arena.formats.reading import find_recording


@dataclass
class Library:
    """`folder` has one subfolder per database; `extra` are the datasets that plugins offer."""

    folder: Path
    offline: bool = False
    simulated: bool = False
    extra: Mapping[str, Dataset] = field(default_factory=dict)

    @property
    def names(self) -> list[str]:
        return [*CATALOG, *COHORTS, *self.extra]

    def real(self) -> dict[str, Database]:
        """Every real database, whether or not it is there."""
        return {
            name: database_at(name, self._folder_of(name, dataset), dataset)
            for name, dataset in {**CATALOG, **self.extra, **CATALOG}.items()
        }

    def _folder_of(self, name: str, dataset: Dataset) -> Path:
        if dataset.path:
            return Path(dataset.path).expanduser().resolve()
        return folder_of(self.folder, name, dataset)

    def recording(self, given: Path) -> Path:
        """The file of a recording, given by its path or as `DATABASE/RECORD`."""
        name, *rest = given.parts or [""]
        known = CATALOG.get(name) or self.extra.get(name)
        stored = self._folder_of(name, known).joinpath(*rest) if known else self.folder / given
        return find_recording(given, stored)

    def open(self, name: str) -> Database:
        if name not in self.names:
            raise ArenaError(unknown("database", name, self.names))
        cohort = SIMULATED_PREFIX + name.removeprefix(SIMULATED_PREFIX)
        if cohort in COHORTS and (self.simulated or name == cohort):
            return Database(name, cohort_folder(cohort), Dataset(COHORTS[cohort]), simulated=True)
        if self.simulated:
            raise ArenaError(f"{name} has no simulated stand-in. Run without --simulated.")
        return self.open_real(name)

    def open_real(self, name: str) -> Database:
        database = self.real()[name]
        folder, dataset = database.folder, database.dataset
        if not is_filled(folder):
            if dataset.path or not dataset.version:
                raise ArenaError(f"{folder}: the folder of database '{name}' is missing or empty.")
            if self.offline:
                raise ArenaError(
                    f"{folder}: {dataset.title} is not there, and --offline forbids a download. "
                    f"Run `arena data fetch {name}`, or point --data or ARENA_DATA at a folder "
                    f"that holds {name}/."
                )
            from arena.data.download import fetch

            fetch(name, dataset, folder)
        return database
