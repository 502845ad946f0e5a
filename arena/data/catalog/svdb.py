import re

from arena.contracts import Dataset
from arena.data.database import Database

SEALED = r"8[01][13579]|8[2-9][02468]"  # half of the records, which guided no built-in method


class Supraventricular(Database):
    about = Dataset(
        "MIT-BIH Supraventricular Arrhythmia Database",
        "Greenwald, PhD thesis, Harvard-MIT Division of Health Sciences and Technology, 1990",
        "1.0.0",
    )
    whole = 78
    record_names = r"development|sealed|80\d|81[0-2]|8[24-8]\d|89[0-4]"

    def sets(self) -> dict[str, list[str]]:
        sealed = [name for name in self.records if re.fullmatch(SEALED, name)]
        return {"sealed": sealed, "development": [n for n in self.records if n not in sealed]}
