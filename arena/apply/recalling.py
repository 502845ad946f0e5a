"""The entry that a command names: as it ran, if the results folder has it."""

from base64 import b64decode
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from arena.board.finding import boards_meant
from arena.board.model import EntryResult
from arena.board.store import Origin, all_boards
from arena.data.suite.loading import load_suite, shipped_suites
from arena.data.suite.model import Suite
from arena.errors import ArenaError, listed, unknown
from arena.formats.files.text import read_text
from arena.runner.evaluation import Evaluation
from arena.runner.jobs.code import Code
from arena.runner.jobs.dispatch import Dispatcher
from arena.runner.jobs.hashing import digest
from arena.runner.jobs.process import JobFailed
from arena.runner.methods import Trial
from arena.runner.plan import Plan, make_plan
from arena.runner.registry.objects import Packed
from arena.runner.settings import Settings

# What `arena annotate` uses unless it is told otherwise, and where other entries are looked for.
ANNOTATE, ITS_SUITE, USUAL_SUITE = "annotate", "end-to-end", "aami5"
POOLED_SUITE = "annotate-pooled"


@dataclass(frozen=True)
class Recalled:
    """`rows` are its results on the board, and `notes` say what has been edited since."""

    suite: Suite
    settings: Settings
    rows: tuple[EntryResult, ...] = ()
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        suite, entries = self.suite, {each.name: each for each in self.suite.entries}
        if self.name not in entries:
            raise ArenaError(f"{suite.file}: {unknown('entry', self.name, entries)}")
        if entries[self.name].is_files:
            raise ArenaError(f"{suite.file}: '{self.name}' is another program's files: no model.")

    @property
    def name(self) -> str:
        return self.settings.only[0]

    @property
    def plugin_files(self) -> list[Path]:
        named = (self.suite.path(written, "plugins") for written in self.suite.plugins)
        return [*filter(Path.is_file, named), *map(Path, self.settings.plugins)]

    def prepared(self, dispatcher: Dispatcher, condition: str | None = None) -> tuple[Plan, Trial]:
        """By default under the first condition. A fault in a plugin raises `JobFailed`."""
        suite = self.suite
        if condition is not None and condition not in suite.conditions:
            raise ArenaError(f"{suite.file}: {unknown('condition', condition, suite.conditions)}")
        plan = make_plan(suite, self.settings, dispatcher)
        if absent := plan.shared.not_installed:
            raise ArenaError(
                f"'{self.name}' needs {listed(absent[0].needs)}, which is not installed."
            )
        trial = next(each for each in plan.trials if condition in (None, each.condition))
        if trial.failure:
            raise JobFailed(trial.failure)
        for row in (row for row in self.rows if row.condition == trial.condition):
            # A result keeps neither code nor data, so a change in them shows only in the answers.
            again = Evaluation(trial, dispatcher, repeats=1).evaluate().entry
            if again.error:
                raise JobFailed(again.error)
            if again.records != row.records:
                raise ArenaError(
                    f"'{self.name}' no longer gives the result that {self.settings.out} has for "
                    "it: its code or data has changed since, or it draws unseeded numbers. "
                    f"Undo the change, or run {suite.name} again."
                )
        return plan, trial


def recall(
    suite: str | None, given: Settings, real_only: bool = False, tasks: Sequence[str] = ("beats",)
) -> Recalled:
    """The last run of `given.only`, or else its suite as written. A given option prevails."""
    (name,) = given.only
    file = str(Path(suite).resolve()) if suite and Path(suite).is_file() else None
    for board in boards_meant(all_boards(Path(given.out)), None if file else suite):
        results = board.load(official=False)
        rows = [row for row in results.entries if row.name == name and row.ran_here]
        if rows and results.task in tasks and not (real_only and results.simulated):
            last = board.origin(rows[0])
            if not file or file == last.suite:
                return _as_it_ran(last, tuple(row for row in rows if row.status == "ok"), given)
    if (written := load_suite(suite or _usual_suite(name))).task not in tasks:
        needed = " or ".join(tasks)
        raise ArenaError(
            f"{written.file}: its task is {written.task}; this needs the task {needed}."
        )
    return Recalled(written, given)


def for_annotate(entry: str | None, suite: str | None, given: Settings) -> Recalled:
    """Unless an entry or a suite is named, it is the shipped one, whatever has run here."""
    if not (entry or suite):
        return Recalled(load_suite(shipped_suites()[ITS_SUITE]), replace(given, only=[ANNOTATE]))
    entry = entry or (ANNOTATE if Path(str(suite)).stem in (ITS_SUITE, POOLED_SUITE) else "house")
    return recall(suite or _usual_suite(entry), replace(given, only=[entry]), not given.simulated)


def _usual_suite(entry: str) -> str:
    return ITS_SUITE if entry == ANNOTATE else USUAL_SUITE


def _as_it_ran(last: Origin, rows: tuple[EntryResult, ...], given: Settings) -> Recalled:
    texts = last.texts if rows else {}  # an entry that only failed may have been mended since
    packed = {
        key: Packed(key.partition("@")[0], Code(in_memory=digest(text)), b64decode(text))
        for key, text in last.objects.items()
    }
    settings = replace(
        given,
        data=given.data or last.data,
        plugins=given.plugins or last.plugins,
        simulated=given.simulated or last.simulated,
        packed=packed,
    )
    notes = tuple(
        f"{file} has been edited since '{given.only[0]}' ran. The entry is taken as it ran."
        for file, text in texts.items()
        if Path(file).is_file() and read_text(Path(file)) != text
    )
    suite = last.model_copy(update={"texts": texts}).suite_as_it_was()
    return Recalled(suite, settings, rows if settings.simulated == last.simulated else (), notes)
