"""A suite made ready: data read and split, plugins checked. Bad input is refused here."""

from base64 import b64encode
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from arena.board.model import NotInstalled, Results
from arena.board.official import joining
from arena.board.protocol import Protocol
from arena.board.shared import empty_board
from arena.board.store import Origin
from arena.data.suite.model import Suite
from arena.errors import unknown
from arena.runner.jobs.dispatch import Dispatcher
from arena.runner.methods import Trial, check_options, prepare
from arena.runner.pipelines import PIPELINES
from arena.runner.readers import Readers
from arena.runner.reading import JobSurveyor, simulate
from arena.runner.registry.registry import Registry
from arena.runner.settings import Settings
from arena.tasks import TASKS, task_named


@dataclass(frozen=True)
class Plan:
    """`shared` is the leaderboard without its entries."""

    suite: Suite
    settings: Settings
    dispatcher: Dispatcher
    shared: Results
    trials: list[Trial]
    origin: Origin
    registry: Registry


def make_plan(suite: Suite, settings: Settings, dispatcher: Dispatcher) -> Plan:
    if suite.task not in TASKS:
        raise suite.error(unknown("task", suite.task, TASKS), "task")
    main, plugin_files = task_named(suite.task), [Path(file) for file in settings.plugins]
    own_files = [suite.path(written, "plugins") for written in suite.plugins]
    for index, path in enumerate(own_files):
        if not path.is_file():
            raise suite.error(f"there is no plugin file {path}.", "plugins", index)
    tasks = {
        position: task_named(main.task_of(entry))
        for position, entry in enumerate(suite.entries)
        if entry.name in settings.only or not settings.only
    }
    for position, task in tasks.items():
        check_options(suite, task, position)
    registry = Registry(dispatcher, [*own_files, *plugin_files], settings.packed)
    cohorts = partial(simulate, registry, dispatcher)
    readers = Readers(registry, dispatcher)
    library = replace(
        settings.library, extra=registry.datasets, simulate=cohorts, converter=readers
    )
    corpus = main.corpus_of(suite, library, JobSurveyor(dispatcher))
    pipelines = {
        (name, task): PIPELINES[task.predicts](task(changed, corpus))
        for name, changed in suite.under_each_condition().items()
        for task in dict.fromkeys([main, *tasks.values()])
    }
    # Before any entry can read more data, so that the protocol does not depend on who runs.
    scored = {name: each.task for (name, task), each in pipelines.items() if task is main}
    shared = empty_board(suite, corpus, scored, protocol := Protocol.of(scored))
    if settings.official:
        shared = joining(shared, protocol, suite, corpus)

    def prepared(pair: tuple[str | None, int]) -> Trial:
        name, position = pair
        return prepare(name, pipelines[name, tasks[position]], position, registry, dispatcher)

    pool = ThreadPoolExecutor(len(dispatcher.workers))
    try:
        trials = list(pool.map(prepared, [(c.name, at) for c in shared.conditions for at in tasks]))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
    missing = {trial.method.entry.name: trial.missing for trial in trials if trial.missing}
    shared.not_installed = [NotInstalled(name=name, needs=needs) for name, needs in missing.items()]
    origin = Origin(
        suite=str(suite.file.resolve()),
        plugins=[str(path.resolve()) for path in plugin_files],
        data=str(library.folder),
        simulated=library.simulated,
        texts=suite.texts,
    )
    if suite.from_python:
        origin.extends, origin.entries = suite.from_python
        origin.objects = {
            key: b64encode(each.pickled).decode() for key, each in settings.packed.items()
        }
    trials = [trial for trial in trials if not trial.missing]
    return Plan(suite, settings, dispatcher, shared, trials, origin, registry)
