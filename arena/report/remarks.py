"""The sentences that go with the tables."""

from collections import Counter
from collections.abc import Iterable, Sequence

from arena.board.model import ConditionUsed, EntryResult, Ranking, Results
from arena.errors import listed
from arena.report.wording import MARKS, counted, grouped, marks_of, short_names
from arena.tasks.scoring.metric import INDEX, MILLISECONDS, PERCENT, Metric

SIMULATED = "SIMULATED data: these figures say nothing about real patients."
SHARED = "SHARED PATIENTS{}: training and test have people in common."
MOST_ENTRY_NOTES, MOST_ALIASES = 8, 2
INTERVALS = "95% intervals are in brackets."
GROUP_SIZES = "A group's number of people is in its heading."
UNGUIDED = "unguided: people who guided the design of no entry, but for those with [G] there."
TRIES = "tries: versions of an entry, or of its grid, scored here. The best of many flatters."
QUOTED = "[Q] quoted from the literature, not rerun."


def cautions(results: Results, conditions: Sequence[ConditionUsed]) -> list[str]:
    shared = [str(condition.name) for condition in conditions if condition.shared_patients]
    where = f" in {listed(shared)}" if len(shared) < len(conditions) else ""
    return ([SIMULATED] if results.simulated else []) + ([SHARED.format(where)] if shared else [])


def cautions_of(ranking: Ranking) -> list[str]:
    return cautions(ranking.results, [ranking.condition])


def legend(entries: Sequence[EntryResult], metrics: Sequence[Metric]) -> list[str]:
    lines = of_metrics(metrics)
    if any(entry.rank_range and len(set(entry.rank_range)) > 1 for entry in entries):
        lines.append("(2–5) are the ranks that an entry could hold on other such patients.")
    if seeds := sorted({len(entry.seeds) for entry in entries if entry.seeds}):
        lines.append(
            f"An entry that depends on its seed shows the mean of {' or '.join(map(str, seeds))} "
            "seeds, and its interval covers them too."
        )
    return lines + marks(entries)


def of_metrics(metrics: Sequence[Metric]) -> list[str]:
    """Their units, and what else must be known to read them."""
    symbols, lines = {metric.unit.symbol for metric in metrics}, []
    fractions = [metric.heading for metric in metrics if metric.unit == INDEX]
    if PERCENT.symbol in symbols and fractions:
        lines.append(f"On a scale up to 1: {listed(dict.fromkeys(fractions))}.")
        lines.append("Se, +P and the other rates are in percent.")
    elif PERCENT.symbol in symbols:
        lines.append("Rates are in percent.")
    if MILLISECONDS.symbol in symbols:
        lines.append("Timing errors are in ms.")
    return lines + list(dict.fromkeys(metric.legend for metric in metrics if metric.legend))


def marks(entries: Iterable[EntryResult]) -> list[str]:
    used = {mark for entry in entries for mark in marks_of(entry)}
    shown = (
        (key, mark.replace("_", " "), why) for mark, (key, why) in MARKS.items() if mark in used
    )
    return [f"[{key}] {mark}: {why}." for key, mark, why in shown]


def aliases(ranking: Ranking) -> list[str]:
    """Where a few patients go by another name than their record's, as record 202 does."""
    records = grouped((patient, record) for record, patient in ranking.patients.items())
    short = short_names(ranking.patients)
    lines = [
        f"Patient {short[patient]} is record{'s' * (len(own) > 1)} "
        f"{' and '.join(short[record] for record in own)}."
        for patient, own in records.items()
        if own != [patient]
    ]
    return lines if len(lines) <= MOST_ALIASES else []


def leads_used(results: Results) -> str:
    """Such as `MLII (46), V5 (2)`, by records; empty where there are no signals."""
    leads = {id: lead for each in results.conditions for id, lead in each.leads.items()}
    counts = Counter(leads.values()).most_common()
    return listed(f"{lead} ({count:,})" if counts[1:] else lead for lead, count in counts)


def failures(results: Results) -> list[str]:
    """One line for each entry and reason, however many conditions it failed under."""
    failed = (entry for entry in results.entries if entry.status != "ok")
    conditions = grouped(((e.name, e.error or "no reason given"), e.condition) for e in failed)
    return [f"{name} failed{_under(under)}: {error}" for (name, error), under in conditions.items()]


def notes(results: Results, in_full: bool = False) -> list[str]:
    missing = [
        f"{each.name} was not run: {listed(each.needs)} is not installed."
        for each in results.not_installed
    ]
    entries = sorted(results.entries, key=lambda entry: not entry.ran_here)
    noted = grouped(((e.name, n), e.condition) for e in entries for n in (*e.notes, *_searched(e)))
    warned = [f"{name}{_under(under)}: {note}" for (name, note), under in noted.items()]
    if not in_full and (more := len(warned[MOST_ENTRY_NOTES:])):
        warned[MOST_ENTRY_NOTES:] = [f"{counted(more, 'more note')} on entries: see results.json."]
    return results.notes + missing + warned


def _searched(entry: EntryResult) -> list[str]:
    choices = (", ".join(f"{k} {v}" for k, v in each.chosen.items()) for each in entry.searches)
    distinct = "; or ".join(dict.fromkeys(choices))
    return [f"search chose {distinct}."] if distinct else []


def _under(conditions: Iterable[str | None]) -> str:
    names = listed(filter(None, conditions))
    return f" under {names}" if names else ""
