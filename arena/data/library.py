"""Opening databases by name: a local copy, a download, or on request a simulated stand-in."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from arena.contracts import Dataset
from arena.data.catalog import CATALOG, database_at
from arena.data.conversions import Converter
from arena.data.database import SIMULATED_PREFIX, Database
from arena.data.layouts import WITH_SIGNALS, folder_of
from arena.errors import ArenaError, unknown
from arena.formats.files.folders import cache_folder, is_filled
from arena.formats.files.writing import write_whole
from arena.formats.reading import find_recording


@dataclass
class Library:
    """`folder` has one subfolder per database; `extra` are the datasets that plugins offer.

    `simulate` gives the files of such a dataset's simulator. Without it, as where stored results
    are scored again, the cohorts are those that a run has left in the cache. The same goes
    for `converter`, which runs the reader plugins.
    """

    folder: Path
    offline: bool = False
    simulated: bool = False
    extra: Mapping[str, Dataset] = field(default_factory=dict)
    simulate: Callable[[str], dict[str, bytes]] | None = None
    converter: Converter | None = None

    @property
    def names(self) -> list[str]:
        return [*CATALOG, *self.extra, *self._cohorts]

    @property
    def _cohorts(self) -> dict[str, Dataset]:
        if self.simulate:
            return {name: each for name, each in self.extra.items() if each.simulator}
        left = (cache_folder() / "simulated").glob("[!.]*")
        return {path.name: Dataset(path.name) for path in left}

    def real(self) -> dict[str, Database]:
        """Every real database, whether or not it is there."""
        return {
            name: database_at(name, self._folder_of(name, dataset), dataset)
            for name, dataset in {**CATALOG, **self.extra, **CATALOG}.items()
            if not dataset.simulator
        }

    def _folder_of(self, name: str, dataset: Dataset) -> Path:
        if dataset.path:
            return Path(dataset.path).expanduser().resolve()
        return folder_of(self.folder, name, dataset)

    def recording(self, given: Path) -> Path:
        """The file of a recording, given by its path or as `DATABASE/RECORD`."""
        name, *rest = given.parts or [""]
        if not (known := CATALOG.get(name) or self.extra.get(name)):
            return find_recording(given, self.folder / given)
        database = database_at(name, self._folder_of(name, known), known)
        return find_recording(given, database.folder / database.stem("/".join(rest)))

    def open(self, name: str, fs: float | None = None, signals: bool | None = None) -> Database:
        """`fs` chooses among the rates of a database that is published at several.

        Where beat times may be enough, `signals` are fetched if true, and left if false. If it is
        None, any copy will do, and a download brings those that the server has.
        """
        if name not in self.names:
            raise ArenaError(unknown("database", name, self.names))
        cohort = SIMULATED_PREFIX + name if self.simulated and name in self.real() else name
        if cohort in self._cohorts and cohort not in CATALOG:
            folder = cache_folder() / "simulated" / cohort
            if self.simulate:
                _fill(folder, self.simulate(cohort))
            return Database(name, folder, self._cohorts[cohort], simulated=True)
        if self.simulated:
            raise ArenaError(f"{name} has no simulated stand-in. Run without --simulated.")
        return self.open_real(name, fs, signals)

    def open_real(
        self, name: str, fs: float | None = None, signals: bool | None = None
    ) -> Database:
        database = self.real()[name]
        database.choose_rate(fs)
        signals = signals if database.signals_optional else None
        flag = f" --fs {database.rate}" if database.rate else ""
        flag += {None: "", True: " --signals", False: " --no-signals"}[signals]
        # A download never touches a copy that is there.
        if signals and is_filled(database.folder) and database.lacks_signals():
            database.folder = self.folder / f"{name}{WITH_SIGNALS}"
        if database.rate and not is_filled(database.folder / database.rates[database.rate]):
            database.folder = self.folder / f"{name}-{database.rate}hz"
        folder, dataset = database.folder, database.dataset
        if not is_filled(folder):
            if dataset.path or not dataset.version:
                raise ArenaError(f"{folder}: the folder of database '{name}' is missing or empty.")
            if self.offline:
                raise ArenaError(
                    f"{folder}: {dataset.title} is not there, and --offline forbids a download. "
                    f"Run `arena data fetch {name}{flag}`, or point --data or ARENA_DATA at a "
                    f"folder that holds {name}/."
                )
            from arena.data.download import fetch

            fetch(database, signals, flag)
        return database


def _fill(folder: Path, files: Mapping[str, bytes]) -> None:
    """File by file, so that runs at the same time write the same and each finds it whole."""
    for name, content in files.items():
        if not ((folder / name).is_file() and (folder / name).read_bytes() == content):
            write_whole(folder / name, content, durable=False)
    for path in folder.glob("[!.]*"):
        if path.name not in files:
            path.unlink(missing_ok=True)
