"""Who is in each cohort."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

import numpy as np
from numpy.random import Generator

from .conditions import CONDITIONS
from .mixed_beats import mixed_beats
from .recording import write_record

SEED = 0
FS = 360
MITDB_SECONDS = 180
MITDB_NAMES = tuple(
    str(number)
    for span in ((100, 124), (200, 203), (205, 205), (207, 210), (212, 215), (219, 223), (228, 234))
    for number in range(span[0], span[1] + 1)
    if number not in (102, 104, 107, 110, 120, 229)
)


@dataclass(frozen=True)
class SimulatedDatabase:
    conditions: tuple[str, ...]
    patients_each: int
    seconds: float


CONDITION_COHORTS = {
    "simulated-acharya": SimulatedDatabase(
        ("LBBB", "N", "PVC", "AFIB", "VF", "CHB", "CM", "SSS"), 10, 360
    ),
    "simulated-dalal": SimulatedDatabase(("APNEA", "ISCH", "N", "TACH"), 30, 60),
    "simulated-abdul-jabbar": SimulatedDatabase(("N", "LVH", "HYPERK", "NOP", "ISCH"), 20, 30),
}


def write_cohort(name: str, folder: Path) -> None:
    if name not in CONDITION_COHORTS:
        return write_beat_cohort(folder, MITDB_NAMES, MITDB_SECONDS, SEED)
    cohort, records = CONDITION_COHORTS[name], []
    folder.mkdir(parents=True, exist_ok=True)
    for condition, number in product(cohort.conditions, range(cohort.patients_each)):
        records.append(record := f"{condition.lower()}{number + 1:02}")
        rng = _patients_own(SEED, f"{name}/{record}")
        heart = replace(CONDITIONS[condition](rng, cohort.seconds), rhythms=[(0.0, condition)])
        write_record(folder / record, heart, cohort.seconds, FS, rng)
    _list_records(folder, records)


def write_beat_cohort(
    folder: Path, names: Sequence[str], seconds: float, seed: int, fs: float = FS
) -> None:
    """One patient per name. A record of 30 s or more holds all five beat classes."""
    folder.mkdir(parents=True, exist_ok=True)
    for name in names:
        rng = _patients_own(seed, name)
        write_record(folder / name, mixed_beats(rng, seconds), seconds, fs, rng)
    _list_records(folder, names)


def _patients_own(seed: int, name: str) -> Generator:
    """A patient does not depend on who else is in the cohort."""
    return np.random.default_rng([seed, zlib.crc32(name.encode())])


def _list_records(folder: Path, names: Sequence[str]) -> None:
    (folder / "RECORDS").write_text("".join(f"{name}\n" for name in names))
