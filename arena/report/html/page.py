"""The report's HTML."""

import base64
import hashlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from arena.board.groups import regrouped, subgroups
from arena.board.model import Details, EntryResult, Ranking, Results
from arena.formats.files.text import plain
from arena.report import remarks, wording
from arena.report.further_tables import label_tables
from arena.report.html import methods, sections
from arena.report.tables import (
    MOST_CONDITIONS_IN_FULL,
    Table,
    claims_tables,
    given_tables,
    group_tables,
    quoted_rows,
    rankings_by_task,
)
from arena.tasks import task_named

HALF_A_NAME = 14  # characters


def render(results: Results, details: Callable[[EntryResult], Details], stamp: str = "") -> str:
    by_task = rankings_by_task(results)
    standings = [list(map(sections.Standing, each)) for each in by_task]
    every = [standing for each in standings for standing in each]
    # Of a long series of conditions, such as levels of noise, the first is shown in detail.
    in_full = [
        standing
        for each in standings
        for standing in (each if len(each) <= MOST_CONDITIONS_IN_FULL else each[:1])
    ]
    template = environment().get_template("report.html")
    return template.render(
        stamp=stamp,
        results=results,
        cautions=remarks.cautions(results, results.conditions),
        headline=sections.headline(every[0].ranking) if len(every) == 1 else "",
        facts=facts(results),
        side_by_side=[sections.SideBySide(each) for each in by_task if len(each) > 1],
        standings=in_full,
        more_standings=[each for each in every if each not in in_full],
        groups=[table for each in in_full for table in _groups(each.ranking)],
        given=[table for each in in_full for table in given_tables(each.ranking)],
        labels=[table for each in in_full for table in label_tables(each.ranking)],
        claims=claims_tables(results),
        quoted=quoted_rows(results),
        notes=remarks.notes(results),
        failures=remarks.failures(results),
        close_ups=[sections.CloseUp(each, details) for each in in_full if each.ranking.scored],
        task_of=task_named,
        methods=methods.methods(results),
        references=methods.references(results),
        versions=sorted({pair for entry in results.entries for pair in entry.versions.items()}),
    )


def _groups(ranking: Ranking) -> Iterator[Table]:
    yield from group_tables(ranking)
    best = replace(ranking, entries=ranking.scored[: sections.MOST_ENTRIES_DRAWN])
    for trait in ("sex", "age", "lead"):
        if len(subgroups(ranking, trait)) > 1:
            yield from group_tables(regrouped(best, trait, [best.metric]), trait)


def facts(results: Results) -> list[str]:
    patients = {who for ranking in results.rankings() for who in ranking.patients.values()}
    facts = [
        wording.counted(len({entry.name for entry in results.entries}), "entry"),
        wording.counted(len(patients), "test patient"),
    ]
    if len(results.conditions) > 1:
        facts.append(wording.counted(len(results.conditions), "condition"))
    facts += [each.title for each in results.data]
    facts += ["part of the data"] if any(each.part for each in results.data) else []
    return [*facts, f"board {results.protocol}"]


def environment(*folders: Path, script: Path | None = None) -> Environment:
    """With further folders of templates, and the script of those that extend `scripted.html`."""
    made = Environment(
        loader=FileSystemLoader([*folders, Path(__file__).parent]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_printable,
    )
    made.globals |= {"marks_of": wording.marks_of, "brief_name": _brief_name}
    if script:  # the page's policy lets it run by its digest
        text = script.read_text("utf-8")
        digest = base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()
        made.globals |= {"script": Markup(text), "digest": digest}
    return made


def _brief_name(entry: EntryResult) -> str:
    """Without its middle: the rows of a grid differ at the end, where the marks are too."""
    name = wording.marked_name(entry)
    return name if len(name) <= 2 * HALF_A_NAME else f"{name[:HALF_A_NAME]}…{name[-HALF_A_NAME:]}"


def _printable(value: Any) -> Any:
    is_text = isinstance(value, str) and not isinstance(value, Markup)
    return plain(value) if is_text else value
