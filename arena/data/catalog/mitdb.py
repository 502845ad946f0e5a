from arena.data.database import Database

# de Chazal's halves. The four paced records are in neither.
# fmt: off
HALVES: dict[str, tuple[str, ...]] = {
    "ds1": ("101", "106", "108", "109", "112", "114", "115", "116", "118", "119", "122",
            "124", "201", "203", "205", "207", "208", "209", "215", "220", "223", "230"),
    "ds2": ("100", "103", "105", "111", "113", "117", "121", "123", "200", "202", "210",
            "212", "213", "214", "219", "221", "222", "228", "231", "232", "233", "234"),
}
# fmt: on
PACED = ("102", "104", "107", "217")
IN_BOTH_HALVES = "201"  # this record of DS1 and 202 of DS2 are one person's
DS1_APART = "ds1-without-201"
HALVES[DS1_APART] = tuple(name for name in HALVES["ds1"] if name != IN_BOTH_HALVES)


class MitBih(Database):
    title = "MIT-BIH Arrhythmia Database"
    citation = "Moody and Mark, IEEE Engineering in Medicine and Biology 20(3), 2001"
    whole = 48
    record_names = "|".join([*HALVES["ds1"], *HALVES["ds2"], *PACED])

    def person(self, record: str) -> str:
        return super().person(IN_BOTH_HALVES if record == "202" else record)
