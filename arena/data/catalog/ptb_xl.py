import ast
from functools import cached_property

from arena.data.database import Database
from arena.data.demographics import Demographics
from arena.errors import ArenaError
from arena.formats.files.tables import Row, read_table

OVER_89 = 90.0  # the table has 300 for all such ages, for privacy
ECG_ID = "record"  # as `read_table` heads that column
STATEMENTS = "scp_statements.csv"
FOLDS = {"train": range(1, 9), "valid": [9], "test": [10]}
# By `ecg_id`: those that versions up to 1.0.1 have, and 1.0.3 does not.
WITHDRAWN = (
    *(137, 139, 140, 141, 142, 143, 145, 456, 458, 459, 461, 462, 2506, 2511, 3795, 3798, 3800),
    *(3801, 3832, 5817, 7777, 7779, 7782, 9821, 9825, 9888, 11810, 11814, 11815, 11817, 11838),
    *(13791, 13793, 13796, 13797, 13799, 15742, 18150),
)
# The benchmark's tasks: the column that a statement needs, and the one that names its label.
TASKS = {
    "all": ("", ""),
    "diagnostic": ("diagnostic", ""),
    "sub": ("diagnostic", "diagnostic_subclass"),
    "super": ("diagnostic", "diagnostic_class"),
    "form": ("form", ""),
    "rhythm": ("rhythm", ""),
}


class PtbXl(Database):
    title = "PTB-XL"
    citation = "Wagner et al., Scientific Data 7, 2020; CC BY 4.0"
    version = "1.0.3"
    usual_annotator = None
    whole = 21_799
    record_names = r"train|valid|test|records[15]00/\d{5}/\d{5}_[lh]r"
    index = "ptbxl_database.csv"
    tables = (index, STATEMENTS)
    rates = {100: "records100", 500: "records500"}  # noqa: RUF012
    within = ("challenge-2020", "challenge-2021")

    def published_records(self) -> list[str]:
        return [row[self._column] for _, row in self._rows(self._column)]

    def person(self, record: str) -> str:
        row = self._row_of.get(record)
        return super().person(f"patient-{row['patient_id'].removesuffix('.0')}" if row else record)

    def demographics(self, record: str) -> Demographics:
        row = self._row_of.get(record, {})
        age = min(float(row["age"]), OVER_89) if row.get("age") else None
        return Demographics({"0": "male", "1": "female"}.get(row.get("sex", "")), age)

    def other_names(self, record: str) -> list[str]:
        """Its `ecg_id`, and its files at either rate."""
        row = self._row_of.get(record, {})
        return [row[key] for key in (ECG_ID, "filename_lr", "filename_hr") if row.get(key)]

    def sets(self) -> dict[str, list[str]]:
        return self._sides

    def statements(self) -> list[tuple[str, str, int]]:
        """Each record's SCP statements, whatever their likelihood: rhythms are given none."""
        found = []
        for line, row in self._rows(self._column, "scp_codes"):
            try:
                codes = dict(ast.literal_eval(row["scp_codes"]))
            except (SyntaxError, TypeError, ValueError):
                message = "scp_codes is not a table of statements."
                raise ArenaError(f"{self.folder / self.index}:{line}: {message}") from None
            found += [(row[self._column], str(code), line) for code in codes]
        return found

    def label_sets(self) -> dict[str, dict[str, list[str]]]:
        rows = read_table(self.table_file(STATEMENTS), ["description"])
        found: dict[str, dict[str, list[str]]] = {task: {} for task in TASKS}
        for _, row in rows:
            code = next(iter(row.values()))  # its column has no heading
            for task, (needed, naming) in TASKS.items():
                if not needed or row.get(needed) in ("1", "1.0"):
                    found[task].setdefault(row[naming] if naming else code, []).append(code)
        return {task: dict(sorted(labels.items())) for task, labels in found.items()}

    def _present(self) -> list[str]:
        headers = self.folder.glob(f"{self.rates[self.rate or 100]}/*/[!.]*.hea")
        return sorted(f"{path.parts[-3]}/{path.parts[-2]}/{path.stem}" for path in headers)

    @property
    def _column(self) -> str:
        return "filename_hr" if self.rate == 500 else "filename_lr"

    @cached_property
    def _sides(self) -> dict[str, list[str]]:
        """The authors' folds, which keep people apart. An older copy gives the same."""
        withdrawn = set(map(str, WITHDRAWN))
        rows = {name: self._row_of.get(name, {}) for name in self.records}
        folds = {n: r.get("strat_fold") for n, r in rows.items() if r.get(ECG_ID) not in withdrawn}
        return {
            side: [name for name, fold in folds.items() if fold and float(fold) in numbers]
            for side, numbers in FOLDS.items()
        }

    @cached_property
    def _row_of(self) -> dict[str, dict[str, str]]:
        """Empty without a copy, where an entry only names its records."""
        rows = self._rows("patient_id", self._column) if self.folder.is_dir() else []
        keys = "filename_lr", "filename_hr"
        return {row[key]: row for _, row in rows for key in keys if key in row}

    def _rows(self, *columns: str) -> list[Row]:
        return read_table(self.folder / self.index, columns)
