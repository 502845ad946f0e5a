from arena.contracts import Dataset
from arena.data.database import Database


class Supraventricular(Database):
    about = Dataset(
        "MIT-BIH Supraventricular Arrhythmia Database",
        "Greenwald, PhD thesis, Harvard-MIT Division of Health Sciences and Technology, 1990",
        "1.0.0",
    )
    whole = 78
    record_names = r"80\d|81[0-2]|8[24-8]\d|89[0-4]"
