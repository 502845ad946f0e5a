import re

from arena.data.database import RECORDS_FILE, Database
from arena.errors import ArenaError
from arena.formats.files.text import decoded, read_bytes, read_text

BROKEN = "JS01052"  # its header has its first two lines run together
DIAGNOSES = re.compile(r"(?m)^\s*#\s*Dx\s*:(.*)")


class EcgArrhythmia(Database):
    title = "Chapman, Shaoxing and Ningbo 12-lead ECG Database"
    citation = "Zheng et al., PhysioNet, 2022; CC BY 4.0"
    usual_annotator = None
    whole = 45_151
    record_names = r"WFDBRecords/\d\d/\d{3}/JS\d{5}"
    within = ("challenge-2021",)

    def further_lists(self) -> list[str]:
        """`RECORDS` names folders, and each has a list of its own."""
        lines = super().published_records() if (self.folder / self.index).is_file() else []
        return [f"{line}{RECORDS_FILE}" for line in lines if line.endswith("/")]

    def published_records(self) -> list[str]:
        return [
            file.removesuffix(RECORDS_FILE) + name
            for file in self.further_lists()
            if (self.folder / file).is_file()
            for name in read_text(self.folder / file).split()
            if name != BROKEN
        ] or self._present()

    def statements(self) -> list[tuple[str, str, int]]:
        """SNOMED CT codes, from a comment in each header."""
        found = []
        for record in self.records:
            text = decoded(read_bytes(header := self.folder / f"{record}.hea"))
            if not (comment := DIAGNOSES.search(text)):
                raise ArenaError(f"{header}: has no comment `#Dx:` with its diagnoses.")
            found += [(record, code, 0) for code in re.findall(r"\d+", comment[1])]
        return found

    def _present(self) -> list[str]:
        headers = (path for path in self.folder.glob("**/JS*.hea") if path.stem != BROKEN)
        return sorted(path.relative_to(self.folder).as_posix()[:-4] for path in headers)
