"""What a run finds, as stored in `results.json`. See docs/reference/results.md."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, Field, PrivateAttr

from arena.board.answers import packed_cases
from arena.board.resampling import Bootstrap, Cohort, Patients
from arena.contracts import ModelSummary
from arena.data.suite.claims import Claim, Published
from arena.data.suite.entries import REFERENCE
from arena.tasks import TASKS, task_named
from arena.tasks.scoring.episodes import Tallies
from arena.tasks.scoring.metric import Cases, Metric
from arena.tasks.scoring.probabilities import ClassCurves
from arena.tasks.scoring.scorer import Basis, Figures, RecordCounts, Scorer, add_up

FORMAT = 2


class MeasuredClaim(Claim):
    """A claim with our figure, which is None if its entry failed or has not run."""

    measured: float | None = None


class DatabaseUsed(BaseModel):
    name: str
    title: str
    citation: str
    records: int
    sha256: str
    part: tuple[int, int] | None = None  # if the copy lacks records: those it has, and all
    physionet: bool = False
    by_record: bool = False  # nothing says whose its records are, so each stands for a patient


class DominantPatient(BaseModel):
    """One patient who supplies most of a class in the test set."""

    patient: str
    class_name: str
    count: int
    total: int


class ConditionUsed(BaseModel):
    """What all entries ran under. A suite without conditions has one, whose name is None."""

    name: str | None
    split: str
    train_records: list[str]
    valid_records: list[str] = []
    test_records: list[str]
    patients: dict[str, str]  # by record
    shared_patients: bool = False
    detector: str | None = None
    noise: dict[str, Any] | None = None
    leads: dict[str, str] = {}  # by record
    labels: dict[str, list[str]] = {}  # of each test record, in the task multilabel
    sexes: dict[str, str] = {}  # by record, where the data states them
    ages: dict[str, float] = {}
    left_out: list[str] = []  # records of the training side that a test patient rules out
    options: dict[str, Any] = {}  # the suite's, as they apply here
    thin_classes: list[str] = []
    dominant_patients: list[DominantPatient] = []
    warnings: list[str] = []


class SeedResult(BaseModel):
    seed: int
    metrics: Figures
    records: RecordCounts


class Search(BaseModel):
    """The values that `search` chose in one fit."""

    seed: int
    fold: int
    chosen: dict[str, Any]


class Fit(BaseModel):
    """The records that one model of an entry with `learn_from` was trained and tested on."""

    train: list[str]
    test: list[str]


class Credit(BaseModel):
    """Whose work a part of an entry is. The part `method` is the entry as a whole."""

    part: str
    name: str
    citation: str


class Group(BaseModel):
    """An entry's figures on a part of the test patients."""

    patients: int
    metrics: Figures
    intervals: dict[str, tuple[float, float] | None]
    guided: bool = False  # of `unguided`: these patients may have guided this entry after all


