"""The program of a worker process: it runs one job at a time for `jobs.process`."""

import contextlib
import ctypes
import gc
import os
import pickle
import signal
import sys
import threading
import time
import traceback
import uuid
import warnings
import zlib
from pathlib import Path
from typing import Any, NamedTuple

from arena.errors import ArenaError
from arena.formats.files.sums import Stamps
from arena.runner.jobs.kept import Filed, Held, Lost
from arena.runner.jobs.memory import reuse_freed_memory
from arena.runner.jobs.progress import listeners

STARTED, NEWS, OK, BAD_INPUT, LOST, FAILED = "started", "news", "ok", "bad input", "lost", "failed"
LONGEST_REASON = 1000
LARGEST_SENT_BYTES = 2**23

_RARE_COLLECTION = 20_000  # new objects; speeds up the import of large libraries
_PR_SET_PDEATHSIG = 1
_PARENT_CHECK_S = 0.5
_HARNESS = Path(__file__).parents[2]


class Outcome(NamedTuple):
    pickled: bytes
    seconds: dict[str, float]  # of CPU time, by stage
    warnings: list[str]
    drew: bool  # from a shared generator, so that another seed may give another value
    reads: dict[str, dict[str, str]]  # see `jobs.reads`
    stamps: Stamps
    left_in: tuple[str, int, int] | None = None  # in place of `pickled`: a file, size and checksum

    @property
    def kept(self) -> Held | Filed:
        return Filed(self.left_in[0], 0, *self.left_in[1:]) if self.left_in else Held(self.pickled)

    @property
    def value(self) -> Any:
        return pickle.loads(self.kept.read())


def serve(parent: int, inbox: str) -> None:
    _end_with(parent)
    gc.set_threshold(_RARE_COLLECTION)
    reuse_freed_memory()
    warnings.filterwarnings("ignore", module="wfdb")
    # The pipes are ours alone: what a plugin prints goes to stderr, and it has nothing to read.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)

    def reply(*message: Any) -> None:
        pickle.dump(message, replies, pickle.HIGHEST_PROTOCOL)
        replies.flush()

    listeners.append(lambda news: reply(NEWS, news))
    with contextlib.suppress(EOFError):
        while True:
            request = pickle.load(requests)
            try:
                function, calls = pickle.loads(request)
                del request
                reply(STARTED, None)
                while calls:
                    reply(OK, _light(_run(function, calls.pop(0)), inbox))
            except Lost as error:
                reply(LOST, str(error))
            except BaseException as error:
                reply(BAD_INPUT if _is_bad_input(error) else FAILED, _reason(error))


def _run(function: Any, arguments: tuple[Any, ...]) -> Outcome:
    from arena.runner.jobs import chance, reads
    from arena.runner.jobs.job import spent

    chance.begin_job()
    reads.watch()
    spent.clear()
    reads.stamped.clear()
    try:
        with warnings.catch_warnings(record=True) as caught:
            pickled = pickle.dumps(function(*arguments), pickle.HIGHEST_PROTOCOL)
    finally:
        sys.stdout.flush()
    said = (each for each in caught if issubclass(each.category, UserWarning | RuntimeWarning))
    lines = list(dict.fromkeys(_one_line(each.message) for each in said))
    return Outcome(pickled, spent, lines, chance.were_drawn(), reads.read_so_far(), reads.stamped)


def _light(outcome: Outcome, inbox: str) -> Outcome:
    """A large result is left in a file, or the parent would hold one for each of its workers."""
    if not inbox or len(content := outcome.pickled) <= LARGEST_SENT_BYTES:
        return outcome
    path = Path(inbox, f".{uuid.uuid4().hex}")
    try:
        path.write_bytes(content)
    except OSError:
        with contextlib.suppress(OSError):
            path.unlink()
        return outcome
    return outcome._replace(pickled=b"", left_in=(str(path), len(content), zlib.crc32(content)))


def _one_line(message: object) -> str:
    return " ".join(str(message).split())[:LONGEST_REASON]


def _is_bad_input(error: BaseException) -> bool:
    """Bad data stops the run. The same error raised through a plugin fails only its entry."""
    files = (Path(frame.filename) for frame in traceback.extract_tb(error.__traceback__))
    in_harness = (file.is_relative_to(_HARNESS) and not _is_plugin_code(file) for file in files)
    return isinstance(error, ArenaError) and all(in_harness)


def _reason(error: BaseException) -> str:
    """The error in one line, with the last place in the plugin's own code."""
    if isinstance(error, ArenaError):
        return str(error)
    if isinstance(error, SystemExit):
        text = f"called exit({error.code!r})"
    else:
        text = f"{type(error).__name__}: {_one_line(error)}"
    places = [
        f" ({Path(frame.filename).name}:{frame.lineno})"
        for frame in traceback.extract_tb(error.__traceback__)
        if _is_plugin_code(Path(frame.filename))
    ]
    return text + "".join(places[-1:])


def _is_plugin_code(file: Path) -> bool:
    if file.is_relative_to(_HARNESS):
        return "plugins" in file.relative_to(_HARNESS).parts
    libraries = (sys.prefix, sys.base_prefix)
    return file.is_absolute() and not any(file.is_relative_to(f"{p}/lib") for p in libraries)


def _end_with(parent: int) -> None:
    """Never outlive the parent, even if it is killed outright while a plugin hangs."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(_PARENT_CHECK_S)
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()
