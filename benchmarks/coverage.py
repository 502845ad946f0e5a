"""How often the 95% intervals hold the truth, and how often equal entries are told apart.

Each simulated population has the N, S and V counts of a real database's records, so its patients
are as unequal as real ones. A method's skill differs from patient to patient. The truth is the
gross figure over the whole population; a trial draws a test set from it.
"""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.special import expit

from arena.data.annotations import read_annotations
from arena.data.classes import CLASS_MAPS, classes_of
from arena.data.records import read_header
from arena.errors import ArenaError
from arena.results import ConditionUsed, EntryResult, RecordCounts, Results
from arena.scoring.metrics import Scorer, add_up, as_json
from arena.scoring.uncertainty import Cohort, difference_interval, interval
from arena.standings import judge
from benchmarks.figure import Figure

SCORER = Scorer("beats", ("N", "S", "V"))
METRICS = ("f1_sv", "s_se", "s_ppv", "v_se", "v_ppv", "accuracy")
COPIES = 60  # of each real record in a population
SKILL_SD = 1.5  # between patients, in log odds: S Se runs from 8% to 92% in nine patients of ten
SHARED_SKILL = 0.7  # correlation between two methods' skill on a patient
TRIALS, TIE_TRIALS, EQUAL_ENTRIES = 1000, 300, 12

Population = list[dict[str, int | float]]


def measure(data: Path) -> list[Figure]:
    random = np.random.default_rng(0)
    mitdb, svdb = _beats(data / "mitdb"), _beats(data / "svdb")
    return [
        *coverage("mitdb", mitdb, 22, random),
        *coverage("svdb", svdb, 22, random),
        *coverage("mitdb", mitdb, 5, random),
        false_separations(mitdb, 22, random),
    ]


def coverage(
    name: str, beats: np.ndarray, patients: int, random: np.random.Generator, trials: int = TRIALS
) -> Iterator[Figure]:
    beats = np.tile(beats, (COPIES, 1))
    first, second = _methods(beats, [0.5, 0.0], random)
    truth, other = (SCORER.metrics(add_up(each)) for each in (first, second))
    cohort = Cohort({str(patient): str(patient) for patient in range(patients)})
    held: dict[str, list[bool]] = {}

    def note(what: str, bounds: tuple[float, float] | None, true_value: float) -> None:
        if bounds is not None:
            held.setdefault(what, []).append(bounds[0] <= true_value <= bounds[1])

    for _ in range(trials):
        drawn = random.integers(len(beats), size=patients)
        ours, theirs = (cohort.samples(SCORER, [_records(each, drawn)]) for each in (first, second))
        for metric in METRICS:
            note(metric, interval(ours[metric], metric), truth[metric])
        gap = difference_interval(ours["f1_sv"] - theirs["f1_sv"])
        note("f1_sv difference", gap, truth["f1_sv"] - other["f1_sv"])
        if ours["f1_sv"].can_vary:
            low, high = np.nanquantile(ours["f1_sv"].resampled, [0.025, 0.975])
            note("f1_sv, plain percentile interval", (low, high), truth["f1_sv"])
    for what, hits in held.items():
        yield Figure(f"{patients} patients like {name}: {what}", float(np.mean(hits)))


def false_separations(
    beats: np.ndarray, patients: int, random: np.random.Generator, trials: int = TIE_TRIALS
) -> Figure:
    """The share of leaderboards of equally good entries on which any is not shown as tied."""
    condition = ConditionUsed(name=None, split="", train_records=[], test_records=[], patients={})
    board = Results(suite="", simulated=True, task="beats", protocol="", rank_by="f1_sv")
    board.classes, board.conditions = list(SCORER.classes), [condition]
    separated = 0
    for _ in range(trials):
        drawn = beats[random.integers(len(beats), size=patients)]
        board.entries = [
            EntryResult(
                name=str(number),
                task="beats",
                status="ok",
                metrics=as_json(SCORER.metrics(add_up(method))),
                records=_records(method, np.arange(patients)),
            )
            for number, method in enumerate(_methods(drawn, [0.5] * EQUAL_ENTRIES, random))
        ]
        separated += any(entry.tied_with_leader is False for entry in judge(board).entries)
    name = f"{EQUAL_ENTRIES} equal entries, {patients} patients: any not tied"
    return Figure(name, separated / trials, at_most=0.05)


def _beats(database: Path) -> np.ndarray:
    """Each record's number of N, S and V beats."""
    counts = []
    for path in sorted(database.glob("*.atr")):
        record = path.with_suffix("")
        symbols = read_annotations(record, "atr", read_header(record).fs).beat_symbols
        classes = classes_of(symbols, CLASS_MAPS["aami5"])
        counts.append([np.count_nonzero(classes == name) for name in SCORER.classes])
    if not counts:
        raise ArenaError(f"{database}: holds no annotation files.")
    return np.array(counts)


def _methods(
    beats: np.ndarray, skills: list[float], random: np.random.Generator
) -> list[Population]:
    n, s, v = beats.T
    ease = random.normal(size=(4, len(beats)))
    methods = []
    for skill in skills:
        own = np.sqrt(1 - SHARED_SKILL) * random.normal(size=ease.shape)
        odds = skill + SKILL_SD * (np.sqrt(SHARED_SKILL) * ease + own)
        ss, vv = random.binomial(s, expit(odds[0])), random.binomial(v, expit(odds[1] + 1.5))
        ns = random.binomial(n, expit(-odds[2] - 5.5))
        nv = random.binomial(n - ns, expit(-odds[3] - 6))
        cells = {"Nn": n - ns - nv, "Ns": ns, "Nv": nv, "Sn": s - ss, "Ss": ss}
        cells |= {"Vn": v - vv, "Vv": vv}
        rows = np.transpose(list(cells.values())).tolist()
        methods.append([dict(zip(cells, row, strict=True)) for row in rows])
    return methods


def _records(population: Population, drawn: np.ndarray) -> RecordCounts:
    return {str(place): population[patient] for place, patient in enumerate(drawn)}
