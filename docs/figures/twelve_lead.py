"""The official boards of PTB-XL."""

from arena.report.tables import place
from docs.figures.cells import named, score, table, value, values
from docs.figures.runs import Runs, official

METRIC = "macro_auroc"


def ptbxl_all(runs: Runs) -> str:
    return _board("ptbxl-all")


def ptbxl_super(runs: Runs) -> str:
    return _board("ptbxl-super")


def _board(name: str) -> str:
    board = official(name)
    rows = [
        [place(entry), named(entry), score(entry, METRIC), *values(entry, "macro_ap", "macro_f1")]
        for entry in board.entries
    ]
    rows += [["", f"{e.name}, published", value(e, METRIC), "", ""] for e in board.published]
    return table(["Rank", f"`{name}`", "`macro_auroc`", "`macro_ap`", "`macro_f1`"], rows, 2)
