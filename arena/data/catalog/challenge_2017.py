from pathlib import PurePosixPath

from arena.contracts import Dataset
from arena.data.database import RECORDS_FILE, Database
from arena.errors import ArenaError
from arena.formats.files.sums import SUMS_FILE
from arena.formats.files.text import read_text

TRAINING = "training"  # `validation`, beside it, only repeats 300 of these records
REFERENCE = f"{TRAINING}/REFERENCE.csv"
LABELS = ("N", "A", "O", "~")


class Challenge2017(Database):
    about = Dataset(
        "PhysioNet/Computing in Cardiology Challenge 2017",
        "Clifford et al., Computing in Cardiology 44, 2017; ODC-By 1.0",
        "1.0.0",
        annotator=None,
    )
    whole = 8_528
    record_names = r"A0[0-8]|training/A0[0-8]/A0[0-8]\d{3}"
    index = f"{TRAINING}/{RECORDS_FILE}"
    tables = (REFERENCE,)
    sum_lists = (SUMS_FILE, f"{TRAINING}/MD5SUMS")
    names_people = False

    def published_records(self) -> list[str]:
        if not (self.folder / self.index).is_file():
            return self._found(f"{TRAINING}/**/*.hea")
        return [f"{TRAINING}/{name}" for name in super().published_records()]

    def sets(self) -> dict[str, list[str]]:
        """Its folders of a thousand records, `A00` to `A08`."""
        folders: dict[str, list[str]] = {}
        for record in self.records:
            folders.setdefault(PurePosixPath(record).parent.name, []).append(record)
        return folders

    def statements(self) -> list[tuple[str, str, int]]:
        """The table has no headings: each line is a record and its one label."""
        path, found = self.table_file(REFERENCE), dict[str, tuple[str, str, int]]()
        for line, text in enumerate(read_text(path).splitlines(), start=1):
            if not text.strip():
                continue
            name, _, label = (cell.strip() for cell in text.partition(","))
            if label not in LABELS:
                raise ArenaError(f"{path}:{line}: expected a record and one of {' '.join(LABELS)}.")
            if found.setdefault(name, (f"{TRAINING}/{name}", label, line))[1] != label:
                raise ArenaError(f"{path}:{line}: record {name} is given a second label.")
        return list(found.values())
