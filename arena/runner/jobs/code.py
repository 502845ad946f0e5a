"""The source files behind a module, found without running any, so that an edit is never missed."""

import ast
import contextlib
import hashlib
import importlib.util
import re
import sys
import threading
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from importlib.machinery import ModuleSpec
from itertools import islice
from pathlib import Path

from arena.formats.files.sums import Files, forget_sums, sha256_of
from arena.runner.jobs.hashing import Keyed, digest
from arena.runner.jobs.origins import BUILT_INS, PACKAGE, is_library, is_the_arena

_LONGEST_FILE_NAME = 200
MOST_FILES_SEARCHED = 2000
_SOURCES = "[!.]*.py"  # macOS leaves a `._name.py` beside each on some drives
_MODULE, _LAZY = re.compile(r"\w[\w.]*"), re.compile(r"\w[\w.]*:[\w.]+")
_parsing = threading.Lock()  # Python 3.11 raises SystemError if two threads parse at once


@dataclass(frozen=True)
class Code(Keyed):
    """A module's file first, then its helpers and the data files that they name."""

    files: tuple[Files, ...] = ()
    in_memory: str = ""  # a digest of code that is in no file, such as a notebook's

    @cached_property
    def key(self) -> str:
        sums = repr([self.in_memory, *(each.sums for each in self.files)])
        return hashlib.sha256(sums.encode()).hexdigest()

    @property
    def is_built_in(self) -> bool:
        is_in_files = bool(self.files) and not self.in_memory
        return is_in_files and all(is_the_arena(each.folder) for each in self.files)


def forget_code() -> None:
    """Look at the files again: they may have been edited since this process last ran a suite."""
    for remembered in (code_of, environment, _file_of):
        remembered.cache_clear()
    forget_sums()


@cache
def environment() -> str:
    """A hash of Python's version, the installed libraries' lists of files, and the harness."""
    installed = {
        (path.name, sha256_of(path / "RECORD") if (path / "RECORD").is_file() else "")
        for folder in filter(None, sys.path)
        for path in Path(folder).glob("*.*-info")
    }
    # A report or a command changes no job's result, and a built-in plugin only its own jobs'.
    apart = {PACKAGE / "cli", PACKAGE / "report", BUILT_INS}
    harness = [sha256_of(p) for p in PACKAGE.rglob(_SOURCES) if apart.isdisjoint(p.parents)]
    return digest(sys.version, sorted(installed), sorted(harness))


def own_code() -> str:
    """A hash of the package's source, the same in a wheel and in a checkout on any system."""
    files = {*PACKAGE.rglob(_SOURCES), *BUILT_INS.rglob(_SOURCES)} - {PACKAGE / "plugins.py"}
    return digest(sorted(path.read_bytes().replace(b"\r\n", b"\n") for path in files))


@cache
def code_of(module: str, file: Path | None = None) -> Code:
    """Follow imports from `module`, or from a plugin `file`, up to the harness and libraries."""
    beside, own_package = file.parent if file else None, module.split(".")[0]
    found: dict[Path, None] = {}
    pending = [(module, file)]
    while pending:
        name, path = pending.pop()
        path = path or _file_of(name, beside)
        is_own = name.split(".")[0] in (own_package, "")
        if not path or path in found or (is_library(path) and not is_own):
            continue
        found[path] = None
        if path.suffix != ".py":
            continue
        package = name if path.name == "__init__.py" else name.rpartition(".")[0]
        imports, texts = _mentions(path, sha256_of(path), package)
        pending += [(each, None) for each in (*imports, name.rpartition(".")[0])]
        pending += _data_files(texts, path.parent)
        if "arena.create" in imports:
            found |= dict.fromkeys(sorted(BUILT_INS.rglob(_SOURCES)))
        if "importlib" in imports:
            pending += [(text, None) for text in texts if _MODULE.fullmatch(text)]
        if file:  # its lazy "module:Class" targets have to travel with it
            pending += [(text.split(":")[0], None) for text in texts if _LAZY.fullmatch(text)]
    return Code(tuple(Files.of(path.parent, [path.name]) for path in found))


