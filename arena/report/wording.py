"""How names and figures are written, the same in every view."""

from collections.abc import Iterable, Mapping
from typing import TypeVar

from arena.board.model import EntryResult, Ranking
from arena.errors import listed
from arena.tasks import task_named

MOST_NAMED = 48
MARKS = {
    "transductive": ("T", "a part of it adapts to the unlabelled test data as a whole"),
    "adapted": ("A", "its paper classified something else"),
    "guided": ("G", "its design was guided by this test data"),
    "external": ("E", "trained outside the arena, on the data that it states"),
    "own_beats": ("B", "it finds the beats itself, so missed and extra ones count"),
    "replaces": ("R", "not the method that this board's own suite gives this name"),
    "official": ("O", "from the arena's official board, and not run here"),
    "added": ("V", "from another's bundle: its figures were verified here, but it was not run"),
}

Key = TypeVar("Key")
Value = TypeVar("Value")


def counted(number: int, noun: str) -> str:
    plural = noun[:-1] + "ies" if noun.endswith("y") else noun + "s"
    return f"{number:,} {noun if number == 1 else plural}"


def clock(sample: int, fs: float) -> str:
    minutes, second = divmod(int(sample / fs), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{second:02}"


def joined(names: Iterable[str]) -> str:
    """`a, b and c`, however many they are."""
    *others, last = list(names) or [""]
    return f"{', '.join(others)} and {last}" if others else last


def in_full(names: Iterable[str]) -> str:
    """For a paper, which names all unless they are a sweep's."""
    names = list(names)
    return ", ".join(names) if len(names) <= MOST_NAMED else listed(names)


def grouped(pairs: Iterable[tuple[Key, Value]]) -> dict[Key, list[Value]]:
    """The values of each key, in order, so that what they share is said once."""
    groups: dict[Key, list[Value]] = {}
    for key, value in pairs:
        groups.setdefault(key, []).append(value)
    return groups


def board_name(ranking: Ranking) -> str:
    results = ranking.results
    apart = ranking.task != results.task
    return f"{results.suite} {task_named(ranking.task).entrants}" if apart else results.suite


def marks_of(entry: EntryResult) -> list[str]:
    return [mark for mark in MARKS if getattr(entry, mark)]


def marked_name(entry: EntryResult) -> str:
    letters = "".join(MARKS[mark][0] for mark in marks_of(entry))
    return f"{entry.name} [{letters}]" if letters else entry.name


def short_names(patients: Mapping[str, str]) -> dict[str, str]:
    """For patients and their records: `232` for `mitdb/232`, where all are of one database."""
    names = {name for pair in patients.items() for name in pair}
    alike = len({name.partition("/")[0] for name in names}) == 1
    return {name: name.split("/", 1)[-1] if alike else name for name in names}
