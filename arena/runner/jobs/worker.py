"""The program of a worker process: it runs one job at a time for `jobs.process`."""

import contextlib
import gc
import importlib
import os
import pickle
import sys
import threading
import time
import traceback
import warnings
from collections.abc import Callable
from dataclasses import astuple
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from arena.errors import ArenaError
from arena.runner.jobs import checkpoints, reads, seeding, state
from arena.runner.jobs.job import leads_read, spent
from arena.runner.jobs.kept import Filed, Held, Lost, Remote
from arena.runner.jobs.origins import PACKAGE, PRELOADED, is_plugins, is_users
from arena.runner.jobs.progress import listeners

STARTED, NEWS, OK, BAD_INPUT, LOST, FAILED = "started", "news", "ok", "bad input", "lost", "failed"
LONGEST_REASON = 1000
LARGEST_SENT_BYTES = 2**23

# One thread each: sums then add up in the same order however many workers there are.
ONE_THREAD = dict.fromkeys(
    (
        "OMP_NUM_THREADS",
        "OPENBLAS_NUM_THREADS",
        "MKL_NUM_THREADS",
        "VECLIB_MAXIMUM_THREADS",
        "NUMBA_NUM_THREADS",
    ),
    "1",
)
# glibc keeps what is freed: clearing each batch's pages anew can double an epoch's time.
_KEEP_MEMORY = {"MALLOC_MMAP_MAX_": "0", "MALLOC_TRIM_THRESHOLD_": str(2**31 - 1)}
SETTINGS = ONE_THREAD | _KEEP_MEMORY | {"PYTHONHASHSEED": "0"}

_RARE_COLLECTION = 20_000  # new objects; speeds up the import of large libraries
_PARENT_CHECK_S = 0.5


class Start(NamedTuple):
    """A process's first message: how things stand in its parent."""

    folder: Path
    environment: dict[str, str]
    path: list[str]
    inbox: str


class Outcome(NamedTuple):
    result: bytes | tuple[str, int, int] | Remote  # its pickle, or the fields of a `Filed`
    seconds: dict[str, float]  # of CPU time, by stage
    warnings: list[str]
    drew: bool  # from a shared generator, so that another seed may give another value
    reads: reads.Reads
    doubt: str
    leads: frozenset[int]

    @property
    def kept(self) -> Held | Filed | Remote:
        if isinstance(self.result, Remote):
            return self.result
        return Held(self.result) if isinstance(self.result, bytes) else Filed(*self.result)

    @property
    def value(self) -> Any:
        return pickle.loads(self.kept.read())


def serve() -> None:
    # The pipes are ours alone: what a plugin prints goes to stderr, and it has nothing to read.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr  # which escapes what a Windows code page lacks, where stdout raises
    known, state.last_preloaded = set[str](), next(reversed(sys.modules))

    def reply(status: str, content: Any) -> None:
        new = [name for name in state.new_modules() if name not in known]
        known.update(new)
        pickle.dump((status, content, list(filter(_may_preload, new))), replies, 5)
        replies.flush()

    listeners.append(lambda news: reply(NEWS, news))
    with contextlib.suppress(EOFError):
        _begin(start := pickle.load(requests))
        while True:
            request = pickle.load(requests)
            try:
                function, calls = pickle.loads(request)
                del request
                reply(STARTED, None)
                while calls:
                    if state.reset():
                        _enter(start)
                    reply(OK, run_job(function, calls.pop(0)))
            except BaseException as error:
                reply(*failure(error))


def _enter(start: Start) -> None:
    os.chdir(start.folder)
    os.environ.clear()
    os.environ.update(start.environment | SETTINGS)


