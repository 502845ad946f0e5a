"""Make the rows of a results folder official: `python scripts/make_board.py SUITE OUT [ENTRY...]`.

The suite must have run there on the whole databases. Bundles that are in `boards/` already stay.
"""

import sys
from pathlib import Path

from arena.board.bundles.folder import PROTOCOL, as_json
from arena.board.bundling import bundle_files, find_row, write_bundle
from arena.board.finding import boards_named
from arena.board.official import BOARDS, SHARED
from arena.board.rescoring import Rescorers
from arena.data.suite.loading import load_suite
from arena.formats.files.folders import data_folder
from arena.formats.files.writing import file_stem, write_whole

AUTHORS, LICENCE = ["The ECG Arena contributors"], "MIT"


def make_board(name: str, out: Path, entries: list[str], rescorers: Rescorers) -> None:
    rescorer, folder = rescorers.of(load_suite(name)), BOARDS / name
    if (shared := rescorer.empty_board()).simulated or any(each.part for each in shared.data):
        sys.exit(f"{name}: an official board needs the whole of each real database.")
    write_whole(folder / SHARED, as_json(shared.model_dump(mode="json")) + "\n")
    write_whole(folder / PROTOCOL, as_json(rescorer.protocol.model_dump(), 4) + "\n")
    rows = boards_named(out, name)[0].load(official=False).entries
    for entry in entries or [row.name for row in rows]:
        if not (to := folder / file_stem(entry)).exists():
            files = bundle_files(*find_row(out, entry, name, None), rescorers, AUTHORS, LICENCE)
            write_bundle(files, to, rescorers)
            print(to)


if __name__ == "__main__":
    suite, out, *entries = sys.argv[1:]
    make_board(suite, Path(out), entries, Rescorers(data_folder(None), offline=True))
