import ast
from functools import cached_property

from arena.contracts import Dataset
from arena.data.database import Database
from arena.data.demographics import Demographics
from arena.errors import ArenaError
from arena.formats.files.tables import read_table

OVER_89 = 90.0  # the table has 300 for all such ages, for privacy


class PtbXl(Database):
    about = Dataset(
        "PTB-XL", "Wagner et al., Scientific Data 7, 2020; CC BY 4.0", "1.0.3", annotator=None
    )
    whole = 21_799
    record_names = r"records100/\d{5}/\d{5}_lr"
    index = "ptbxl_database.csv"
    tables = (index, "scp_statements.csv")

    def published_records(self) -> list[str]:
        """Those at 100 Hz."""
        return [row["filename_lr"] for _, row in self._rows("filename_lr")]

    def person(self, record: str) -> str:
        row = self._row_of.get(record)
        return super().person(f"patient-{row['patient_id'].removesuffix('.0')}" if row else record)

    def demographics(self, record: str) -> Demographics:
        row = self._row_of.get(record, {})
        age = min(float(row["age"]), OVER_89) if row.get("age") else None
        return Demographics({"0": "male", "1": "female"}.get(row.get("sex", "")), age)

    def statements(self) -> list[tuple[str, str, int]]:
        """Each record's SCP statements, whatever their likelihood: rhythms are given none."""
        found = []
        for line, row in self._rows("filename_lr", "scp_codes"):
            try:
                codes = dict(ast.literal_eval(row["scp_codes"]))
            except (SyntaxError, TypeError, ValueError):
                message = "scp_codes is not a table of statements."
                raise ArenaError(f"{self.folder / self.index}:{line}: {message}") from None
            found += [(row["filename_lr"], str(code), line) for code in codes]
        return found

    def _present(self) -> list[str]:
        return self._found("records100/*/*.hea")

    @cached_property
    def _row_of(self) -> dict[str, dict[str, str]]:
        return {row["filename_lr"]: row for _, row in self._rows("patient_id", "filename_lr")}

    def _rows(self, *columns: str) -> list[tuple[int, dict[str, str]]]:
        return read_table(self.folder / self.index, columns)
