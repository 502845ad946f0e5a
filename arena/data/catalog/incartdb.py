import re

from arena.data.database import Database
from arena.errors import ArenaError
from arena.formats.files.text import decoded


class Incart(Database):
    title = "St Petersburg INCART 12-lead Arrhythmia Database"
    citation = "Tihonenko et al., PhysioNet, 2008; ODC-By 1.0"
    whole = 75
    record_names = r"I[0-7]\d"
    within = ("challenge-2020", "challenge-2021")

    def person(self, record: str) -> str:
        """The 75 records are of 32 people, and a comment in each header says which."""
        header = self.folder / f"{record}.hea"
        if not header.is_file():
            return super().person(record)
        if found := re.search(r"(?im)^\s*#.*?\bpatient\W*(\d+)", decoded(header.read_bytes())):
            return super().person(f"patient-{int(found[1])}")
        raise ArenaError(f"{header}: has no comment such as `# patient 4` to say whose it is.")
