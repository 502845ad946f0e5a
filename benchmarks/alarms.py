"""House's false alarms and scores on the records that were kept aside while it was designed."""

import tempfile
from collections import Counter
from pathlib import Path

from arena.board.finding import boards_named
from arena.board.standings import rank_entries
from benchmarks._commands import arena
from benchmarks.figure import Figure

WITH_FIBRILLATION = ("202", "210", "219", "221", "222")  # of DS2
QTDB = (
    "sel14172 sel16273 sel16539 sel16795 sel302 sel310 sele0107 "
    "sele0114 sele0124 sele0136 sele0210 sele0406 sele0603 sele0609"
)
SVDB = "804 810 823 829 845 851 857 863 869 875 881 887 893"


def measure(data: Path) -> list[Figure]:
    with tempfile.TemporaryDirectory(prefix="arena-") as out:
        arena("run", "aami5-wide", "--only", "house", "--data", data, "--offline", "--out", out)
        (stored,) = boards_named(Path(out), None)
        board = rank_entries(stored.load())
    (house,) = board.entries

    def cells(database: str, names: list[str] | tuple[str, ...]) -> Counter[str]:
        return sum((Counter(house.records[f"{database}/{name}"]) for name in names), Counter())

    def f1_sv(counts: Counter[str]) -> float:
        return float(board.scorer_of(house).figures(counts)["f1_sv"])

    return [
        false_alarms("qtdb", cells("qtdb", QTDB.split()), 0.003),
        false_alarms("DS2 with fibrillation", cells("mitdb", WITH_FIBRILLATION), 0.03),
        Figure("DS2: f1_sv", house.groups["mitdb"].metrics["f1_sv"] or 0.0, at_least=0.87),
        Figure("svdb: f1_sv", f1_sv(cells("svdb", SVDB.split())), at_least=0.82),
    ]


def false_alarms(where: str, cells: Counter[str], most: float) -> Figure:
    normal = sum(cells[f"N{called}"] for called in "nsvfq")
    wrong = normal - cells["Nn"]
    detail = f"{wrong} of {normal}"
    return Figure(f"{where}: N called otherwise", wrong / normal, at_most=most, detail=detail)
