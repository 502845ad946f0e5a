"""Fuzzy equivalence at full size, and Mamdani inference against scikit-fuzzy's simulator."""

import multiprocessing
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

import arena
from arena.contracts import Floats, Labels
from arena.plugins.classifiers.fuzzy_equivalence import FuzzyEquivalence
from arena.plugins.classifiers.mamdani import Mamdani
from arena.plugins.features.timing import Timing

from .figure import Figure

FULL_SIZE = 50_000  # training rows, and as many test rows
MAMDANI_ROWS = 5_000
REPEATS = 3


def measure(data: Path) -> list[Figure]:
    return [*_fuzzy_equivalence(data), *_mamdani()]


def _fuzzy_equivalence(data: Path) -> list[Figure]:
    """Timing features of MIT-BIH's first beats against its last: different patients."""
    records = (arena.load_record(path) for path in sorted((data / "mitdb").glob("*.hea")))
    tables = [(Timing().extract(each.ecg, each.beats), each.labels) for each in records]
    if sum(len(labels) for _, labels in tables) < 2 * FULL_SIZE:
        raise SystemExit(f"{data / 'mitdb'}: this benchmark needs all of MIT-BIH.")
    X, y = (np.concatenate(part) for part in zip(*tables, strict=True))
    rows = X[:FULL_SIZE], y[:FULL_SIZE], X[-FULL_SIZE:]
    small, full = _closure_seconds(*(each[::10] for each in rows)), _closure_seconds(*rows)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
        peak = fresh.submit(_peak_gigabytes, *rows).result()
    return [
        Figure("fuzzy-equivalence: peak GB, 50,000 + 50,000 beats", peak, at_most=1),
        Figure(
            "fuzzy-equivalence: time for ten times the rows",
            full / small,
            at_most=20,
            detail=f"{full:.2f} s against {small:.3f} s",
        ),
    ]


def _closure_seconds(train: Floats, labels: Labels, test: Floats) -> float:
    return _seconds(lambda: FuzzyEquivalence().fit(train, labels).predict(test))


def _peak_gigabytes(train: Floats, labels: Labels, test: Floats) -> float:
    """Of the whole process, with Python and the libraries."""
    FuzzyEquivalence().fit(train, labels).predict(test)
    if sys.platform == "linux":  # where getrusage also counts the parent's peak
        status = Path("/proc/self/status").read_text()
        return int(status.split("VmHWM:")[1].split()[0]) * 1024 / 1e9
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e9


def _mamdani() -> list[Figure]:
    """The paper's six rules, on random rows that fire at least one of them."""
    from ._simulator import simulate, simulator_of

    classes = np.array(["healthy", "hyperkalaemia", "ischaemia", "lvh", "pacemaker"])
    model = Mamdani("abdul-jabbar", centroid="integrated").fit(np.zeros((5, 4)), classes)
    X = np.random.default_rng(0).uniform(0, [8, 8, 7, 4], (10 * MAMDANI_ROWS, 4))
    X = X[model.rule_base_.strengths(X).any(axis=0)][:MAMDANI_ROWS]
    simulator = simulator_of(model)
    gap = np.abs(model.outputs(X) - simulate(simulator, model, X)).max()
    ours = _seconds(lambda: model.outputs(X))
    theirs = _seconds(lambda: simulate(simulator, model, X))
    return [
        Figure(
            "mamdani: times as fast as scikit-fuzzy on arrays",
            theirs / ours,
            at_least=10,
            detail=f"{ours:.3f} s against {theirs:.2f} s for {len(X):,} rows",
        ),
        Figure("mamdani: largest difference from scikit-fuzzy", float(gap), at_most=0.001),
    ]


def _seconds(work: Callable[[], object]) -> float:
    """The least CPU time of a few runs."""
    spent = []
    for _ in range(REPEATS):
        start = time.process_time()
        work()
        spent.append(time.process_time() - start)
    return min(spent)
