from arena.contracts import Dataset
from arena.data.database import Database


class Creighton(Database):
    about = Dataset(
        "Creighton University Ventricular Tachyarrhythmia Database",
        "Nolle, Badura, Catlett, Bowser and Sketch, Computers in Cardiology 13, 1986",
        "1.0.0",
    )
    whole = 35
    record_names = r"cu[0-3]\d"