def files_within(folder: Path) -> Iterator[Path]:
    """Those nearest the top, up to a limit: the folder may be someone's home."""
    folders, seen = [folder], 0
    for each in folders:
        with contextlib.suppress(OSError):
            for path in sorted(islice(each.iterdir(), MOST_FILES_SEARCHED - seen)):
                seen += 1
                if path.name.startswith((".", "__pycache__")):
                    continue
                if path.is_file():
                    yield path
                elif path.is_dir():
                    folders.append(path)


def _data_files(texts: list[str], folder: Path) -> Iterator[tuple[str, Path]]:
    """The weights and tables that a source file names, as a path or as a folder and a name."""
    pieces = {piece for text in texts for piece in re.split(r"[/\\]", text)} - {"", ".", ".."}
    for text in sorted({*texts, *pieces}):
        with contextlib.suppress(OSError):
            if text in texts and (folder / text).is_file():
                yield "", folder / text if _stays_below(text) else (folder / text).resolve()
            elif text in pieces and (folder / text).is_dir():
                yield from (
                    ("", path) for path in files_within(folder / text) if path.name in pieces
                )


def _stays_below(text: str) -> bool:
    return not Path(text).is_absolute() and ".." not in Path(text).parts


def is_neighbour(name: str, folder: Path, elsewhere: ModuleSpec | None) -> bool:
    """A module beside a plugin file comes before all but the arena and installed libraries."""
    if name == "arena" or name in sys.stdlib_module_names:
        return False
    if elsewhere and elsewhere.origin and is_library(Path(elsewhere.origin)):
        return False
    return (folder / f"{name}.py").is_file() or (folder / name / "__init__.py").is_file()


@cache
def _file_of(module: str, beside: Path | None) -> Path | None:
    top, *inner = module.split(".")
    if not top or top in sys.stdlib_module_names or (top == "arena" and inner[:1] != ["plugins"]):
        return None
    try:
        spec = importlib.util.find_spec(top)
    except (ImportError, ValueError):
        spec = None
    if beside and is_neighbour(top, beside, spec):
        spec = None
    if top == "arena":
        stems = [BUILT_INS.joinpath(*inner[1:])]
    elif spec and spec.submodule_search_locations:
        stems = [Path(folder).joinpath(*inner) for folder in spec.submodule_search_locations]
    elif spec:
        return Path(spec.origin) if spec.has_location and spec.origin and not inner else None
    else:
        stems = [beside.joinpath(top, *inner)] if beside else []
    for stem in stems:
        endings = ("so", "pyd") if top != "arena" else ()
        compiled = sorted(path for e in endings for path in stem.parent.glob(f"{stem.name}.*{e}"))
        for path in (stem / "__init__.py", *compiled, stem.with_name(f"{stem.name}.py")):
            if path.is_file():
                return path
    return None


@lru_cache(maxsize=4096)
def _mentions(path: Path, sha256: str, package: str) -> tuple[list[str], list[str]]:
    """The modules that a source file may import, and its texts that may name a file."""
    try:
        with _parsing:
            nodes: list[ast.AST] = [ast.parse(path.read_bytes())]
    except (SyntaxError, ValueError):
        return [], []  # reported when it is imported
    imports, texts = [], []
    while nodes:
        node = nodes.pop()
        if isinstance(node, ast.Import):
            imports += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            parents = (
                package.split(".")[: package.count(".") + 2 - node.level] if node.level else []
            )
            base = ".".join(filter(None, (*parents, node.module)))
            imports += [base, *(f"{base}.{alias.name}" for alias in node.names)]
        elif isinstance(node, ast.Attribute) and getattr(node.value, "id", "") == "arena":
            imports.append(f"arena.{node.attr}")
        elif isinstance(node, ast.Constant):
            if isinstance(node.value, str) and 0 < len(node.value) < _LONGEST_FILE_NAME:
                texts.append(node.value)
        elif isinstance(node, ast.If) and getattr(node.test, "id", "") == "TYPE_CHECKING":
            nodes += node.orelse
        else:
            nodes += ast.iter_child_nodes(node)
    return imports, texts
