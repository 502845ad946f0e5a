"""The sentences that go with the tables."""

from collections import Counter
from collections.abc import Iterable, Sequence

from arena.board.model import ConditionUsed, EntryResult, Ranking, Results
from arena.errors import listed
from arena.report.wording import INDICES, MARKS, counted, is_percent, marks_of, short_names

SIMULATED = "SIMULATED data: these figures say nothing about real patients."
SHARED = "SHARED PATIENTS{}: training and test have people in common."
MOST_ENTRY_NOTES, MOST_ALIASES = 8, 2
NOT_PRECISION = (
    "+P follows EC57, where an F or Q beat called V, or a Q beat called S, is not false. "
    "So it can be above scikit-learn's precision."
)
BURDEN = (
    "A burden error is how far a patient's share of that class is off, on average, "
    "in percentage points."
)
INTERVALS = "95% intervals are in brackets."
TRIES = "tries: versions of an entry, or of its grid, scored here. The best of many flatters."
QUOTED = "[Q] quoted from the literature, not rerun."


def cautions(results: Results, conditions: Sequence[ConditionUsed]) -> list[str]:
    shared = [str(condition.name) for condition in conditions if condition.shared_patients]
    where = f" in {listed(shared)}" if len(shared) < len(conditions) else ""
    return [SIMULATED] * results.simulated + [SHARED.format(where)] * bool(shared)


def legend(
    entries: Sequence[EntryResult],
    metrics: Sequence[str],
    quoted: bool = False,
    side_by_side: bool = False,
) -> list[str]:
    lines = units(metrics) + ["* leads its condition."] * side_by_side
    if "macro_f1_judged" in metrics:
        lines.append("macro_f1 judged leaves out the classes with too few patients.")
    if {"s_ppv", "v_ppv"} & set(metrics) and any("v_fpr" in entry.metrics for entry in entries):
        lines.append(NOT_PRECISION)
    if any(name.endswith("_burden_error") for name in metrics):
        lines.append(BURDEN)
    if any(entry.rank_range and len(set(entry.rank_range)) > 1 for entry in entries):
        lines.append("(2–5) are the ranks that an entry could hold on other such patients.")
    if not side_by_side and any(entry.tries > 1 for entry in entries):
        lines.append(TRIES)
    if seeds := sorted({len(entry.seeds) for entry in entries if len(entry.seeds) > 1}):
        lines.append(f"Repeated entries show the mean of {' or '.join(map(str, seeds))} seeds.")
    return lines + marks(entries) + [QUOTED] * quoted


def units(metrics: Iterable[str]) -> list[str]:
    metrics = list(metrics)
    lines = ["Timing errors are in ms."] * any(name.endswith("_ms") for name in metrics)
    fractions = [name.replace("_judged", " judged") for name in metrics if name in INDICES]
    if not any(map(is_percent, metrics)):
        return lines
    if not fractions:
        return ["Rates are in percent.", *lines]
    scale = f"On a scale up to 1: {listed(dict.fromkeys(fractions))}."
    return [scale, "Se, +P and the other rates are in percent.", *lines]


def marks(entries: Iterable[EntryResult]) -> list[str]:
    used = {mark for entry in entries for mark in marks_of(entry)}
    shown = (
        (key, mark.replace("_", " "), why) for mark, (key, why) in MARKS.items() if mark in used
    )
    return [f"[{key}] {mark}: {why}." for key, mark, why in shown]


def aliases(ranking: Ranking) -> list[str]:
    """Where a few patients go by another name than their record's, as record 202 does."""
    records: dict[str, list[str]] = {}
    for record, patient in ranking.patients.items():
        records.setdefault(patient, []).append(record)
    short = short_names(ranking.patients)
    lines = [
        f"Patient {short[patient]} is record{'s' * (len(own) > 1)} "
        f"{' and '.join(short[record] for record in own)}."
        for patient, own in records.items()
        if own != [patient]
    ]
    return lines if len(lines) <= MOST_ALIASES else []


def data_used(results: Results) -> str:
    return ", ".join(f"{each.name} ({counted(each.records, 'record')})" for each in results.data)


def leads_used(results: Results) -> str:
    """Such as `MLII (46), V5 (2)`, by records; empty where there are no signals."""
    leads = {id: lead for each in results.conditions for id, lead in each.leads.items()}
    counts = Counter(leads.values()).most_common()
    return listed(f"{lead} ({count:,})" if counts[1:] else lead for lead, count in counts)


def failures(results: Results) -> list[str]:
    """One line for each entry and reason, however many conditions it failed under."""
    conditions: dict[tuple[str, str], list[str | None]] = {}
    for entry in results.entries:
        if entry.status != "ok":
            under = conditions.setdefault((entry.name, entry.error or "no reason given"), [])
            under.append(entry.condition)
    return [f"{name} failed{_under(under)}: {error}" for (name, error), under in conditions.items()]


def notes(results: Results) -> list[str]:
    missing = [
        f"{each.name} was not run: {listed(each.needs)} is not installed."
        for each in results.not_installed
    ]
    noted: dict[tuple[str, str], list[str | None]] = {}
    for entry in results.entries:
        for note in (*entry.notes, *_searched(entry)):
            noted.setdefault((entry.name, note), []).append(entry.condition)
    warned = [f"{name}{_under(under)}: {note}" for (name, note), under in noted.items()]
    if more := len(warned[MOST_ENTRY_NOTES:]):
        warned[MOST_ENTRY_NOTES:] = [f"{counted(more, 'more note')} on entries: see results.json."]
    return results.notes + missing + warned


def _searched(entry: EntryResult) -> list[str]:
    choices = (", ".join(f"{k} {v}" for k, v in each.chosen.items()) for each in entry.searches)
    distinct = "; or ".join(dict.fromkeys(choices))
    return [f"search chose {distinct}."] * bool(distinct)


def _under(conditions: Iterable[str | None]) -> str:
    names = listed(filter(None, conditions))
    return f" under {names}" if names else ""
