"""The records that one suite uses, with their people and annotations. Signals stay on disk."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from arena.data import copies
from arena.data.catalog import CATALOG, database_at
from arena.data.catalog.mitdb import DS1_APART, HALVES
from arena.data.conversions import add_converted
from arena.data.database import Database
from arena.data.demographics import Demographics
from arena.data.labels import Place, users_table
from arena.data.layouts import published_copy
from arena.data.library import Library
from arena.data.patients import People
from arena.data.splits import Sides
from arena.data.suite.entries import Noise
from arena.data.suite.model import Data, Suite
from arena.data.survey import RecordInfo, Surveyed, lead_orders, reading_notes, survey
from arena.errors import ArenaError, listed, unknown
from arena.formats.annotations import Annotations
from arena.formats.files.folders import is_filled
from arena.formats.files.sums import SUMS_FILE, Files
from arena.formats.reading import Stored
from arena.formats.recording import Hints, LeadChoice

UNKNOWN_PATIENTS = "has no table of patients: each record is taken for one person."
NAMES_NO_PEOPLE = (
    "names no people, so folds and intervals are by record, and a patient here is a record. "
    "One person may be in both training and test."
)


class Surveyor:
    """Reads records' files in turn. A run has one that shares out this work, and caches it."""

    def surveys(
        self, database: Database, names: Mapping[str, str], hints: Hints, annotator: str | None
    ) -> list[Surveyed]:
        """`names` are the records' names in the database, by their ids."""
        return [survey(database, name, hints, annotator) for name in names.values()]

    def signatures(self, records: Mapping[str, Stored]) -> list[copies.Signature]:
        return list(map(copies.signature, records.values()))


