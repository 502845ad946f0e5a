"""The task `multilabel`: any number of diagnoses for a whole recording, as of a resting ECG."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from arena.contracts import Floats, Labels
from arena.data.corpus import Corpus
from arena.data.splits import Spans
from arena.data.suite.loading import task_options
from arena.data.suite.model import Suite
from arena.errors import ArenaError, listed
from arena.formats.lead_set import LeadSet, standard_name, usual_leads
from arena.tasks.classification import FEWEST_PATIENTS, Classification
from arena.tasks.multilabel.labels import LabelOptions, labels_by_record
from arena.tasks.multilabel.metrics import USUAL_THRESHOLD, LabelScorer
from arena.tasks.multilabel.reference import LabelReference
from arena.tasks.scoring.scorer import NO_BEAT

NOT_FOR_THIS_TASK = ("classes", "select", "start", "adapt")


class Multilabel(Classification):
    """All records are laid out as `leads` has it. A record's labels are one row of 0 and 1."""

    name = "multilabel"
    predicts = "labels"
    scorer_type = LabelScorer
    default_metric = "macro_auroc"
    unit = "labels"
    failure = "missed or gave falsely"

    scorer: LabelScorer

    @classmethod
    def in_words(cls, classes: Mapping[str, Sequence[str]], cited: str) -> str:
        names = f" ({', '.join(classes)})" if len(classes) <= 24 else ""
        return f"Each record was given a probability for each of {len(classes)} labels{names}."

    @classmethod
    def options_in_words(cls, options: Mapping[str, Any]) -> list[str]:
        if not options:
            return []
        threshold = (
            "the threshold that had the best F1 on the validation records"
            if options["validated"]
            else f"a probability of {USUAL_THRESHOLD:g}"
        )
        return [
            f"The leads on offer were {', '.join(options['leads'])}, at {options['fs']:g} Hz.",
            f"For F1, a label was given from {threshold}.",
        ]

    def __init__(self, suite: Suite, corpus: Corpus) -> None:
        super().__init__(suite, corpus)
        for option in NOT_FOR_THIS_TASK:
            if option in suite.model_fields_set:
                raise suite.error(f"`{option}` means nothing in the task multilabel.", option)
        options = task_options(suite, LabelOptions) if suite.task_options else LabelOptions()
        self.summaries = list[str](dict.fromkeys(options.summary))
        classes, self.named = labels_by_record(suite, options, corpus)
        offered = self.sides.records
        for database in corpus.databases.values():
            database.dataset = replace(database.dataset, annotator=None)
        self.records = corpus.records([id for id in offered if id in self.named])
        if not self.records:
            raise suite.error("no record of the split has labels.", "split")
        self.sides, self.leads = self.sides.among(self.records), self._lead_set()
        lengths = [each.header.length / each.header.fs for each in self.records.values()]
        self.seconds = float(np.round(np.median(lengths), 1))
        self.split(self._rarest_labels(), classes)
        rows = self.scorer.matrix([self.named[id] for id in self.records]).astype(np.float32)
        self.labels = dict(zip(self.records, rows[:, None], strict=True))
        self.scorer = replace(self.scorer, thin=self._thin_labels())
        self.options = options.model_dump(exclude_none=True)
        self.options |= self.further_protocol() | {"validated": bool(self.folds[0].valid)}
        corpus.notes |= dict.fromkeys(self._notes(len(offered) - len(self.records), lengths))

    def spans(self, id: str) -> Spans:
        header = self.records[id].header
        return np.zeros(1), np.array([header.length / header.fs])

    def identity(self) -> Any:
        return self.name

    def further_protocol(self) -> dict[str, Any]:
        return {"leads": list(self.leads.names), "fs": self.leads.fs}

    def method_options(self) -> dict[str, Any]:
        return {} if self.summaries == ["median"] else {self.name: {"summary": self.summaries}}

    def chosen_leads(self) -> dict[str, str]:
        return {}

    def test_labels(self) -> dict[str, list[str]]:
        return {id: self.named[id] for id in self.tested}

    def reference(self) -> LabelReference:
        return LabelReference(self.scorer, self.test_labels())

    def _lead_set(self) -> LeadSet:
        """At the lowest rate of any record, or the bandwidth would tell a method the database."""
        headers = {id: each.header for id, each in self.records.items()}
        if without := [id for id, each in headers.items() if not each.lead_names]:
            raise self.suite.error(f"the signal file of {listed(without)} is missing.", "data")
        kinds = {each.lead_names: id for id, each in reversed(headers.items())}
        names = tuple(dict.fromkeys(map(standard_name, self.suite.leads or ())))
        names = names or usual_leads(each.lead_names for each in headers.values())
        first = next(iter(headers.values()))
        asked = [standard_name(first.lead_names[first.lead])] if self.suite.lead else []
        chosen = next(name for name in (*asked, "II", names[0]) if name in names)
        leads = LeadSet(names, chosen, min(each.fs for each in headers.values()))
        for lead_names, id in kinds.items():
            try:
                leads.columns_in(lead_names)
            except ArenaError as error:
                message = f"{id} {error} Under `leads`, list those that all records have."
                raise self.suite.error(message, "leads" if self.suite.leads else "data") from None
        return leads

    def _rarest_labels(self) -> dict[str, Labels]:
        """Folds of patients spread each record's rarest label evenly."""
        counts = Counter(name for id in self.records for name in self.named[id])
        return {
            id: np.array([min(self.named[id], key=counts.__getitem__, default=NO_BEAT)])
            for id in self.records
        }

    def _thin_labels(self) -> tuple[str, ...]:
        tested = {(name, self.patients[id]) for id in self.tested for name in self.named[id]}
        patients = Counter(name for name, _ in tested)
        return tuple(name for name in self.scorer.classes if 0 < patients[name] < FEWEST_PATIENTS)

    def _notes(self, left_out: int, lengths: list[float]) -> Iterator[str]:
        classes, tested = np.array(self.scorer.classes), self._matrix(self.tested)
        absent, everywhere = ~tested.any(axis=0), tested.all(axis=0)
        if (absent | everywhere).all():
            message = "nothing can be scored: no label is in some test records and not in others."
            raise self.suite.error(message, "split")
        for which, who in ((absent, "no test record has"), (everywhere, "every test record has")):
            if which.any():
                yield f"Left out of every mean, as {who} them: {', '.join(classes[which])}."
        unseen = np.any([~self._matrix(fold.train).any(axis=0) for fold in self.folds], axis=0)
        if (unseen := unseen & ~absent).any():
            yield f"Tested, though no training record has them: {', '.join(classes[unseen])}."
        if left_out:
            yield f"Records that have no label of this task, and are left out: {left_out:,}."
        if not self.folds[0].valid:
            yield f"The split has no `valid` side, so F1 has the threshold {USUAL_THRESHOLD:g}."
        if any(each.header.fs != self.leads.fs for each in self.records.values()):
            yield f"Sampling rates differ, so all records are brought to {self.leads.fs:g} Hz."
        if max(lengths) - min(lengths) > 0.1:
            yield (
                f"Records last {min(lengths):,.1f} to {max(lengths):,.1f} s. Unless it is given "
                f"`seconds`, the feature set `signal` cuts or pads them to {self.seconds:g} s."
            )

    def _matrix(self, ids: Sequence[str] | Mapping[str, Any]) -> Floats:
        return np.concatenate([self.labels[id] for id in ids])
