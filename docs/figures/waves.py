"""The tables of the delineators."""

from collections.abc import Collection

import numpy as np

from arena import load_record
from arena.board.model import EntryResult, Results
from arena.tasks.delineation.marks import beats_of, marked_points
from arena.tasks.scoring.scorer import Figures, add_up, as_json
from docs.figures.cells import entries, figure, named, table, value, values
from docs.figures.runs import Run, Runs, official

POINTS = {
    "p_on": "P onset",
    "p_off": "P end",
    "qrs_on": "QRS onset",
    "qrs_off": "QRS end",
    "t_end": "T end",
}
NEARLY_ALL = 0.99
MARKED_TWICE = [f"qtdb/sel{number}" for number in (100, 103, 114, 117, 221, 230)]


def delineation(runs: Runs) -> str:
    return _errors(official("delineation"))


def delineation_ludb(runs: Runs) -> str:
    alone = {"name": "house-ludb-alone", "delineator": "house", "learn_from": "ludb"}
    joining = runs.suite(extends="delineation-ludb", entries=[alone])
    return _errors(runs.board(Run("delineation-ludb", repeats=1), Run(joining, repeats=1)))


def _errors(board: Results) -> str:
    rows = [
        [named(entry), *(_error(entry, point) for point in POINTS), value(entry, "p_sp")]
        for entry in board.entries
    ]
    return table(["Entry", *POINTS.values(), "No P"], rows)


def _error(entry: EntryResult, point: str) -> str:
    if not (found := entry.metrics[f"{point}_se"]):
        return ""
    share = f" ({found:.0%})" if found < NEARLY_ALL else ""
    return " ± ".join(values(entry, f"{point}_mean_ms", f"{point}_sd_ms")) + share


def delineation_kept_aside(runs: Runs) -> str:
    rows = []
    for suite, database in (("delineation", "qtdb"), ("delineation-ludb", "ludb")):
        board = runs.board(Run(suite, ("house",), 1))
        house = entries(board)["house"]
        every = sorted(house.records)
        named_guides = house.guided_patients if database == "ludb" else None
        guides = named_guides or sorted({*every} - {*every[1::3]})
        for part, how in ((guides, "that guided it"), ({*every} - {*guides}, "kept aside")):
            own = _of_records(board, part)
            found = figure("p_on_se", own["p_on_se"])
            rows.append([f"`{database}`, {len(part)} {how}", found, *_sds(own, POINTS)])
    return table(["SD of `house`, in ms", "P found", *POINTS.values()], rows)


def second_cardiologist(runs: Runs) -> str:
    errors: dict[str, list[float]] = {"qrs_on": [], "qrs_off": [], "t_end": []}
    for name in MARKED_TWICE:
        records = [load_record(name, 0, annotator) for annotator in ("q1c", "q2c")]
        (first, second), fs = (marked_points(at.annotations) for at in records), records[0].ecg.fs
        for point, found in errors.items():
            marks, others = first[point][:, 1], second[point][:, 1]
            rows = beats_of(marks, others, fs)
            found += ((others[rows] - marks)[rows >= 0] * 1000 / fs).tolist()
    theirs = as_json({f"{point}_sd_ms": np.std(each, ddof=1) for point, each in errors.items()})
    ours = _of_records(runs.board(Run("delineation", ("house",), 1)), MARKED_TWICE)
    both = [["The second", *_sds(theirs, errors)], ["`house`", *_sds(ours, errors)]]
    return table(["SD from the first cardiologist, in ms", *(POINTS[at] for at in errors)], both)


def _of_records(board: Results, records: Collection[str]) -> Figures:
    house = entries(board)["house"]
    return as_json(board.scorer_of(house).figures(add_up(house.records[at] for at in records)))


def _sds(metrics: Figures, points: Collection[str]) -> list[str]:
    return [figure(f"{point}_sd_ms", metrics[f"{point}_sd_ms"]) for point in points]
