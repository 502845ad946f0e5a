from arena.contracts import Dataset
from arena.data.database import Database


class AtrialFibrillation(Database):
    about = Dataset(
        "MIT-BIH Atrial Fibrillation Database",
        "Moody and Mark, Computers in Cardiology 10, 1983",
        "1.0.0",
        annotator="qrs",
    )
    whole = 25
    record_names = r"0\d{4}"
    signals_optional = True

    def annotators(self, record: str) -> dict[str, bool]:
        return super().annotators(record) | {"atr": True}