class Corpus:
    """`notes` gathers what a reader should be told.

    `used` has each database read so far by its label, and the files read of each record.
    """

    def __init__(
        self, suite: Suite, lead: LeadChoice, library: Library, surveyor: Surveyor, signals: bool
    ) -> None:
        """Without `signals`, a database that can do so is read as beat times alone."""
        self._signals = signals
        self.databases: dict[str, Database] = {}
        self.notes: dict[str, None] = {}
        self.people, self._named, self._users_own = People(), set[str](), set[str]()
        self._mapped = {symbol for symbols in suite.classes.values() for symbol in symbols}
        self.lead, self.library, self._surveyor = list(lead), library, surveyor
        self._usual_hints = Hints(prefers=lead, insists=bool(suite.lead), as_stored=True)
        self._told: dict[Place, Demographics] = {}
        self._hints: dict[str, Hints] = {}
        self._recordings = People()  # a name for each recording, whichever records hold it
        self.copied: list[str] = []  # pairs that would have passed for two people
        self._ids: dict[str, tuple[Database, str]] = {}
        self.read: dict[str, RecordInfo] = {}
        self.used: dict[str, tuple[Database, dict[str, set[Files]]]] = {}
        for index, data in enumerate(suite.data):
            self._add(database := self._opened(suite, data, index), suite)
            if data.patients:
                table = users_table(suite.path(data.patients, "data"), [database], labelled=False)
                self.name_patients(table.patients)
        self._own_records = list(self._ids)

    def select(self, suite: Suite, wanted: Sequence[str], *keys: str | int) -> list[str]:
        """Record ids for the option at `keys`: names, ids, whole databases, `ds1` and `ds2`."""
        found: list[str] = []
        for index, name in enumerate(wanted):
            database = name.partition("/")[0]
            if database in self.library.names and database not in self.databases:
                self._add(self._opened(suite, Data(name=database), 0), suite)
            matches = self.matches(name)
            if not matches and name.lower() in HALVES:
                raise suite.error(f"no record of {name[:3].upper()} is in this data.", *keys, index)
            own = self.databases.get(database)
            if not matches and own and name.partition("/")[2] in own.sets():
                raise suite.error(f"no record of {name} is in this data.", *keys, index)
            if not matches:
                raise suite.error(unknown("record", name, self.known_names), *keys, index)
            found += matches
        return sorted(set(found))

    def person(self, id: str) -> str:
        database, name = self._ids[id]
        return self.people.name(database.person(name))

    def is_annotated(self, id: str) -> bool:
        database, name = self._ids[id]
        return database.is_annotated(name)

    def borrow(
        self, suite: Suite, wanted: Sequence[str], *keys: str | int
    ) -> tuple["Corpus", list[str], list[str]]:
        """A new corpus that has those records too, their ids, and the databases that are absent.

        None is downloaded. The suite's `lead` is for its own data: these get lead II or the first.
        """
        wider = Corpus(suite, tuple(self.lead), self.library, self._surveyor, self._signals)
        known, named, absent = self.library.real(), [], []
        for name, slash, record in (each.partition("/") for each in wanted):
            if name in known and name not in wider.databases:
                folder = known[name].folder
                if self.library.simulated or not is_filled(folder):
                    absent.append(name)
                    continue
                name = next((n for n, db in wider.databases.items() if db.folder == folder), name)
                if name not in wider.databases:
                    wider._add(known[name], suite)
                    wider._hints[name] = Hints(as_stored=True)
            named.append(name + slash + record)
        return wider, wider.select(suite, named, *keys), sorted(set(absent))

    def knows_people_of(self, database: Database) -> bool:
        is_known = (database.in_catalog and database.names_people) or database.simulated
        return is_known or bool(database.dataset.patients) or database.name in self._named

    def sides(self, suite: Suite) -> Sides:
        """The records that the suite's split may train and test on."""
        pool = self.select(suite, suite.records, "records") if suite.records else None
        split = suite.split
        if split is None or split.kind not in ("ds1-ds2", "lists"):
            return Sides(pool or sorted(self._own_records), pool or sorted(self._own_records))
        names = split.train, split.test
        if split.kind == "ds1-ds2":
            names = ["ds1" if suite.allow_shared_patients else DS1_APART], ["ds2"]
        train = self.select(suite, names[0], "split", "train")
        test = self.select(suite, names[1], "split", "test")
        whole = self.matches("ds1") if DS1_APART in names[0] else []
        left_out = [id for id in whole if id not in train and id in (pool or whole)]
        valid = self.select(suite, split.valid or [], "split", "valid")
        sides = Sides(train, test, left_out, valid)
        sides = sides.among({*(pool or sides.records)})
        if not sides.train or not sides.test:
            side = "test" if sides.train else "train on"
            raise suite.error(f"the split leaves no record to {side}.", "split")
        return sides

    def name_patients(self, given: Mapping[Place, tuple[str, Demographics]]) -> None:
        """Take a table's word for whose each record is, and for that person's sex and age."""
        for (database, record), (name, told) in sorted(given.items()):
            self._told[database, record] = told
            self._named.add(database)
            self.people.call(self.databases[database].person(record), name)

    def records(self, ids: Sequence[str]) -> dict[str, RecordInfo]:
        """Read the headers and the databases' own annotations, verifying every file."""
        if new := [id for id in ids if id not in self.read]:
            for id, found in self._surveyed(new).items():
                self._keep(id, found.stored, found.marks)
            self.notes |= dict.fromkeys(reading_notes({id: self.read[id] for id in new}))
            self._join_copies()
        read = {id: self.read[id] for id in ids}
        orders = lead_orders({id: record.header for id, record in read.items()})
        sexes: dict[str, set[str]] = {}
        for each in read.values():
            sexes.setdefault(self.people.name(each.patient), set()).update(filter(None, [each.sex]))
        for id, each in read.items():
            stated = sexes[patient := self.people.name(each.patient)]
            sex = min(stated) if len(stated) == 1 else None
            read[id] = replace(each, patient=patient, sex=sex, lead_order=orders.get(id, ()))
        return read

    def annotations(self, ids: Sequence[str], annotator: str) -> dict[str, Annotations]:
        """Read another annotation file of each record."""
        found = self._surveyed(ids, annotator)
        return {id: each.marks for id, each in found.items() if each.marks}

    def without_duplicates(self, sides: Sides) -> Sides:
        """A database's duplicate of a test record is no fault of the suite's: it is passed over."""
        place = {id: (self._ids[id][0].name, self._recordings.name(id)) for id in sides.records}
        tested = {place[id] for id in sides.test}
        spare = {id for id in set(sides.train) - set(sides.test) if place[id] in tested}
        if len(spare) in (0, len(sides.train)):
            return sides
        self.notes[f"Not trained on, as copies of test records: {listed(sorted(spare))}."] = None
        train = [id for id in sides.train if id not in spare]
        return replace(sides, train=train, left_out=[*sides.left_out, *sorted(spare)])

    def recorded_noise(self, noise: Noise | None) -> Files | None:
        if noise is None or noise.kind.endswith("hz"):
            return None
        database = self.library.open_real("nstdb")
        return self._use(database, noise.kind, database.signal_files(noise.kind))

    @property
    def known_names(self) -> list[str]:
        return [*HALVES, *self.databases, *(record for _, record in self._ids.values())]

    def _surveyed(self, ids: Sequence[str], annotator: str | None = None) -> dict[str, Surveyed]:
        """With each database's own annotations, unless others are named."""
        found: dict[str, Surveyed] = {}
        for database in self.databases.values():
            names = {id: self._ids[id][1] for id in ids if self._ids[id][0] is database}
            hints = self._hints.get(database.name, self._usual_hints)
            marks = annotator or database.dataset.annotator
            found |= zip(names, self._surveyor.surveys(database, names, hints, marks), strict=True)
        found = {id: found[id] for id in ids}
        for id, record in found.items():
            for files in filter(None, (record.stored.files, record.marks_file)):
                self._use(*self._ids[id], files)
        return found

    def _keep(self, id: str, stored: Stored, marks: Annotations | None) -> None:
        database, name = self._ids[id]
        if marks and marks.own:  # whatever the suite gives a class is a beat
            marks = replace(marks, own={s: b or s in self._mapped for s, b in marks.own.items()})
        own = database.demographics(name)
        told = self._told.get((database.name, name), own)
        about = told.sex or own.sex, own.age if told.age is None else told.age
        self.read[id] = RecordInfo(id, name, database, database.person(name), stored, marks, *about)
        if not self.knows_people_of(database):
            said = UNKNOWN_PATIENTS if database.names_people else NAMES_NO_PEOPLE
            self.notes[f"{database.name} {said}"] = None

    def _join_copies(self) -> None:
        for one, other in copies.among(self.read, self._users_own, self._surveyor.signatures):
            self._recordings.join(one, other)
            if self.people.join(self.read[one].patient, self.read[other].patient):
                self.copied.append(f"{one} and {other}")

    def _use(self, database: Database, record: str, files: Files) -> Files:
        records = self.used.setdefault(database.label, (database, {}))[1]
        records.setdefault(record, set()).add(files)
        return files

    def _opened(self, suite: Suite, data: Data, index: int) -> Database:
        # By the suite alone, so that a result does not depend on the files that a copy has.
        signals = self._signals if data.signals is None else data.signals
        if data.path is None:
            if data.name not in self.library.names:
                raise suite.error(unknown("database", data.name, self.library.names), "data", index)
            database = self.library.open(str(data.name), data.fs, signals)
        else:
            folder = suite.path(data.path, "data")
            if self.library.simulated:
                raise ArenaError(f"{folder} has no simulated stand-in. Run without --simulated.")
            if not folder.is_dir():
                raise suite.error(f"there is no folder {folder}.", "data", index, "path")
            copy = published_copy(folder)
            name, folder = copy if copy and data.name in (None, copy[0]) else (data.name, folder)
            database = database_at(name or folder.name, folder)
            database.choose_rate(data.fs)
            is_published = database.in_catalog and (copy or (folder / SUMS_FILE).is_file())
            if not (is_published or folder == self.library.folder / database.name):
                self._users_own.add(database.name)
        if data.signals is False and not database.signals_optional:
            raise suite.error(f"{database.name} is always read with its signals.", "data", index)
        database.beat_times_only = database.signals_optional and not signals
        if data.annotator:
            annotator = None if data.annotator == "none" else data.annotator.lstrip(".")
            database.dataset = replace(database.dataset, annotator=annotator)
        if data.labels:
            database.label_table = suite.path(data.labels, "data")
        written = [each for data in suite.data for each in (data.patients, data.labels) if each]
        tables = [suite.path(each, "data") for each in written]
        if isinstance(suite.task_options, dict) and (table := suite.task_options.get("table")):
            tables.append(suite.path(str(table), suite.task, "table"))
        database.not_records = frozenset(tables)
        if data.path or database.dataset.path:
            self.notes |= dict.fromkeys(add_converted(database, self.library.converter))
        self._hints[database.name] = replace(self._usual_hints, fs=data.fs, units=data.units)
        return database

    def _add(self, database: Database, suite: Suite) -> None:
        for other in self.databases.values():
            if database.name == other.name or database.folder == other.folder:
                raise suite.error(
                    f"{other.folder} and {database.folder} are one folder or have one name. "
                    "List each folder once, and set them apart with `name`.",
                    "data",
                )
        self.databases[database.name] = database
        if database.dataset.path:
            self._users_own.add(database.name)
        name, _ = published_copy(database.folder) or (database.folder.name, None)
        if database.name != name in CATALOG:  # a new name parts nobody
            original = database_at(name, database.folder)
            for record in database.records:
                self.people.join(database.person(record), original.person(record))
        self._ids |= {f"{database.label}/{name}": (database, name) for name in database.records}

    def matches(self, wanted: str) -> list[str]:
        if wanted.lower() in HALVES:
            database = self.databases.get("mitdb") or next(iter(self.databases.values()))
            half = HALVES[wanted.lower()]
            absent = [name for name in HALVES[wanted.lower()[:3]] if name not in database.records]
            if absent:
                note = f"{wanted[:3].upper()} lacks records {listed(absent)} in this data."
                self.notes[note] = None
            return [f"{database.label}/{name}" for name in half if name not in absent]
        if wanted in self.databases:
            return [id for id, (each, _) in self._ids.items() if each is self.databases[wanted]]
        for database in self.databases.values():
            is_of_it, rest = wanted.startswith(f"{database.name}/"), wanted.partition("/")[2]
            if is_of_it and f"{database.label}/{rest}" not in self._ids:
                return [f"{database.label}/{name}" for name in database.sets().get(rest, [])]
            id = f"{database.label}/{wanted.removeprefix(f'{database.name}/')}"
            if id in self._ids:
                return [id]
        return []
