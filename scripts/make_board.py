"""Make the rows of a results folder official: `python scripts/make_board.py SUITE OUT [ENTRY...]`.

The suite must have run there on the whole databases. Bundles that are in `boards/` already stay.
"""

import lzma
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from arena.board.bundles.folder import BOARDS, SHARED, SHARED_PROTOCOL, as_json
from arena.board.bundling import bundle_files, find_row, write_bundle
from arena.board.finding import boards_named
from arena.board.rescoring import Rescorers
from arena.data.suite.loading import load_suite
from arena.formats.files.folders import data_folder
from arena.formats.files.writing import file_stem, write_whole
from arena.tasks.multilabel import Multilabel
from arena.tasks.scoring.predictions import Answers
from arena.tasks.task import Task

AUTHORS, LICENCE = ["The ECG Arena contributors"], "MIT"


def shortened(answers: dict[str, Answers], task: Task) -> dict[str, Answers]:
    """Most probabilities of a label need only two digits, which takes a sixth of the room.

    AP and AUROC go by each one's place among those of the positives. No such place changes.
    """
    if not isinstance(task, Multilabel):
        return answers
    cases = task.reference().cases(answers)
    short = cases.probabilities.copy()
    for given, is_true, own in zip(cases.probabilities.T, cases.truth.T, short.T, strict=True):
        positives, left = np.sort(given[is_true]), np.flatnonzero(~is_true)
        for digits in range(2, 10):
            rounded = np.array([float(f"{each:.{digits}g}") for each in given[left]])
            same = np.equal(*(_places(positives, each) for each in (rounded, given[left])))
            own[left[same]], left = rounded[same], left[~same]
    rows = zip(cases.owners, short[:, None], strict=True)
    return {id: replace(answers[id], probabilities=row) for id, row in rows}


def _places(ascending: np.ndarray, values: np.ndarray) -> np.ndarray:
    return ascending.searchsorted(values, "left") + ascending.searchsorted(values, "right")


def make_board(name: str, out: Path, entries: list[str], rescorers: Rescorers) -> None:
    rescorer, folder = rescorers.of(load_suite(name)), BOARDS / name
    if (shared := rescorer.empty_board()).simulated or any(each.part for each in shared.data):
        sys.exit(f"{name}: an official board needs the whole of each real database.")
    for each in (each for each in shared.conditions if each.labels):  # of thousands of records
        each.sexes = {id: each.sexes[id] for id in each.test_records if id in each.sexes}
        each.ages = {id: each.ages[id] for id in each.test_records if id in each.ages}
    write_whole(folder / SHARED, as_json(shared.model_dump(mode="json")) + "\n")
    protocol = as_json(rescorer.protocol.model_dump(), 4) + "\n"
    write_whole(folder / SHARED_PROTOCOL, lzma.compress(protocol.encode()))
    rows = boards_named(out, name)[0].load(official=False).entries
    for entry in entries or [row.name for row in rows]:
        if not (to := folder / file_stem(entry)).exists():
            row = find_row(out, entry, name, None)
            files = bundle_files(*row, rescorers, AUTHORS, LICENCE, shortened=shortened)
            write_bundle(files, to, rescorers)
            print(to)


if __name__ == "__main__":
    suite, out, *entries = sys.argv[1:]
    make_board(suite, Path(out), entries, Rescorers(data_folder(None), offline=True))
