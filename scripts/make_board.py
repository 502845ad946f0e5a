"""Make the rows of a results folder official: `python scripts/make_board.py SUITE OUT [ENTRY...]`.

The suite must have run there on the whole databases. Bundles that are in `boards/` already stay.
"""

import sys
from pathlib import Path

from arena.board.bundles.folder import BOARDS, PROTOCOL, SHARED, as_json
from arena.board.bundling import bundle_files, find_row, write_bundle
from arena.board.finding import boards_named
from arena.board.rescoring import Rescorers
from arena.data.suite.loading import load_suite
from arena.formats.files.folders import data_folder
from arena.formats.files.writing import file_stem, write_whole

AUTHORS, LICENCE = ["The ECG Arena contributors"], "MIT"
DIGITS = 3  # of a probability, which in full would take five times the room


def make_board(name: str, out: Path, entries: list[str], rescorers: Rescorers) -> None:
    rescorer, folder = rescorers.of(load_suite(name)), BOARDS / name
    if (shared := rescorer.empty_board()).simulated or any(each.part for each in shared.data):
        sys.exit(f"{name}: an official board needs the whole of each real database.")
    for each in (each for each in shared.conditions if each.labels):  # of thousands of records
        each.sexes = {id: each.sexes[id] for id in each.test_records if id in each.sexes}
        each.ages = {id: each.ages[id] for id in each.test_records if id in each.ages}
    write_whole(folder / SHARED, as_json(shared.model_dump(mode="json")) + "\n")
    write_whole(folder / PROTOCOL, as_json(rescorer.protocol.model_dump(), 4) + "\n")
    rows = boards_named(out, name)[0].load(official=False).entries
    for entry in entries or [row.name for row in rows]:
        if not (to := folder / file_stem(entry)).exists():
            row = find_row(out, entry, name, None)
            files = bundle_files(*row, rescorers, AUTHORS, LICENCE, digits=DIGITS)
            write_bundle(files, to, rescorers)
            print(to)


if __name__ == "__main__":
    suite, out, *entries = sys.argv[1:]
    make_board(suite, Path(out), entries, Rescorers(data_folder(None), offline=True))
