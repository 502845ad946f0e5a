from arena.data.database import Database

NOISE_ALONE = ("bw", "em", "ma")


class NoiseStressTest(Database):
    title = "MIT-BIH Noise Stress Test Database"
    citation = "Moody, Muldrow and Mark, Computers in Cardiology 11, 1984"
    record_names = r"bw|em|ma|11[89]e(_6|00|06|12|18|24)"
    also_of = ("mitdb/118", "mitdb/119")

    def person(self, record: str) -> str:
        return f"mitdb/{record[:3]}" if record[:4] in ("118e", "119e") else super().person(record)

    def annotators(self, record: str) -> dict[str, bool]:
        return dict.fromkeys(super().annotators(record), record not in NOISE_ALONE)
