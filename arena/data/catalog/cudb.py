from arena.data.database import Database


class Creighton(Database):
    title = "Creighton University Ventricular Tachyarrhythmia Database"
    citation = "Nolle, Badura, Catlett, Bowser and Sketch, Computers in Cardiology 13, 1986"
    whole = 35
    record_names = r"cu[0-3]\d"