class EntryResult(BaseModel):
    """One entry under one condition. With repeats, `metrics` is the mean over `seeds`."""

    name: str
    condition: str | None = None
    task: str
    status: Literal["ok", "failed"]
    error: str | None = None
    notes: list[str] = []  # warnings that its plugins raised
    rank: int | None = None  # among the entries of its condition and task
    rank_range: tuple[int, int] | None = None  # the ranks it could hold on other such patients
    tied_with_leader: bool | None = None  # None for the leader, and where nothing can be said
    metrics: Figures = {}
    intervals: dict[str, tuple[float, float] | None] = {}
    without_patient: Figures = {}  # the ranking metric without each dominant patient
    groups: dict[str, Group] = {}  # by test database, and `unguided`
    confusion: dict[str, int] = {}
    seconds: dict[str, float] = {}
    records: RecordCounts = {}
    seeded: bool = False  # its answers depend on its seed, or may
    seed: int = 0
    seeds: list[SeedResult] = []
    parameters: dict[str, Any] = {}
    searches: list[Search] = []
    fits: list[Fit] = []
    losses: dict[str, list[float]] = {}  # of a network's first fit, by epoch
    parameter_count: int | None = None
    external: bool = False  # the arena did not see all of its training
    trained_on: list[str] = []  # as it states
    simulated_training: bool = False  # it also learns from simulated patients
    leads: int | None = None  # of a record, that it reads
    own_beats: bool = False
    transductive: bool = False
    adapted: bool = False
    guided: bool = False
    guided_patients: list[str] | None = None  # of the test set; None unless it names records
    tries: int = 1  # the versions of it that have been scored on this board
    replaces: bool = False  # another suite file gives its name to another method on this board
    official: bool = False  # it comes from boards/, and was not run here
    added: bool = False  # it comes from another's bundle, and was verified here
    citations: list[str] = []
    credits: list[Credit] = []
    versions: dict[str, str] = {}
    fingerprint: str = ""  # changes whenever the method, its code or its answers do
    predictions: str | None = None  # relative to the folder of results.json

    _packed: bytes = PrivateAttr(b"")  # its bundle's predictions, if it has several labels a record

    @property
    def records_by_seed(self) -> list[RecordCounts]:
        return [each.records for each in self.seeds] or [self.records]

    @property
    def seed_numbers(self) -> list[int]:
        return [each.seed for each in self.seeds] or [self.seed]

    @property
    def detects_beats(self) -> bool:
        return self.own_beats or self.parameters.get("detector", REFERENCE) != REFERENCE

    @property
    def has_several_labels(self) -> bool:
        """A stranger's bundle may name any task."""
        return self.task in TASKS and not task_named(self.task).scorer_type.has_one_class_each

    @property
    def ran_here(self) -> bool:
        return not (self.official or self.added)

    @property
    def one_fit(self) -> bool:
        """Another seed could give another score, and none was tried."""
        return self.seeded and not self.seeds


class NotInstalled(BaseModel):
    name: str
    needs: list[str]


class Results(BaseModel):
    """A leaderboard: entries that ran on the same data, splits and classes."""

    format: int = FORMAT
    suite: str
    description: str = ""
    simulated: bool
    task: str
    protocol: str  # identifies the data, splits and classes
    rank_by: str
    classes: list[str] = []
    class_map: dict[str, list[str]] = {}
    lead: list[str | int] = []
    start: float = 0.0
    data: list[DatabaseUsed] = []
    conditions: list[ConditionUsed] = []
    notes: list[str] = []
    claims: list[Claim] = []
    measured_claims: list[MeasuredClaim] = []
    published: list[Published] = []
    not_installed: list[NotInstalled] = []
    official_board: str = ""  # `NAME@PROTOCOL` of the one whose rows join it
    entries: list[EntryResult] = []
    first_protocol: str = Field(default="", exclude=True)  # its id in a folder of format 1
    grouped_by: str = Field(default="group of patients", exclude=True)
    # Of a board on disk: what commands know it by, and where the paths of predictions start.
    name: str = Field(default="", exclude=True)
    folder: Path = Field(default=Path(), exclude=True)

    @property
    def scored(self) -> list[EntryResult]:
        return [entry for entry in self.entries if entry.status == "ok"]

    def condition_of(self, entry: EntryResult) -> ConditionUsed:
        return next(each for each in self.conditions if each.name == entry.condition)

    def scorer_of(self, entry: EntryResult) -> Scorer:
        thin = self.condition_of(entry).thin_classes
        return task_named(entry.task).scorer_type(tuple(self.classes), tuple(thin))

    def rankings(self) -> list["Ranking"]:
        """The entries in groups that may be ranked together: by task, then by condition."""
        tasks = dict.fromkeys([self.task, *(entry.task for entry in self.entries)])
        groups = (
            [e for e in self.entries if (e.task, e.condition) == (task, condition.name)]
            for task in tasks
            for condition in self.conditions
        )
        return [self.ranking_of(entries) for entries in groups if entries]

    def ranking_of(self, entries: list[EntryResult]) -> "Ranking":
        """Entries of another task than the suite's are ranked apart, by that task's metric."""
        task, scorer = task_named(entries[0].task), self.scorer_of(entries[0])
        asked = scorer.metrics.get(self.rank_by) if task.name == self.task else None
        metric = asked or scorer.metrics[task.default_metric]
        return Ranking(self, self.condition_of(entries[0]), task.name, scorer, metric, entries)


