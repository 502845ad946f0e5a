"""What plugins are given and what they must return. None needs to inherit from anything.

Any plugin class may also set `citation`, the reference to print beside its results, and
`requires`, the names of optional modules without which it is listed as not installed.
A constructor parameter called `detector`, `delineator` or `classifier` may be given the name of
such a plugin in a suite, and receives it built. One called `random_state` is given the run's seed.

A plugin must set `transductive = True` if it adapts to the unlabelled test data as a whole: if it
looks at the test rows together, or measures beats against a template or level of their whole
record. Filters, a detector's thresholds and filling in a missing value do not count.
`trained_on` lists the records or databases behind anything pretrained, and `guided` those whose
scores or errors shaped the design. An entry has these marks from all its parts, however nested.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.floating[Any]]
Indices = NDArray[np.int64]
Labels = NDArray[np.str_]

WAVE_POINTS = ("qrs_on", "q", "s", "qrs_off", "t_peak", "t_end", "p_on", "p_off")


@dataclass(frozen=True)
class ECG:
    """A recording in mV, with no labels and no name.

    `leads` has one column per lead, in the order of `lead_names`; `signal` is the chosen one,
    column `lead`. Where a database has beat times alone, both are empty.
    """

    leads: Floats
    fs: float
    lead_names: tuple[str, ...] = ()
    lead: int = 0

    def __post_init__(self) -> None:
        # Column-major, so that each lead is contiguous. One lead may come as a plain vector.
        leads = np.asarray(self.leads, dtype=float, order="F")
        object.__setattr__(self, "leads", leads[:, None] if leads.ndim == 1 else leads)

    @property
    def signal(self) -> Floats:
        return self.leads[:, self.lead]


@dataclass(frozen=True)
class Windows:
    """Stands for the array `(rows, leads, samples)`, and cuts only the rows that are asked for.

    Row `i` is `length` samples of `leads` from `starts[i]` on, held level beyond their ends.
    """

    leads: Floats
    starts: Indices
    length: int

    @property
    def shape(self) -> tuple[int, int, int]:
        return len(self.starts), self.leads.shape[1], self.length

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, rows: Any) -> Floats:
        places = self.starts[rows][..., None] + np.arange(self.length)
        return np.stack([lead.take(places, mode="clip") for lead in self.leads.T], axis=-2)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        return np.asarray(self[:], dtype)


@dataclass(frozen=True)
class Example:
    """A training record: the beats to learn from, their classes, and a patient's number."""

    ecg: ECG
    beats: Indices
    labels: Labels
    patient: int


@dataclass(frozen=True)
class WaveExample:
    """A training record for a delineator: its whole beat sequence, and an expert's marks.

    `points` is laid out as `delineate` returns it, with NaN where there is no mark.
    `same_source` says that it is of a database under test, and so marked by the same habits.
    """

    ecg: ECG
    beats: Indices
    points: Mapping[str, Floats]
    patient: int
    same_source: bool = True


@dataclass(frozen=True)
class Validation:
    """The rows of the split's `valid` side, laid out as `fit` gets the training rows."""

    X: Floats
    y: Labels
    groups: Indices
    signals: Any = None


class Detector(Protocol):
    def detect(self, signal: Floats, fs: float) -> Indices:
        """Ascending sample indices of the R peaks of one lead in mV, filter delay removed."""


class Delineator(Protocol):
    """Optional: `fit(examples)`, with a list of `WaveExample`, if its entry has `learn_from`."""

    def delineate(self, signal: Floats, fs: float, beats: Indices) -> Mapping[str, Floats]:
        """For any of `WAVE_POINTS`, its sample position in each beat, NaN where not found."""


class FeatureExtractor(Protocol):
    """Turns beats into numbers, and learns nothing.

    Optional attributes: `columns`, the names of the columns; `per_segment = True`, to be called
    on each segment and return one row; `needs_signal = False`, if beat times are enough;
    `needs_beats = False`, if a segment's row does without them.
    A row may itself have two or more dimensions, leads first and time last, to feed a network.
    A `torch.nn.Module` is a feature set too: a frozen encoder of such rows.
    """

    def extract(self, ecg: ECG, beats: Indices) -> Floats:
        """One finite row per beat. `beats` is the record's whole sequence, and may be empty."""


