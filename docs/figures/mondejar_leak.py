"""What Mondéjar-Guerra's ensemble gains if intervals run between all annotations, as theirs do."""

import numpy as np
from sklearn.metrics import f1_score

from arena import load_record
from arena.contracts import Floats, Labels
from arena.data.catalog.mitdb import HALVES
from arena.plugins.classifiers import mondejar2019 as paper
from docs.figures.cells import table
from docs.figures.runs import Runs

LEAKY = tuple(f"leaky_{at}" for at in range(paper.MEMBERS["timing"]))


def rows(half: str) -> tuple[Floats, Labels]:
    tables, labels = [], []
    for record in (load_record(f"mitdb/{name}") for name in HALVES[half]):
        marks, times = record.annotations, record.annotations.samples.copy()
        _, peaks = paper.peaks_without_baseline(record.ecg, record.beats, paper.PEAK_WITHIN)
        times[marks.is_beat] = peaks
        own = paper.MondejarFeatures().extract(record.ecg, record.beats)
        tables.append(np.c_[paper.timing(times)[marks.is_beat], own])
        labels.append(np.where(np.isin(marks.beat_symbols, ["e", "j"]), "S", record.labels))
    X, y = np.vstack(tables), np.concatenate(labels)
    return X[y != "Q"], y[y != "Q"]


def mondejar_leak(_: Runs) -> str:
    model = paper.MondejarEnsemble().fit(*rows("ds1"), [*LEAKY, *paper.MondejarFeatures.columns])
    (leaky, timing, *others), (X, y) = model.members_, rows("ds2")
    scores = []
    for name, member in (("Beats", timing), ("All annotations", leaky)):
        model.members_ = [member, *others]
        found = model.predict(X)
        counted = (y != "F") | (found != "V")  # as in the paper and EC57
        s, v = f1_score(y[counted], found[counted], labels=["S", "V"], average=None)
        scores.append([name, f"{100 * s:.1f}", f"{100 * v:.1f}"])
    return table(["Intervals between", "S F1", "V F1"], scores)