@dataclass(frozen=True)
class Ranking:
    """The entries of one task under one condition."""

    results: Results
    condition: ConditionUsed
    task: str
    scorer: Scorer
    metric: Metric
    entries: list[EntryResult]

    @property
    def scored(self) -> list[EntryResult]:
        return [entry for entry in self.entries if entry.status == "ok"]

    @property
    def ranked(self) -> list[EntryResult]:
        return [entry for entry in self.entries if entry.rank]

    @cached_property
    def patients(self) -> dict[str, str]:
        """The patient of each record that was scored."""
        records = sorted({record for entry in self.scored for record in entry.records})
        return {record: self.condition.patients.get(record, record) for record in records}

    @cached_property
    def cohort(self) -> Cohort:
        return Cohort(self.patients)

    @property
    def reference(self) -> RecordCounts:
        """Any entry's counts show what the test set holds."""
        return max((entry.records for entry in self.scored), key=len)

    @cached_property
    def basis(self) -> Basis:
        """What decides the order: the ranking metric, unless it is undefined or rewards silence."""
        return self.scorer.basis(self.metric, add_up(self.reference.values()))

    @property
    def derived(self) -> list[Metric]:
        """What is computed whenever it is shown. Reading the cases is left until they rank."""
        metrics, of_labels = self.scorer.metrics.values(), not self.scorer.has_one_class_each
        return [m for m in metrics if not m.of_cases or m == self.metric or of_labels]

    def bootstrap(self, entry: EntryResult, patients: Patients | None = None) -> Bootstrap:
        """A file's path has its run's fingerprint, so its content never changes."""
        file, labels = self.results.folder / (entry.predictions or ""), self.condition.labels
        cohort = Cohort(patients) if patients else self.cohort

        def cases() -> list[Cases]:
            if entry.predictions or not (labels and entry._packed):
                return _cases(self.scorer, file, tuple(entry.records)) if file.is_file() else []
            return packed_cases(entry._packed, self.scorer, labels, entry.records)

        known_as = file if entry.predictions else entry._packed or None
        # The few rankings that are kept are of whole test sets.
        whole = known_as if patients in (None, self.patients) else None
        return Bootstrap(cohort, self.scorer, entry.records_by_seed, cases, whole)


@lru_cache(maxsize=32)
def _cases(scorer: Scorer, predictions: Path, records: tuple[str, ...]) -> list[Cases]:
    return scorer.cases_in(predictions, records)


class Strip(BaseModel, ser_json_inf_nan="constants"):
    """A few seconds of signal around one of an entry's typical mistakes."""

    record: str
    sample: int
    reference: str
    predicted: str
    count: int  # of such mistakes in the whole test set
    fs: float
    first_sample: int
    millivolts: list[float]  # empty where the record has beat times alone
    beats: list[int] = []
    leads: dict[str, list[float]] = {}  # in place of `millivolts`, for a mistake in a whole record

    @property
    def time(self) -> str:
        minutes, seconds = divmod(round(self.sample / self.fs, 1), 60)
        return f"{minutes:.0f}:{seconds:04.1f}"


class Details(BaseModel, ser_json_inf_nan="constants"):
    """What the report shows of an entry beyond its figures."""

    runs: dict[str, Tallies] = {}  # gross, as in `arena score`; only of whole records
    mistakes: list[Strip] = []
    model: ModelSummary | None = None
    curves: list[ClassCurves] = []
