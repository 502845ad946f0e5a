"""What plugins take from outside their arguments, so that no result outlives a change to it.

Files, folders and environment variables are noted with their state. What cannot be followed, such
as another program or the network, is a `doubt`, and no later run gets that result.
"""

import builtins
import contextlib
import hashlib
import os
import re
import sys
import threading
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache, wraps
from importlib.machinery import EXTENSION_SUFFIXES, PathFinder
from multiprocessing import util
from pathlib import Path
from types import FrameType
from typing import Any

from arena.errors import ArenaError
from arena.formats.files.sums import Stamps, sha256_of, stamp_of
from arena.runner.jobs import checkpoints
from arena.runner.jobs.origins import KNOWN_LIBRARIES, is_known, is_plugins, is_users, package_of

LARGEST_HASHED_BYTES = 2**28  # beyond it, a file is known by its stamp
ABSENT, THERE = "absent", "there"
WORKING_FOLDER, STAMP, IMPORT = "the working folder", "the stamp of ", "module "
_NO_DATA = ("/proc/", "/sys/", "/dev/")
_FILES = {"open", "stat", "save", "sqlite3.connect"}
_FILES |= {"os.listdir", "os.scandir", "os.mkdir", "os.rename"}
_PROGRAMS = {"subprocess.Popen", "os.system", "os.exec", "os.spawn", "os.posix_spawn", "os.fork"}
_PROGRAMS |= {"_winapi.CreateProcess", "spawn"}
_NETWORK = {"socket.connect", "socket.getaddrinfo", "socket.gethostbyname", "socket.sendto"}
_EVENTS = _FILES | _PROGRAMS | _NETWORK | {"ctypes.dlopen", "ctypes.dlsym", "import", "variable"}
_LOADS_A_FILE = re.compile(r"(LGBM_|XG)\w*(FromModelfile|FromFile|FromURI|LoadModel)")

# The state of each when it was read: a path, a path and a slash for a folder's list, $VARIABLE, or
# one of the names above.
Reads = dict[str, str]

# These are of the whole process, since a module keeps what it read for later jobs.
reads: Reads = {}
vouched = False
_doubts: list[str] = []
_imported: dict[str, str] = {}  # packages, and who imported each
_written: set[str] = set()  # what the plugin made itself is no input
_logs: set[str] = set()
_environment: dict[str, str] = {}
_inside = threading.local()

# The job now running may put files here that its key does not cover, and that are too many to hash.
stamped: Stamps = {}


def state_of(name: str, environment: Mapping[str, str]) -> str:
    if name.startswith("$"):
        value = environment.get(name[1:])
        return ABSENT if value is None else hashlib.sha256(os.fsencode(value)).hexdigest()
    if name.startswith(STAMP):
        return stamp_of(name.removeprefix(STAMP))
    if name.startswith(IMPORT):
        origin = getattr(PathFinder.find_spec(name.removeprefix(IMPORT)), "origin", None)
        return origin if origin and is_users(origin) else ABSENT
    if name == WORKING_FOLDER:
        return str(Path.cwd())
    with contextlib.suppress(OSError, ValueError, ArenaError):
        path = Path(name)
        if name.endswith(os.sep):
            names = sorted(each.name for each in path.iterdir() if each.name != "__pycache__")
            return hashlib.sha256(repr(names).encode()).hexdigest()
        is_large = path.stat().st_size > LARGEST_HASHED_BYTES
        return THERE if not path.is_file() else stamp_of(name) if is_large else sha256_of(path)
    return ABSENT


def so_far() -> Reads:
    """A variable that only says where to write a log changes no result."""
    logs = {f"${name}" for name, value in _environment.items() if value in _logs} if _logs else ()
    own = {name: state for name, state in reads.items() if name not in logs}
    return own | {STAMP + path: stamp for path, stamp in stamped.items()}


def doubt() -> str:
    """Compiled code reads files unseen."""
    if _doubts or not _imported:
        return next(iter(_doubts), "")
    return _compiled_code(len(_imported), len(sys.modules), next(reversed(sys.modules)))


@lru_cache(maxsize=1)
def _compiled_code(*until_an_import: object) -> str:
    for name, module in sys.modules.copy().items():
        who = _imported.get(package := name.partition(".")[0])
        if who and str(getattr(module, "__file__", "")).endswith(tuple(EXTENSION_SUFFIXES)):
            return f"{who} uses the compiled code of {package}"
    return ""


def vouch(paths: Iterable[Any]) -> None:
    """The plugin says that these files and folders are all that it reads out of sight."""
    global vouched
    vouched = True
    for path in map(Path, paths):
        if not path.exists():
            raise FileNotFoundError(f"`depends_on` names {path}, which does not exist.")
        for each in (path, *path.rglob("*")):
            name = os.path.join(_absolute(each), "") if each.is_dir() else _absolute(each)  # noqa: PTH118
            reads.setdefault(name, state_of(name, {}))


def note(given: Any, listed: bool = False) -> None:
    path = _absolute(given)
    is_data = is_users(path) and not path.startswith(_NO_DATA) and "__pycache__" not in path
    name = os.path.join(path, "") if listed else path  # noqa: PTH118
    if is_data and name not in reads and not _is_own(path):
        reads[name] = state_of(name, _environment)


