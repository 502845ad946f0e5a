import re
from functools import cached_property

from arena.data.database import Database
from arena.data.demographics import Demographics, from_comments
from arena.formats.files.text import read_text

BODIES = "additional-information.txt"
# Pairs that hold one recording under two descriptions of the body.
SAME_NIGHT = (("c05", "c06"), ("x35", "x22"))


class Apnea(Database):
    title = "Apnea-ECG Database"
    citation = "Penzel, Moody, Mark, Goldberger and Peter, Computers in Cardiology 27, 2000"
    usual_annotator = "qrs"
    whole = 70
    record_names = r"a[01]\d|a20|b0[1-5]|c0\d|c10|x[0-3]\d"
    tables = (BODIES,)
    signals_optional = True

    def published_records(self) -> list[str]:
        """Without a01r and a01er, which are a01's breathing signals."""
        return [name for name in super().published_records() if not name.endswith("r")]

    def person(self, record: str) -> str:
        return super().person(self._first_night.get(record, record))

    def demographics(self, record: str) -> Demographics:
        age, sex, *_ = self._bodies.get(record, ("", ""))
        return from_comments(f"# {age} {sex}")

    def annotators(self, record: str) -> dict[str, bool]:
        """The minute labels of the test records are not in every copy."""
        return super().annotators(record) | {"apn": not record.startswith("x")}

    def withholds_labels(self, record: str) -> bool:
        return record.startswith("x") and not (self.folder / f"{record}.apn").is_file()

    @cached_property
    def _bodies(self) -> dict[str, tuple[str, ...]]:
        """Age, sex, height and weight."""
        rows = (line.split() for line in read_text(self.folder / BODIES).splitlines())
        return {r[0]: tuple(r[-4:]) for r in rows if r and re.fullmatch(r"[abcx]\d\d", r[0])}

    @cached_property
    def _first_night(self) -> dict[str, str]:
        """Records of equal bodies are one person's; so is one night's pair."""
        bodies = self._bodies
        same = {bodies[b]: bodies[a] for a, b in SAME_NIGHT if a in bodies and b in bodies}
        first: dict[tuple[str, ...], str] = {}
        return {name: first.setdefault(same.get(body, body), name) for name, body in bodies.items()}
