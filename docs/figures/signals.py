"""The tables of the detectors, of noise and of the strips."""

from collections.abc import Iterable

from arena.board.model import EntryResult
from docs.figures.cells import entries, interval, named, table, value, values
from docs.figures.runs import Run, Runs, official

HALVES = {"DS1": "ds1", "DS2": "ds2", "Paced": [102, 104, 107, 217]}


def detectors(runs: Runs) -> str:
    return _detection("Detector", ((named(at), at) for at in official("detectors").entries))


def detectors_svdb(runs: Runs) -> str:
    return _detection("Detector", ((named(at), at) for at in runs.board("detectors-svdb").entries))


def detector_halves(runs: Runs) -> str:
    conditions = {name: {"records": records} for name, records in HALVES.items()}
    suite = runs.suite(name="halves", extends="detectors", conditions=conditions)
    board = runs.board(Run(suite, ("house",)))
    return _detection("Records", ((name, entries(board, name)["house"]) for name in HALVES))


def _detection(heading: str, scored: Iterable[tuple[str, EntryResult]]) -> str:
    rows = [
        [
            title,
            value(entry, "qrs_f1"),
            interval(entry, "qrs_f1"),
            *values(entry, "qrs_se", "qrs_ppv", "timing_median_ms"),
            " ± ".join(values(entry, "timing_mean_ms", "timing_sd_ms")),
        ]
        for title, entry in scored
    ]
    return table([heading, "F1", "Interval", "Se", "+P", "Median error, ms", "Mean ± SD, ms"], rows)


def noise_detectors(runs: Runs) -> str:
    return _in_noise(runs, "detection", "Detector")


def noise_classifiers(runs: Runs) -> str:
    return _in_noise(runs, "beats", "Classifier")


def _in_noise(runs: Runs, task: str, heading: str) -> str:
    board = runs.board(Run("noise", repeats=1))
    names = [each.name or "" for each in board.conditions]
    metric = next(each.metric.name for each in board.rankings() if each.task == task)
    rows = [
        [named(entry), *(value(entries(board, at)[name], metric) for at in names)]
        for name, entry in entries(board, "clean").items()
        if entry.task == task
    ]
    return table([heading, *(name.removesuffix("db").replace("-", " ") for name in names)], rows)


def af(runs: Runs) -> str:
    board, metric = runs.board(Run("af", repeats=1)), "challenge_f1"
    rows = [
        [
            named(entry),
            value(entry, metric),
            *values(entry, *(f"{name}_f1" for name in board.classes)),
        ]
        for entry in board.entries
    ]
    return table(["Entry", f"`{metric}`", *(f"`{at}` F1" for at in board.classes)], rows)
