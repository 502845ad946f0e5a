from arena.contracts import Dataset
from arena.data.database import Database


class HeartFailureIntervals(Database):
    about = Dataset(
        "Congestive Heart Failure RR Interval Database",
        "Goldsmith, PhysioNet",
        "1.0.0",
        annotator="ecg",
    )
    whole = 29
    record_names = r"chf2[0-2]\d"
    signals_optional = True