def _begin(start: Start) -> None:
    _enter(start)
    checkpoints.inbox = start.inbox
    sys.path[:] = start.path
    importlib.invalidate_caches()
    gc.set_threshold(_RARE_COLLECTION)
    warnings.filterwarnings("ignore", module="wfdb")
    SourceFileLoader.exec_module = _import  # type: ignore[method-assign,assignment]
    np.random.bit_generator.randbits = seeding.entropy  # type: ignore[attr-defined]
    _set_up_torch()
    reads.watch(start.environment)
    if os.name == "posix":
        threading.Thread(target=_end_with, args=[os.getppid()], daemon=True).start()


def _import(
    loader: SourceFileLoader,
    module: ModuleType,
    as_usual: Callable[..., None] = SourceFileLoader.exec_module,
) -> None:
    with state.importing():
        if is_users(loader.path) and is_plugins(vars(module)):
            reads.note(loader.path)
            # Bytecode is dated to the second, and would hide a quick edit.
            exec(loader.source_to_code(loader.get_data(loader.path), loader.path), vars(module))
        else:
            as_usual(loader, module)
    if module.__name__ == "torch":
        _set_up_torch()


def _set_up_torch() -> None:
    if torch := sys.modules.get("torch"):
        seeding.seed_torch()
        torch.save = reads.announced("save", torch.save)  # type: ignore[attr-defined]


def _may_preload(module: str) -> bool:
    """Not the built-in plugins: an exported model brings its own."""
    is_harness = module.startswith("arena.") and not module.startswith("arena.plugins")
    return is_harness or module.partition(".")[0] in PRELOADED


def run_job(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Outcome:
    seeding.begin_job()
    spent.clear()
    leads_read.clear()
    reads.stamped.clear()
    with warnings.catch_warnings(record=True) as caught, checkpoints.guarded():
        try:
            pickled = pickle.dumps(function(*arguments), pickle.HIGHEST_PROTOCOL)
        finally:
            sys.stdout.flush()
    said = (each for each in caught if issubclass(each.category, UserWarning | RuntimeWarning))
    return Outcome(
        _light(pickled, checkpoints.inbox),
        dict(spent),
        list(dict.fromkeys(_one_line(each.message) for each in said)),
        seeding.were_drawn(),
        reads.so_far(),
        "" if reads.vouched else reads.doubt(),
        frozenset(leads_read),
    )


def _light(pickled: bytes, inbox: str) -> bytes | tuple[str, int, int]:
    """A large result is left in a file, or the parent would hold one for each of its workers."""
    if inbox and len(pickled) > LARGEST_SENT_BYTES:
        with contextlib.suppress(OSError):
            return astuple(Filed.written(Path(inbox), pickled))
    return pickled


def failure(error: BaseException) -> tuple[str, str]:
    """Bad data stops the run. The same error raised through a plugin fails only its entry."""
    if isinstance(error, Lost):
        return LOST, str(error)
    frames = traceback.extract_tb(error.__traceback__)
    places = [
        f" ({Path(frame.filename).name}:{frame.lineno})"
        for frame in frames
        if _is_plugin_code(Path(frame.filename))
    ]
    if isinstance(error, ArenaError):
        in_harness = all(Path(frame.filename).is_relative_to(PACKAGE) for frame in frames)
        return BAD_INPUT if in_harness and not places else FAILED, str(error)
    if isinstance(error, SystemExit):
        text = f"called exit({error.code!r})"
    else:
        text = f"{type(error).__name__}: {_one_line(error)}"
    return FAILED, text + "".join(places[-1:])


def _one_line(message: object) -> str:
    return " ".join(str(message).split())[:LONGEST_REASON]


def _is_plugin_code(file: Path) -> bool:
    if file.is_relative_to(PACKAGE):
        return "plugins" in file.relative_to(PACKAGE).parts
    libraries = (sys.prefix, sys.base_prefix)
    return file.is_absolute() and not any(file.is_relative_to(f"{p}/lib") for p in libraries)


def _end_with(parent: int) -> None:
    """Never outlive the parent, even if it is killed outright while a plugin hangs."""
    while os.getppid() == parent:
        time.sleep(_PARENT_CHECK_S)
    os._exit(1)
