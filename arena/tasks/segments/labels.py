"""Applying a suite's rules: which stretches of which records have which class."""

from collections.abc import Sequence

from pydantic_core import PydanticCustomError

from arena.data.corpus import Corpus
from arena.data.database import Database
from arena.data.labels import LabelTable, own_labels, users_table
from arena.data.suite.model import Suite, check_class_names
from arena.data.survey import RecordInfo
from arena.errors import ArenaError, listed, unknown
from arena.formats.annotations import NO_MARKS, Annotations
from arena.formats.files.tables import record_spelling
from arena.tasks.segments import cutting
from arena.tasks.segments.cutting import Segmented, Span
from arena.tasks.segments.options import Rule, SegmentOptions


class LabelRules:
    """Made before any record is read, because a table of labels also says who is who."""

    def __init__(self, suite: Suite, options: SegmentOptions, corpus: Corpus) -> None:
        self._suite, self._options, self._corpus = suite, options, corpus
        databases = list(corpus.databases.values())
        self._table = self._label_table(databases)
        self.classes = options.classes or self._classes_of_table()
        self._check_classes()
        self._rules = {
            f"{database.label}/{record}": self._rules_for(database, record)
            for database in databases
            for record in database.records
        }

    def may_have_segments(self, id: str) -> bool:
        return bool(self._rules[id])

    def segments(self, records: dict[str, RecordInfo]) -> dict[str, Segmented]:
        """The segments of those records that have any, at most `per_patient` of each class."""
        timelines = self._timelines(records)
        found = {
            id: cutting.first_come(
                [
                    (name, self._spans(record, rule, timelines.get((id, rule.timeline), NO_MARKS)))
                    for name, rule in self._rules[id]
                ]
            )
            for id, record in records.items()
        }
        if most := self._options.per_patient:
            found = cutting.capped(found, {id: each.patient for id, each in records.items()}, most)
        return {id: each for id, each in found.items() if len(each.labels)}

    def _label_table(self, databases: Sequence[Database]) -> LabelTable:
        if self._options.table:
            path = self._suite.path(self._options.table, "segments", "table")
            if not path.is_file():
                raise self._suite.error(f"there is no table {path}.", "segments", "table")
            table = users_table(path, databases)
            self._corpus.name_patients(table.patients)
            return table
        for name, rules in self._options.classes.items():
            if any(rule.label for rule in rules):
                if (table := own_labels(databases)).labels:
                    return table
                message = "`label` needs a `table` of record, patient and label."
                raise self._suite.error(message, "segments", "classes", name)
        return LabelTable()

    def _classes_of_table(self) -> dict[str, list[Rule]]:
        for (_, record), lines in self._table.labels.items():
            if len(lines) > 1:
                path = self._suite.path(str(self._options.table), "segments", "table")
                raise ArenaError(
                    f"{path}:{max(lines.values())}: record {record} has the labels "
                    f"{listed(self._table.written[label] for label in lines)}. To say which "
                    "counts, list `classes` under `segments` in order of precedence."
                )
        return {name: [Rule(label=[name])] for _, name in sorted(self._table.written.items())}

    def _check_classes(self) -> None:
        option = "classes" if self._options.classes else "table"
        try:
            check_class_names(list(self.classes))
        except PydanticCustomError as error:
            raise self._suite.error(error.message(), "segments", option) from None
        for name, rules in self.classes.items():
            for database in (database for rule in rules for database in rule.data):
                if database not in self._corpus.databases:
                    message = unknown("database in `data`,", database, self._corpus.databases)
                    raise self._suite.error(message, "segments", "classes", name)

    def _rules_for(self, database: Database, record: str) -> list[tuple[str, Rule]]:
        """The rules that a record's database and labels allow, in order of precedence."""
        labels = self._table.labels.get((database.name, record))
        if self._options.table and labels is None:
            return []  # nothing says whose record it is
        if database.withholds_labels(record):
            return []
        return [
            (name, rule)
            for name, rules in self.classes.items()
            for rule in rules
            if database.name in (rule.data or [database.name])
            if not rule.label or any(record_spelling(each) in (labels or ()) for each in rule.label)
        ]

    def _timelines(
        self, records: dict[str, RecordInfo]
    ) -> dict[tuple[str, str | None], Annotations]:
        wanted: dict[str, list[str]] = {}
        for id in records:
            for annotator in {rule.timeline for _, rule in self._rules[id] if rule.timeline}:
                wanted.setdefault(annotator, []).append(id)
        return {
            (id, annotator): marks
            for annotator, ids in sorted(wanted.items())
            for id, marks in self._corpus.annotations(ids, annotator).items()
        }

    def _spans(self, record: RecordInfo, rule: Rule, timeline: Annotations) -> list[Span]:
        fs, marks, seconds = record.header.fs, record.annotations or NO_MARKS, self._options.seconds
        first, end = self._extent(record, rule)
        if rule.rhythm:
            spans = cutting.rhythm_spans(timeline, rule.rhythm, end)
        elif rule.minute:
            spans = cutting.minute_spans(timeline, rule.minute, fs)
        else:
            spans = [(first, end)]
        within = max(first, round(self._suite.start * fs)), end
        spans = list(cutting.cut(spans, round(seconds * fs) if seconds else None, within))
        return cutting.with_beats(spans, marks, rule.beats) if rule.beats else spans

    def _extent(self, record: RecordInfo, rule: Rule) -> Span:
        """The recorded stretch. Beat times alone may cover less than their header says."""
        header = record.header
        if header.length and (header.lead_names or rule.minute):
            return 0, header.length
        beats = (record.annotations or NO_MARKS).beats
        if not len(beats):
            raise ArenaError(
                f"{record.stored.files.first}: has neither beat times nor a signal's length."
            )
        return 0 if header.lead_names or rule.timeline else int(beats[0]), int(beats[-1]) + 1
