"""The `multilabel` block of a suite, and the labels that it gives each record."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any

from pydantic import Field, field_validator
from pydantic_core import PydanticCustomError

from arena.data.corpus import Corpus
from arena.data.database import Database
from arena.data.labels import LabelTable, own_labels
from arena.data.suite.model import Suite, check_class_names
from arena.data.suite.options import Listed, Name, Options, problem
from arena.errors import listed, unknown
from arena.formats.files.tables import record_spelling
from arena.tasks.multilabel.metrics import BETWEEN_LABELS
from arena.tasks.multilabel.table import table_of_labels
from arena.tasks.segments.options import Summary

MOST_LABELS = 500

Codes = Mapping[str, Sequence[str]]  # by label, the statements of which any will do


class LabelOptions(Options):
    """`labels` names one of a database's own tasks, or has the codes of each label."""

    labels: dict[Name, Annotated[Listed[Name], Field(min_length=1)]] | Name | None = None
    table: str | None = None
    summary: Listed[Summary] = Field(default=["median"], min_length=1)

    @field_validator("labels", mode="before")
    @classmethod
    def _each_its_own_code(cls, given: Any) -> Any:
        if isinstance(given, str) and "," in given:
            given = [name.strip() for name in given.split(",") if name.strip()]
        if isinstance(given, list | dict) and not given:
            raise problem("give one label or more.")
        return {str(name): [name] for name in given} if isinstance(given, list) else given


def labels_by_record(
    suite: Suite, options: LabelOptions, corpus: Corpus
) -> tuple[list[str], dict[str, list[str]]]:
    """The suite's labels, and those of each record that takes part."""
    databases = list(corpus.databases.values())
    table = _table(suite, options, corpus)
    own_tasks = (
        {} if options.table else {n: s for d in databases for n, s in d.label_sets().items()}
    )
    codes = _codes(suite, options, table, own_tasks, databases)
    _check_names(suite, list(codes), "labels" if options.labels else "table")
    spelled = {name: set(map(record_spelling, each)) for name, each in codes.items()}
    found: dict[str, list[str]] = {}
    for database in databases:
        stated = ((r, table.labels.get((database.name, r))) for r in database.records)
        own = {
            f"{database.label}/{record}": [n for n in codes if not spelled[n].isdisjoint(given)]
            for record, given in stated
            if given is not None
        }
        if not any(own.values()):  # its codes are others, and it would pass for all healthy
            message = f"no record of {database.name} has any of the labels {listed(codes)}."
            raise suite.error(message, "multilabel")
        found |= own
    if isinstance(options.labels, str):  # as the authors of such a task have it
        found = {id: own for id, own in found.items() if own}
    return list(codes), found


def _table(suite: Suite, options: LabelOptions, corpus: Corpus) -> LabelTable:
    databases = list(corpus.databases.values())
    if not options.table:
        if not (table := own_labels(databases)).labels:
            message = "this data has no labels of its own. Give their `table` under `multilabel`."
            raise suite.error(message, "multilabel")
        return table
    if not (path := suite.path(options.table, "multilabel", "table")).is_file():
        raise suite.error(f"there is no table {path}.", "multilabel", "table")
    table = table_of_labels(path, databases, not all(map(corpus.knows_people_of, databases)))
    corpus.name_patients(table.patients)
    return table


def _codes(
    suite: Suite,
    options: LabelOptions,
    table: LabelTable,
    own_tasks: Mapping[str, Codes],
    databases: Sequence[Database],
) -> Codes:
    keys = "multilabel", "labels"
    if options.labels is None:
        return {name: [name] for _, name in sorted(table.written.items())}
    if isinstance(options.labels, str):
        if options.labels not in own_tasks:
            message = unknown("set of labels", options.labels, own_tasks)
            raise suite.error(f"{message} One label is written [{options.labels}].", *keys)
        return own_tasks[options.labels]
    if options.table or all(each.label_sets() for each in databases):  # all codes are known
        known = [*table.written.values(), *own_tasks.get("all", ())]
        for code in (code for each in options.labels.values() for code in each):
            if record_spelling(code) not in map(record_spelling, known):
                raise suite.error(unknown("label", code, known), *keys)
    return options.labels


def _check_names(suite: Suite, names: list[str], option: str) -> None:
    try:
        if len(names) > MOST_LABELS:
            raise problem(f"there are {len(names):,} labels, and the limit is {MOST_LABELS}.")
        check_class_names([name.replace(">", " ") for name in names])  # no cell is keyed by them
        for name in names:
            if BETWEEN_LABELS in name or name.casefold() == "micro":
                raise problem(f"'{name}' cannot name a label.")
    except PydanticCustomError as error:
        advice = "Name the labels under `labels`, as in {NAME: [CODE]}."
        raise suite.error(f"{error.message()} {advice}", "multilabel", option) from None
