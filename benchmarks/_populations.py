"""Simulated populations of patients, and methods whose skill differs from one to the next.

Each population has the N, S and V counts of a real database's records, so its patients are as
unequal as real ones. The truth is the figure over the whole population.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.special import expit

from arena.board.model import ConditionUsed, EntryResult, Results
from arena.board.resampling import Bootstrap, Cohort
from arena.data.catalog.mitdb import HALVES
from arena.data.classes import CLASS_MAPS, classes_of
from arena.errors import ArenaError
from arena.formats.annotations import read_annotations
from arena.formats.wfdb_header import checked_header
from arena.tasks import task_named
from arena.tasks.scoring.metric import Metric, Weighted
from arena.tasks.scoring.scorer import RecordCounts, Scorer, side_by_side

CLASSES = ("N", "S", "V")
COPIES = 60  # of each real record in a population
SHARED_SKILL = 0.7  # correlation between two methods' skill on a patient
CLASSIFIER_SD, DETECTOR_SD = 1.5, 2.2  # of skill between patients, in log odds
MARKS, MINUTES = 30, 480  # a patient

Population = list[dict[str, int | float]]
Cells = dict[str, np.ndarray]


@dataclass(frozen=True)
class Methods:
    """A kind of method. `answers` gives its counts from beats, skill and each patient's luck."""

    name: str
    task: str
    metrics: tuple[str, ...]  # the first one ranks
    answers: Callable[[np.ndarray, float, np.ndarray, np.random.Generator], Cells]

    @property
    def scorer(self) -> Scorer:
        return task_named(self.task).scorer_type(CLASSES)

    @property
    def ranked_by(self) -> Metric:
        return self.scorer.metrics[self.metrics[0]]

    def truth(self, population: Population) -> dict[str, float]:
        weighted = Weighted(self.scorer.metrics, side_by_side(population), np.sum, None, True)
        return {name: float(weighted[name]) for name in self.metrics}

    def bootstrap(self, seeds: Sequence[RecordCounts]) -> Bootstrap:
        return Bootstrap(Cohort({name: name for name in seeds[0]}), self.scorer, seeds)

    def fit(
        self, beats: np.ndarray, skill: float, luck: np.ndarray, random: np.random.Generator
    ) -> Population:
        cells = self.answers(beats, skill, luck, random)
        rows = np.transpose(list(cells.values())).tolist()
        return [dict(zip(cells, row, strict=True)) for row in rows]

    def tried_on(
        self, beats: np.ndarray, skills: list[float], random: np.random.Generator
    ) -> Iterator[Population]:
        for skill, luck in zip(skills, luck_of_methods(len(beats), random), strict=False):
            yield self.fit(beats, skill, luck, random)

    def skill_sd(self, beats: np.ndarray, skill: float, sd: float) -> float:
        """That which moves the ranking metric by about `sd`."""
        fits = (
            next(self.tried_on(beats, [skill + at], np.random.default_rng(0))) for at in (-0.5, 0.5)
        )
        lower, higher = (self.truth(each)[self.metrics[0]] for each in fits)
        return sd / abs(higher - lower)


def luck_of_methods(patients: int, random: np.random.Generator) -> Iterator[np.ndarray]:
    shared = np.sqrt(SHARED_SKILL) * random.normal(size=(4, patients))
    while True:
        yield shared + np.sqrt(1 - SHARED_SKILL) * random.normal(size=shared.shape)


def _classify(
    beats: np.ndarray, skill: float, luck: np.ndarray, random: np.random.Generator
) -> Cells:
    (n, s, v), odds = beats.T, skill + CLASSIFIER_SD * luck
    ss, vv = random.binomial(s, expit(odds[0])), random.binomial(v, expit(odds[1] + 1.5))
    ns = random.binomial(n, expit(-odds[2] - 5.5))
    nv = random.binomial(n - ns, expit(-odds[3] - 6))
    return {"Nn": n - ns - nv, "Ns": ns, "Nv": nv, "Sn": s - ss, "Ss": ss, "Vn": v - vv, "Vv": vv}


def _detect(
    beats: np.ndarray, skill: float, luck: np.ndarray, random: np.random.Generator
) -> Cells:
    total = beats.sum(axis=1)
    fn, fp = random.binomial(total, expit(-skill - 7 - DETECTOR_SD * luck[:2]))
    return {"tp": total - fn, "fn": fn, "fp": fp}


