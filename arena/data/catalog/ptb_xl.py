import ast
from functools import cached_property

from arena.contracts import Dataset
from arena.data.database import Database
from arena.errors import ArenaError
from arena.formats.files.tables import read_table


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
        return super().person(self._patient_ids.get(record, record))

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
    def _patient_ids(self) -> dict[str, str]:
        return {
            row["filename_lr"]: f"patient-{row['patient_id'].removesuffix('.0')}"
            for _, row in self._rows("patient_id", "filename_lr")
        }

    def _rows(self, *columns: str) -> list[tuple[int, dict[str, str]]]:
        return read_table(self.folder / self.index, columns)
