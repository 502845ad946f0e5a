"""Every entry's share of errors in every patient, one map for each test database."""

import shlex
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from arena.board.groups import databases
from arena.board.model import EntryResult, Ranking
from arena.report.breakdown import ByPatient, by_patient
from arena.report.html.drawing import RUST, tint
from arena.report.wording import counted, short_names
from arena.tasks.scoring.metric import UNDEFINED

MOST_PATIENTS_OPEN, MOST_PATIENTS_DRAWN = 25, 200  # of each database
MOST_RECORDS_NAMED = 4


@dataclass(frozen=True)
class Cell:
    text: str
    colour: str
    dark: bool
    tip: str


Line = tuple[str, list[Cell]]  # a heading, and a cell for each entry


@dataclass(frozen=True)
class HeatMap:
    """The hardest patients are in `lines`, the next in `folded`, and the rest only counted."""

    title: str
    lines: list[Line]
    folded: list[Line]
    not_drawn: int
    command: str  # that opens the first cell in the viewer


def heat_maps(ranking: Ranking, entries: Sequence[EntryResult], board: str) -> list[HeatMap]:
    """All on one scale of colour, which ends at the worst share."""
    parts = databases(ranking) or {"": ranking.patients}
    errors = {
        name: [by_patient(ranking, entry, own) for entry in entries] for name, own in parts.items()
    }
    rates = (np.nan_to_num(one.error_rates) for each in errors.values() for one in each)
    worst = max(each.max(initial=0) for each in rates) or 1.0
    under = ["--condition", ranking.condition.name] if ranking.condition.name else []

    def command(column: int, record: str) -> str:
        words = entries[column].name, record, "--suite", board, *under
        return f"arena view {shlex.join(words)} --to view.html"

    return [_heat_map(name, parts[name], errors[name], worst, command) for name in parts]


def _heat_map(
    database: str,
    patients: Mapping[str, str],
    each: list[ByPatient],
    worst: float,
    command: Callable[[int, str], str],
) -> HeatMap:
    headings = records_by_patient(patients)
    first_record = {patient: record for record, patient in reversed(list(patients.items()))}
    rates = np.array([one.error_rates for one in each])
    hardest = np.argsort(-np.nan_to_num(rates).mean(axis=0), kind="stable")

    def cell(column: int, at: int) -> Cell:
        strength = float(np.sqrt(np.nan_to_num(rates[column, at]) / worst))
        tip = f"{each[column].errors[at]:,.0f} of {each[column].cases[at]:,.0f}"
        tip += f": {command(column, first_record[each[0].patients[at]])}"
        return Cell(_percent(rates[column, at]), tint(RUST, strength), strength > 0.7, tip)

    lines = [
        (headings[each[0].patients[at]], [cell(column, at) for column in range(len(each))])
        for at in hardest[:MOST_PATIENTS_DRAWN]
    ]
    return HeatMap(
        f"{database}, {counted(len(hardest), 'patient')}" if database else "",
        lines[:MOST_PATIENTS_OPEN],
        lines[MOST_PATIENTS_OPEN:],
        len(hardest) - len(lines),
        command(0, first_record[each[0].patients[hardest[0]]]),
    )


def records_by_patient(patients: Mapping[str, str]) -> dict[str, str]:
    """Each patient as their tested records, which a reader can open: `202`, and not `201`."""
    short = short_names({record: record for record in patients})
    records: dict[str, list[str]] = {}
    for record, patient in patients.items():
        records.setdefault(patient, []).append(short[record])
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
