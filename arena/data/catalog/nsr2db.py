from arena.contracts import Dataset
from arena.data.database import Database


class NormalIntervals(Database):
    about = Dataset(
        "Normal Sinus Rhythm RR Interval Database",
        "Stein and Goldsmith, PhysioNet",
        "1.0.0",
        annotator="ecg",
    )
    whole = 54
    record_names = r"nsr0[0-5]\d"
    signals_optional = True
