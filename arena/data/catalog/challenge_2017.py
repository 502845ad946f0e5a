from pathlib import PurePosixPath

from arena.data.database import RECORDS_FILE, Database
from arena.errors import ArenaError
from arena.formats.files.sums import SUMS_FILE
from arena.formats.files.text import read_text

TRAINING = "training"  # `validation`, beside it, only repeats 300 of these records
HOMES = (f"{TRAINING}/", "training2017/", "training2017/training2017/", "")
REFERENCE = "REFERENCE.csv"
LABELS = ("N", "A", "O", "~")


class Challenge2017(Database):
    title = "PhysioNet/Computing in Cardiology Challenge 2017"
    citation = "Clifford et al., Computing in Cardiology 44, 2017; ODC-By 1.0"
    usual_annotator = None
    whole = 8_528
    record_names = r"A0[0-8]|training/A0[0-8]/A0[0-8]\d{3}"
    names_people = False

    def __post_init__(self) -> None:
        """Records have the same names in the flat folder of `training2017.zip`."""
        homes = (home for home in HOMES if any((self.folder / home).glob("A0*")))
        self._home = home = next(homes, HOMES[0])
        self._is_flat = any((self.folder / home).glob("A0*.hea"))
        self.index, self.tables = home + RECORDS_FILE, (home + REFERENCE,)
        self.sum_lists = SUMS_FILE, f"{home}MD5SUMS"

    def published_records(self) -> list[str]:
        is_listed = (self.folder / self.index).is_file()
        names = super().published_records() if is_listed else self._found(f"{self._home}**/*.hea")
        return list(map(_record, names))

    def stem(self, record: str) -> str:
        name = PurePosixPath(record).name
        return self._home + (name if self._is_flat else f"{name[:3]}/{name}")

    def sets(self) -> dict[str, list[str]]:
        """Its folders of a thousand records, `A00` to `A08`."""
        folders: dict[str, list[str]] = {}
        for record in self.records:
            folders.setdefault(PurePosixPath(record).parent.name, []).append(record)
        return folders

    def statements(self) -> list[tuple[str, str, int]]:
        """The table has no headings: each line is a record and its one label."""
        path, found = self.table_file(self.tables[0]), dict[str, tuple[str, str, int]]()
        for line, text in enumerate(read_text(path).splitlines(), start=1):
            if not text.strip():
                continue
            name, _, label = (cell.strip() for cell in text.partition(","))
            if label not in LABELS:
                raise ArenaError(f"{path}:{line}: expected a record and one of {' '.join(LABELS)}.")
            if found.setdefault(name, (_record(name), label, line))[1] != label:
                raise ArenaError(f"{path}:{line}: record {name} is given a second label.")
        return list(found.values())


def _record(listed: str) -> str:
    name = PurePosixPath(listed).name
    return f"{TRAINING}/{name[:3]}/{name}"
