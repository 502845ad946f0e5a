from arena.data.database import Database

LEADS = ("i", "ii", "iii", "avr", "avl", "avf", "v1", "v2", "v3", "v4", "v5", "v6")


class Lobachevsky(Database):
    title = "Lobachevsky University Electrocardiography Database"
    citation = "Kalyakulina et al., IEEE Access 8, 2020; ODC-By 1.0"
    version = "1.0.1"
    usual_annotator = "ii"
    whole = 200
    record_names = r"data/([1-9]\d?|1\d\d|200)"

    def annotators(self, record: str) -> dict[str, bool]:
        """Each lead was marked by itself, in a file that has its name."""
        return dict.fromkeys(LEADS, False) | super().annotators(record)
