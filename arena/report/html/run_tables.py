"""Couplets and runs of the entries that labelled whole records."""

from collections.abc import Iterator, Sequence

from arena.board.model import Details, EntryResult
from arena.report.scores import RHYTHMS
from arena.report.tables import Row, Table
from arena.report.wording import marked_name
from arena.tasks.scoring.metric import UNDEFINED


def run_tables(entries: Sequence[tuple[EntryResult, Details]]) -> Iterator[Table]:
    """One for each kind of run that the reference or an entry has."""
    for kind, title in RHYTHMS.items():
        found = [(entry, details.runs[kind]) for entry, details in entries if kind in details.runs]
        pairs = [
            [pair for rates in sizes.values() for pair in rates.values()] for _, sizes in found
        ]
        if not any(whole for each in pairs for _, whole in each):
            continue
        sizes = found[0][1]
        held = ", ".join(f"{size} {rates['se'][1]:,.0f}" for size, rates in sizes.items())
        yield Table(
            title=title.capitalize(),
            header=["entry", *(f"{size} {rate}" for size in sizes for rate in ("Se", "+P"))],
            rows=[
                Row([marked_name(entry), *(_rate(*pair) for pair in each)])
                for (entry, _), each in zip(found, pairs, strict=True)
            ],
            legend=[f"In percent. Runs in the reference: {held}."],
        )


def _rate(found: float, whole: float) -> str:
    return f"{100 * found / whole:.1f}" if whole else UNDEFINED