def _delineate(
    beats: np.ndarray, skill: float, luck: np.ndarray, random: np.random.Generator
) -> Cells:
    """Most patients have a small bias and scatter, and a few a large one, as in the QT database."""
    bias, scatter = 5 + 15 * np.sinh(luck[0]), 12 * np.exp(0.7 * luck[1])
    errors = np.exp(-skill / 2) * random.normal(bias, scatter, (MARKS, len(beats)))
    given = random.random(errors.shape) > expit(-skill - 5 - DETECTOR_SD * luck[2])
    found = given & (abs(errors) <= 150)
    cells = {"marks": np.ones_like(found), "found": found, "sum": errors * found}
    cells["squares"] = errors**2 * found
    return {f"t_end_{name}": each.sum(axis=0) for name, each in cells.items()}


def _classify_minutes(
    beats: np.ndarray, skill: float, luck: np.ndarray, random: np.random.Generator
) -> Cells:
    """A patient's share of abnormal minutes grows with that of ectopic beats, from none to most."""
    shares = np.sqrt(beats[:, 1:] / beats.sum(axis=1, keepdims=True)) / np.sqrt(2)
    abnormal = (MINUTES * shares).astype(int)
    return _segment_cells(np.c_[MINUTES - abnormal.sum(axis=1), abnormal], skill, luck, random)


def _classify_patients(
    beats: np.ndarray, skill: float, luck: np.ndarray, random: np.random.Generator
) -> Cells:
    """A patient's segments all have the class of the commoner ectopic beat, if it is frequent."""
    label = np.where(beats[:, 1:].max(axis=1) < 50, 0, 1 + beats[:, 1:].argmax(axis=1))
    return _segment_cells(MINUTES * np.eye(3, dtype=int)[label], skill, luck, random)


def _segment_cells(
    segments: np.ndarray, skill: float, luck: np.ndarray, random: np.random.Generator
) -> Cells:
    cells: Cells = {}
    for at, (name, mistaken) in enumerate(zip(CLASSES, "SNN", strict=True)):
        right = random.binomial(segments[:, at], expit(skill + 1 + CLASSIFIER_SD * luck[at]))
        cells |= {f"{name}>{name}": right, f"{name}>{mistaken}": segments[:, at] - right}
    return cells


_OF_BEATS = ("f1_sv", "s_se", "s_ppv", "v_se", "v_ppv", "accuracy")
_OF_WAVES = ("t_end_strict_sd_ms", "t_end_sd_ms", "t_end_mean_ms", "t_end_se")
CLASSIFIERS = Methods(
    "classifiers", "beats", (*_OF_BEATS, "s_burden_error", "v_burden_error"), _classify
)
DETECTORS = Methods("detectors", "detection", ("qrs_f1",), _detect)
DELINEATORS = Methods("delineators", "delineation", _OF_WAVES, _delineate)
OF_MINUTES = Methods("classifiers of minutes", "segments", ("macro_f1",), _classify_minutes)
OF_PATIENTS = Methods("classifiers of patients", "segments", ("macro_f1",), _classify_patients)


def beats_of(database: Path, wanted: Callable[[str], bool] = bool) -> np.ndarray:
    """Each record's number of N, S and V beats."""
    counts = []
    for path in sorted(each for each in database.glob("*.atr") if wanted(each.stem)):
        record = path.with_suffix("")
        symbols = read_annotations(
            record, "atr", checked_header(record.with_suffix(".hea")).fs
        ).beat_symbols
        classes = classes_of(symbols, CLASS_MAPS["aami5"])
        counts.append([np.count_nonzero(classes == name) for name in CLASSES])
    if not counts:
        raise ArenaError(f"{database}: holds no annotation files.")
    return np.array(counts)


def records_of(population: Population, drawn: Iterable[int]) -> RecordCounts:
    return {str(place): population[patient] for place, patient in enumerate(drawn)}


def wide_sources(data: Path) -> list[np.ndarray]:
    """The beats of DS2, of `svdb`, and of the `qtdb` records that are cut from neither."""
    return [
        beats_of(data / "mitdb", HALVES["ds2"].__contains__),
        beats_of(data / "svdb"),
        beats_of(data / "qtdb", lambda name: not re.fullmatch(r"sel[128]\d\d", name)),
    ]


def board_of(methods: Methods, entries: Iterable[RecordCounts]) -> Results:
    """A leaderboard yet to be judged. Its entries are named 0, 1 and so on."""
    task = methods.task
    condition = ConditionUsed(name=None, split="", train_records=[], test_records=[], patients={})
    board = Results(suite="", simulated=True, task=task, protocol="", rank_by=methods.metrics[0])
    board.classes, board.conditions = list(CLASSES), [condition]
    board.entries = [
        EntryResult(name=str(number), task=task, status="ok", records=records)
        for number, records in enumerate(entries)
    ]
    return board
