import re

from arena.data.database import Database

EXCERPT = re.compile(r"sel([128]\d\d)")  # of the record of that number in mitdb or svdb
OF_MITDB = 100, 102, 103, 104, 114, 116, 117, 123, 213, 221, 223, 230, 231, 232, 233
OF_SVDB = 803, 808, 811, 820, 821, 840, 847, 853, 871, 872, 873, 883, 891
OTHER_SOURCES = {
    r"sele\d{4}": "edb",
    r"sel1[67]\d{3}": "nsrdb",
    r"sel1[45]\d{3}": "ltdb",
    r"sel3\d\d": "stdb",
    r"sel[345]\d": "sddb",
}
SECOND_RECORDS = {"sele0122": "sele0121", "sele0126": "sele0124", "sele0133": "sele0129"}
# The independent people who guided no built-in classifier.
SEALED = (
    r"sel(14157|15814|16272|16420|16786|17152|301|306|308)"
    r"|sele0(106|110|112|116|166|203|211|405|409|509|604|607|612)"
)


class Qt(Database):
    title = "QT Database"
    citation = "Laguna, Mark, Goldberg and Moody, Computers in Cardiology 24, 1997"
    usual_annotator = "q1c"
    whole = 105
    record_names = r"independent|development|sealed|sele0\d{3}|sel(\d{2,3}|1\d{4})"
    also_of = (*(f"mitdb/{n}" for n in OF_MITDB), *(f"svdb/{n}" for n in OF_SVDB))

    def source(self, record: str) -> str:
        found = (name for pattern, name in OTHER_SOURCES.items() if re.fullmatch(pattern, record))
        return f"{next(found, '')}/{record.removeprefix('sel')}"

    def sets(self) -> dict[str, list[str]]:
        """Those of people who are in neither mitdb nor svdb, and have every beat labelled."""
        labelled = (name for name in self.records if (self.folder / f"{name}.atr").is_file())
        independent = [name for name in labelled if not EXCERPT.fullmatch(name)]
        sealed = [name for name in independent if re.fullmatch(SEALED, name)]
        others = [name for name in independent if name not in {*sealed, *SECOND_RECORDS}]
        return {"independent": independent, "development": others, "sealed": sealed}

    def person(self, record: str) -> str:
        if cut := EXCERPT.fullmatch(record):
            source = "svdb" if cut[1].startswith("8") else "mitdb"
            return f"{source}/{cut[1]}"
        return super().person(SECOND_RECORDS.get(record, record))
