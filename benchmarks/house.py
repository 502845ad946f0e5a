"""How long the house entry takes to train on DS1, and to label a day of two-lead ECG."""

import time
import tracemalloc
from pathlib import Path

import numpy as np

from arena import ECG, load_record
from arena.contracts import Indices
from arena.data.catalog.mitdb import HALVES
from arena.plugins.classifiers.house import HouseClassifier
from arena.plugins.features.house import HouseFeatures
from benchmarks.figure import Figure

DAY_S = 24 * 3600
TRAINING = [name for name in HALVES["ds1"] if name != "201"]  # who is also 202, in DS2


def measure(data: Path) -> list[Figure]:
    records = [load_record(data / "mitdb" / name) for name in TRAINING]
    features = HouseFeatures()
    start = time.process_time()
    rows = [features.extract(record.ecg, record.beats) for record in records]
    extracting = time.process_time() - start
    model = HouseClassifier().fit(
        np.vstack(rows),
        np.concatenate([record.labels for record in records]),
        np.repeat(np.arange(len(rows)), [len(each) for each in rows]),
        features.columns,
    )
    training = time.process_time() - start

    ecg, beats = a_day_of(records[0].ecg, records[0].beats)
    start = time.process_time()
    model.predict(features.extract(ecg, beats))
    labelling = time.process_time() - start
    # Tracing slows the code, so memory has a run of its own.
    tracemalloc.start()
    model.predict(features.extract(ecg, beats))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()

    per_beat = (labelling / len(beats)) / (extracting / sum(map(len, rows)))
    return [
        Figure("house: CPU s to train on DS1", training, at_most=60, detail="features included"),
        Figure("house: CPU s of features per half hour", extracting / len(records), at_most=0.4),
        Figure("house: CPU s to label a day", labelling, detail=f"{len(beats):,} beats"),
        Figure("house: time per beat, day / half hour", per_beat, at_most=1.5),
        Figure("house: MB beside the signal to label a day", peak / 1e6, at_most=300),
    ]


def a_day_of(ecg: ECG, beats: Indices) -> tuple[ECG, Indices]:
    """One record, repeated."""
    copies = round(DAY_S * ecg.fs / len(ecg.leads))
    starts = len(ecg.leads) * np.arange(copies)
    return ECG(np.tile(ecg.leads.T, copies).T, ecg.fs), np.add.outer(starts, beats).ravel()