def watch(environment: Mapping[str, str]) -> None:
    """From now on. It cannot be undone, so only workers call it."""
    _environment.update(environment)
    sys.addaudithook(_heard)
    # Python announces none of these, and an import only if the module is new.
    for name in ("stat", "access"):
        setattr(os, name, wrapped := announced("stat", usual := getattr(os, name)))
        for able in (os.supports_dir_fd, os.supports_fd, os.supports_follow_symlinks):
            able.update([wrapped] if usual in able else [])
    for name in ("exists", "isfile", "isdir") if os.name == "nt" else ():  # which call no os.stat
        setattr(os.path, name, announced("stat", getattr(os.path, name)))
    builtins.__import__ = announced("import", builtins.__import__)
    variables = type(os.environ)
    variables.__getitem__ = announced("variable", variables.__getitem__)  # type: ignore[method-assign]
    if os.name == "posix":
        util.spawnv_passfds = announced("spawn", util.spawnv_passfds)


def announced(event: str, function: Callable[..., Any]) -> Any:
    @wraps(function)
    def announcing(*arguments: Any, **options: Any) -> Any:
        _heard(event, arguments)
        return function(*arguments, **options)

    return announcing


def _heard(event: str, arguments: tuple[Any, ...]) -> None:
    if event == "tempfile.mkdtemp":  # also one that the harness makes for a plugin
        _written.add(_absolute(arguments[0]))
    if event not in _EVENTS or getattr(_inside, "hook", False):
        return
    _inside.hook = True
    try:
        if event != "import" or not is_known(arguments[0].partition(".")[0]):
            _follow(event, arguments, sys._getframe(1))
    except Exception:  # or it would fail the plugin's own call
        pass
    finally:
        _inside.hook = False


def _follow(event: str, arguments: tuple[Any, ...], frame: FrameType | None) -> None:
    """Only what a plugin is behind. A thread is taken for a plugin's."""
    frames = []  # of libraries, the last first
    while frame and not is_plugins(frame.f_globals):
        if (module := frame.f_globals.get("__name__")) == "arena.runner.registry.objects":
            break
        if frame.f_code.co_name == "serve" and module == "arena.runner.jobs.worker":
            return
        if not str(module).startswith("arena.runner.jobs."):
            frames.append(frame)
        frame = frame.f_back
    calls = [(package_of(each.f_globals), each.f_code.co_name) for each in frames]
    importing = [package for package, function in calls if function == "<module>"]
    if any(map(is_known, importing)) or any(package == "numba" for package, _ in calls):
        return  # its own housekeeping, such as a cache of compiled code
    is_in_file = frame and is_plugins(frame.f_globals) and "__file__" in frame.f_globals
    who = Path(frame.f_globals["__file__"]).name if frame and is_in_file else "a plugin"
    caller = next((each for each, _ in calls if each not in sys.stdlib_module_names), "")
    if event == "import" and caller not in KNOWN_LIBRARIES:
        _imported.setdefault(package := arguments[0].partition(".")[0], who)
        if package and not caller and IMPORT + package not in reads:
            reads[IMPORT + package] = state_of(IMPORT + package, {})
    elif event == "ctypes.dlopen" and arguments[0] and caller not in KNOWN_LIBRARIES:
        _doubts.append(f"{who} uses the compiled code of {Path(arguments[0]).name}")
    elif importing or any(function == "_find_and_load" for _, function in calls):
        return  # a library is being imported, and looks around
    elif event == "ctypes.dlsym" and _LOADS_A_FILE.fullmatch(arguments[1]):
        _doubts.append(f"{who} has compiled code load a file")
    elif event in _NETWORK:
        _doubts.append(f"{who} uses the network")
    elif event in ("os.fork", "spawn") or (event in _PROGRAMS and caller not in KNOWN_LIBRARIES):
        _doubts.append(f"{who} starts another program")
    elif event == "variable" and caller not in KNOWN_LIBRARIES:
        reads[f"${arguments[1]}"] = state_of(f"${arguments[1]}", _environment)
    elif event in _FILES and not isinstance(arguments[0], int):
        _follow_file(event, arguments)


def _follow_file(event: str, arguments: tuple[Any, ...]) -> None:
    path = _absolute(arguments[1 if event in ("os.rename", "save") else 0] or ".")
    flags = arguments[2] if event == "open" else 0
    if event == "sqlite3.connect":
        path = _absolute(re.sub(r"^file:(//)?|\?.*", "", os.fsdecode(arguments[0])))
        note(f"{path}-wal")
    is_new = (event == "os.mkdir" or flags & os.O_CREAT) and not os.path.lexists(path)
    if flags & os.O_APPEND and flags & os.O_WRONLY:
        _logs.add(path)
        checkpoints.writing(path)
    elif event in ("os.rename", "save") or flags & os.O_TRUNC or is_new:
        _written.add(path)
        checkpoints.writing(path)
    else:
        note(path, listed=event in ("os.listdir", "os.scandir"))
        if event == "open":
            checkpoints.reading(path)


def _is_own(path: str) -> bool:
    return not _written.isdisjoint([path, *map(str, Path(path).parents)])


def _absolute(path: Any) -> str:
    return os.path.abspath(os.fsdecode(path))  # noqa: PTH100
