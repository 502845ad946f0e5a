from typing import ClassVar

from arena.data.database import Database

RECORDS = tuple(map(str, (*range(800, 813), *range(820, 830), *range(840, 895))))


class Supraventricular(Database):
    title = "MIT-BIH Supraventricular Arrhythmia Database"
    citation = "Greenwald, PhD thesis, Harvard-MIT Division of Health Sciences and Technology, 1990"
    whole = 78
    record_names = "|".join(["development", "sealed", *RECORDS])
    # The sealed half guided no built-in classifier.
    fixed_sets: ClassVar = {"development": RECORDS[::2], "sealed": RECORDS[1::2]}
