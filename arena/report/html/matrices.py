"""Tables of shaded cells: every entry's errors in every patient, and entries head to head."""

import shlex
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from arena.board.groups import databases
from arena.board.model import EntryResult, Ranking
from arena.board.pairs import BETTER, NOT_TOLD_APART, WORSE
from arena.board.resampling import Patients
from arena.board.standings import verdicts
from arena.report.breakdown import ByPatient, by_patient
from arena.report.html.drawing import RUST, TEAL, tint
from arena.report.tables import place
from arena.report.wording import counted, grouped, short_names
from arena.tasks.scoring.metric import UNDEFINED

MOST_PATIENTS_OPEN, MOST_PATIENTS_DRAWN = 25, 200  # of each database
MOST_RECORDS_NAMED = 4
SIGNS = {
    BETTER: ("▲", TEAL, "beats"),
    WORSE: ("▼", tint(RUST, 0.3), "is beaten by"),
    NOT_TOLD_APART: ("·", "#eef1f4", "cannot be told from"),
}
UNTESTED = "?", "#fff", "is not tested, for want of more seeds, against"

Command = Callable[[int, str], str]  # from a column and a record


@dataclass(frozen=True)
class Cell:
    text: str
    colour: str
    dark: bool = False
    tip: str = ""


class HeatMap:
    """The hardest patients are in `lines`, the next in `folded`, and the rest only counted.

    A line has a heading, and a cell for each entry. `command` opens the first cell in the viewer.
    """

    def __init__(
        self, database: str, patients: Patients, each: list[ByPatient], worst: float, view: Command
    ) -> None:
        names, headings = each[0].patients, records_by_patient(patients)
        first_record = {patient: record for record, patient in reversed(list(patients.items()))}
        rates = np.array([one.error_rates for one in each])
        hardest = np.argsort(-np.nan_to_num(rates).mean(axis=0), kind="stable")

        def cell(column: int, at: int) -> Cell:
            strength = float(np.sqrt(np.nan_to_num(rates[column, at]) / worst))
            tip = f"{each[column].errors[at]:,.0f} of {each[column].cases[at]:,.0f}"
            tip += f": {view(column, first_record[names[at]])}"
            return Cell(_percent(rates[column, at]), tint(RUST, strength), strength > 0.7, tip)

        lines = [
            (headings[names[at]], [cell(column, at) for column in range(len(each))])
            for at in hardest[:MOST_PATIENTS_DRAWN]
        ]
        self.title = f"{database}, {counted(len(hardest), 'patient')}" if database else ""
        self.lines, self.folded = lines[:MOST_PATIENTS_OPEN], lines[MOST_PATIENTS_OPEN:]
        self.not_drawn = len(hardest) - len(lines)
        self.command = view(0, first_record[names[hardest[0]]])


def heat_maps(ranking: Ranking, entries: Sequence[EntryResult]) -> list[HeatMap]:
    """One for each test database, all on one scale of colour, which ends at the worst share."""
    parts = databases(ranking) or {"": ranking.patients}
    errors = {
        name: [by_patient(ranking, entry, own) for entry in entries] for name, own in parts.items()
    }
    rates = (np.nan_to_num(one.error_rates) for each in errors.values() for one in each)
    worst = max(each.max(initial=0) for each in rates) or 1.0
    board = ranking.results.name or ranking.results.suite
    under = ["--condition", ranking.condition.name] if ranking.condition.name else []

    def command(column: int, record: str) -> str:
        words = entries[column].name, record, "--suite", board, *under
        return f"arena view {shlex.join(words)} --to view.html"

    return [HeatMap(name, parts[name], errors[name], worst, command) for name in parts]


def records_by_patient(patients: Patients) -> dict[str, str]:
    """Each patient as their tested records, which a reader can open: `202`, and not `201`."""
    short = short_names({record: record for record in patients})
    records = grouped((patient, short[record]) for record, patient in patients.items())
    return {
        patient: ", ".join(own[:MOST_RECORDS_NAMED])
        + (f" and {len(own) - MOST_RECORDS_NAMED} more" if len(own) > MOST_RECORDS_NAMED else "")
        for patient, own in records.items()
    }


def _percent(rate: float) -> str:
    if np.isnan(rate):
        return UNDEFINED
    if 0 < rate < 0.0005:
        return "<.1"
    return f"{100 * rate:.{1 if 0 < rate < 0.0995 else 0}f}"


def head_to_head(ranking: Ranking, most: int) -> list[tuple[EntryResult, str, list[Cell]]]:
    """A line for each of the best entries, with its ranks. None where no pair was tested."""
    ranked = ranking.ranked[:most]
    if all(entry.tied_with_leader is None for entry in ranked):
        return []
    told = verdicts(ranking)

    def cell(row: int, column: int) -> Cell:
        sign, colour, verb = SIGNS[int(told[row, column])]
        if ranked[row].one_fit or ranked[column].one_fit:
            sign, colour, verb = UNTESTED
        tip = f"{ranked[row].name} {verb} {ranked[column].name}"
        return Cell("", "#fff") if row == column else Cell(sign, colour, colour == TEAL, tip)

    return [
        (entry, place(entry), [cell(row, column) for column in range(len(ranked))])
        for row, entry in enumerate(ranked)
    ]
