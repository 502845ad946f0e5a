"""Finding the suite, data and plugin files that a beat entry last ran with."""

from base64 import b64decode
from dataclasses import replace
from pathlib import Path

from arena.board.finding import boards_meant
from arena.board.store import all_boards
from arena.data.suite.loading import load_suite
from arena.data.suite.model import Suite
from arena.runner.jobs.code import Code
from arena.runner.jobs.hashing import digest
from arena.runner.registry.objects import Packed
from arena.runner.settings import Settings
from arena.tasks.beats import Beats

DEFAULT_SUITE = "aami5"


def as_last_run(suite: str | None, given: Settings) -> tuple[Suite, Settings]:
    """What is given takes the place of what was stored."""
    boards = [] if suite and Path(suite).is_file() else all_boards(Path(given.out))
    for board in boards_meant(boards, suite):
        results = board.load()
        if results.task == Beats.name:
            for row in (row for row in results.entries if row.name in given.only):
                last = board.origin(row)
                data, plugins = given.data or last.data, given.plugins or last.plugins
                given = replace(
                    given, data=data, plugins=plugins, simulated=given.simulated or last.simulated
                )
                if not last.extends:
                    return load_suite(last.suite), given
                packed = {
                    key: Packed(
                        key.partition("@")[0], Code(in_memory=digest(text)), b64decode(text)
                    )
                    for key, text in last.objects.items()
                }
                return load_suite(last.extends, last.entries), replace(given, packed=packed)
    return load_suite(suite or DEFAULT_SUITE), given
