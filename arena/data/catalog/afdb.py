from arena.data.database import Database


class AtrialFibrillation(Database):
    title = "MIT-BIH Atrial Fibrillation Database"
    citation = "Moody and Mark, Computers in Cardiology 10, 1983"
    usual_annotator = "qrs"
    whole = 25
    record_names = r"0\d{4}"
    signals_optional = True

    def annotators(self, record: str) -> dict[str, bool]:
        return super().annotators(record) | {"atr": True}
