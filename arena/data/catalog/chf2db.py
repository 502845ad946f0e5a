from arena.data.database import Database


class HeartFailureIntervals(Database):
    title = "Congestive Heart Failure RR Interval Database"
    citation = "Goldsmith, PhysioNet"
    usual_annotator = "ecg"
    whole = 29
    record_names = r"chf2[0-2]\d"
    signals_optional = True