class Classifier(Protocol):
    """A scikit-learn estimator. Rows come ordered by record and time; labels are class names.

    `fit` and `predict` are also given `groups`, `records` and `feature_names` if their signatures
    name them. Optional: `predict_proba(X)` with `classes_`, `explain(X, row) -> Explanation` and
    `summary() -> ModelSummary`. In the task `multilabel`, `y` is 0 or 1 for one label at a time,
    or with `multilabel = True` a matrix of them all.

    For a training loop of its own, both may name `signals`, a float32 tensor `(rows, leads,
    samples)` that `X` then lacks. `fit` may also name `valid`, a `Validation` or None; `device`;
    and `report_epoch`, to call as `report_epoch(train_loss=0.3)`.

    A `torch.nn.Module` is a classifier too, and the arena trains it. `forward` takes `x`, float32
    `(rows, leads, samples)`, and `extras` if it names them, and returns a logit for each class.
    The constructor is given those of the counts `leads`, `samples`, `extras`, `classes` it names.
    """

    def fit(self, X: Floats, y: Labels) -> Any: ...

    def predict(self, X: Floats) -> Labels: ...


class Labeller(Protocol):
    """Does the whole job on a record. Optional: `fit(examples)`, with a list of `Example`.

    As a classifier's, `fit` may name `device`, `report_epoch` and `valid`: more examples, or None.
    """

    def label(self, ecg: ECG) -> tuple[Indices, Labels]:
        """Ascending sample indices of the beats, and the class or WFDB symbol of each."""


class EpisodeKind(StrEnum):
    """The first five make a signal unreadable. The arena finds pauses by itself."""

    MISSING = "missing samples"
    FLAT = "no signal"
    HUM = "mains hum"
    CLIPPED = "clipping"
    NOISE = "noise"
    VF = "ventricular flutter or fibrillation"
    AF = "atrial fibrillation"
    PAUSE = "pause"


UNREADABLE = tuple(EpisodeKind)[:5]
WITHOUT_BEATS = (*UNREADABLE, EpisodeKind.VF)


class Episode(NamedTuple):
    """From sample `start` up to, and without, `end`."""

    start: int
    end: int
    kind: EpisodeKind


SHORTEST_PAUSE_S = 3.0


class SignalQuality(Protocol):
    """Says where a recording is unreadable, and which detections are false. It learns nothing.

    It sees the signal unfiltered, with NaN for missing samples. Optional: `clean(ecg)`, the ECG to
    use in its place; `splice(ecg, beats, episodes)`, the ECG and beat positions to classify; and
    `review(ecg, beats, labels, classes)`, which is given the ECG as it was recorded, and returns a
    list of warnings, or `(labels, warnings)` to correct labels.
    """

    def screen(self, ecg: ECG, beats: Indices) -> tuple[NDArray[np.bool_], Sequence[Episode]]:
        """For each detection whether it is a beat, and the episodes that were found."""


@dataclass(frozen=True)
class RawSignals:
    """A recording as its file holds it. The arena chooses the lead, and converts it to mV.

    `samples` has a column for each signal, with NaN for what is missing. `units` is one for all or
    one for each. What the file does not state is left out: the rate must then come from the user,
    and the lead and unit are judged from the samples. `notes` are shown with the result.
    """

    samples: ArrayLike
    fs: float | None = None
    names: Sequence[str] = ()
    units: str | Sequence[str] = ""
    notes: Sequence[str] = ()


class Reader(Protocol):
    """Reads the files whose names end in one of `suffixes`, in any case.

    Optional: `recognises(path)`, which says whether a file with such an ending is its own.
    """

    suffixes: Sequence[str]

    def read(self, path: Path) -> RawSignals | Sequence[RawSignals]:
        """The file's recording, or a list of them. `arena.ArenaError` says why there is none."""


@dataclass(frozen=True)
class Explanation:
    """Why a row got its class: sentences, and the rows of `fit` that the decision rests on."""

    lines: Sequence[str]
    training_rows: Sequence[int] = ()


@dataclass(frozen=True)
class Membership:
    """One fuzzy set of one input, sampled at `x`. `before` is None if training left it alone."""

    feature: str
    term: str
    x: Sequence[float]
    after: Sequence[float]
    before: Sequence[float] | None = None


@dataclass(frozen=True)
class ModelSummary:
    """What a fitted classifier has learned, for the report."""

    rules: Sequence[str] = ()
    memberships: Sequence[Membership] = ()


@dataclass(frozen=True)
class Dataset:
    """A database of recordings, kept in the data folder under its catalog name.

    With a `version` it is downloaded from PhysioNet; with a `path` it is read from there.
    `patients` names the person behind a record, where that is not the record alone.
    A `simulator` is the `module:function` that writes its records, given its name and a folder.
    """

    title: str
    citation: str = ""
    version: str | None = None
    path: str | None = None
    annotator: str | None = "atr"
    patients: Mapping[str, str] = field(default_factory=dict)
    simulator: str | None = None
