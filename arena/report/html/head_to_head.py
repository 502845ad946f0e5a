"""Which entries these patients tell apart, pair by pair."""

from arena.board.model import EntryResult, Ranking
from arena.board.pairs import BETTER, NOT_TOLD_APART, WORSE
from arena.board.standings import verdicts
from arena.report.html.drawing import RUST, TEAL, tint
from arena.report.html.heat_map import Cell
from arena.report.tables import place

SIGNS = {
    BETTER: ("▲", TEAL, "beats"),
    WORSE: ("▼", tint(RUST, 0.3), "is beaten by"),
    NOT_TOLD_APART: ("·", "#eef1f4", "cannot be told from"),
}
UNTESTED = "?", "#fff", "is not tested, for want of more seeds, against"
ITSELF = Cell("", "#fff", False, "")


def head_to_head(ranking: Ranking, most: int) -> list[tuple[EntryResult, str, list[Cell]]]:
    """A line for each of the best entries, with its ranks. None where no pair was tested."""
    ranked = [entry for entry in ranking.entries if entry.rank][:most]
    if all(entry.tied_with_leader is None for entry in ranked):
        return []
    told = verdicts(ranking)

    def cell(row: int, column: int) -> Cell:
        sign, colour, verb = SIGNS[int(told[row, column])]
        if ranked[row].one_fit or ranked[column].one_fit:
            sign, colour, verb = UNTESTED
        tip = f"{ranked[row].name} {verb} {ranked[column].name}"
        return ITSELF if row == column else Cell(sign, colour, colour == TEAL, tip)

    return [
        (entry, place(entry), [cell(row, column) for column in range(len(ranked))])
        for row, entry in enumerate(ranked)
    ]
