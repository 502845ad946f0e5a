from arena.data.database import Database


class NormalIntervals(Database):
    title = "Normal Sinus Rhythm RR Interval Database"
    citation = "Stein and Goldsmith, PhysioNet"
    usual_annotator = "ecg"
    whole = 54
    record_names = r"nsr0[0-5]\d"
    signals_optional = True
