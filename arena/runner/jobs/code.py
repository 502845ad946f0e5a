"""The source files behind a module, found without running any, so that an edit is never missed."""

import ast
import contextlib
import hashlib
import importlib.util
import re
import sys
import sysconfig
import threading
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from importlib.machinery import ModuleSpec
from itertools import islice
from pathlib import Path

from arena.formats.files.sums import Files, forget_sums, sha256_of

_LIBRARY_FOLDERS = {"site-packages", "dist-packages"}
_STANDARD_LIBRARY = Path(sysconfig.get_path("stdlib"))
_LONGEST_FILE_NAME = 200
MOST_FILES_SEARCHED = 2000
_MODULE, _LAZY = re.compile(r"\w[\w.]*"), re.compile(r"\w[\w.]*:[\w.]+")
_IMPORT = re.compile(r"^ *(from [\w.]+ import (?:\([^)]*\)|.*)|import [\w.]+(?= as |$| *#))", re.M)
_FOR_TYPES = re.compile(r"^if TYPE_CHECKING:.*\n(?: .*\n|\n)*", re.M)
# Names that `arena` imports on first use, where reading its source cannot follow.
_BEHIND_THE_API = {
    "arena.read_text": "arena.formats.files.text",
    "arena.load_record": "arena.data.records",
}

_parsing = threading.Lock()  # Python 3.11 raises SystemError if two threads parse at once


@dataclass(frozen=True)
class Code:
    """A module's file first, then its helpers and the data files that they name."""

    files: tuple[Files, ...] = ()
    in_memory: str = ""  # a digest of code that is in no file, such as a notebook's

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(
            repr([self.in_memory, *(each.sums for each in self.files)]).encode()
        ).hexdigest()


def forget_code() -> None:
    """Look at the files again: they may have been edited since this process last ran a suite."""
    for remembered in (code_of, environment, _file_of):
        remembered.cache_clear()
    forget_sums()


@cache
def environment() -> str:
    """A hash of the Python version and the version of every installed library."""
    installed = sorted(
        {
            path.name
            for folder in sys.path
            if folder
            for pattern in ("*.dist-info", "*.egg-info")
            for path in Path(folder).glob(pattern)
        }
    )
    return hashlib.sha256(repr((sys.version, installed)).encode()).hexdigest()


@cache
def code_of(module: str, file: Path | None = None) -> Code:
    """Follow imports from `module`, or from a plugin `file`, as far as the installed libraries."""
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
        is_harness = name.split(".")[0] == "arena" and not name.startswith("arena.plugins.")
        imports, texts = _mentions(path, sha256_of(path), package, is_harness)
        pending += [(_BEHIND_THE_API.get(each, each), None) for each in imports]
        pending.append((name.rpartition(".")[0], None))
        if "arena.create" in imports:
            pending += _built_in_plugins()
        if is_harness:
            continue  # the harness names no data files and imports nothing by name
        pending += _data_files(texts, path.parent)
        if "importlib" in imports:
            pending += [(text, None) for text in texts if _MODULE.fullmatch(text)]
        if file:  # its lazy "module:Class" targets have to travel with it
            pending += [(text.split(":")[0], None) for text in texts if _LAZY.fullmatch(text)]
    return Code(tuple(Files.of(path.parent, [path.name]) for path in found))


def own_code() -> list[str]:
    """The sums of the package's source files, the same in a checkout and in a wheel."""
    package = Path(__file__).parents[2]
    files = {*package.rglob("*.py"), *_plugins_folder().rglob("*.py")} - {package / "plugins.py"}
    return sorted(map(sha256_of, files))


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


def is_library(path: Path) -> bool:
    installed = _LIBRARY_FOLDERS & set(path.parts) or path.is_relative_to(_STANDARD_LIBRARY)
    return bool(installed) and not is_the_arena(path)


def is_the_arena(path: Path) -> bool:
    return path.is_relative_to(Path(__file__).parents[2]) or path.is_relative_to(_plugins_folder())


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


def _built_in_plugins() -> Iterator[tuple[str, Path]]:
    for path in sorted(_plugins_folder().rglob("*.py")):
        parts = path.relative_to(_plugins_folder()).with_suffix("").parts
        yield ".".join(("arena.plugins", *parts)).removesuffix(".__init__"), path


@cache
def _plugins_folder() -> Path:
    return Path(importlib.import_module("arena.plugins").__path__[0])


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
    if not top or top in sys.stdlib_module_names:
        return None
    try:
        spec = importlib.util.find_spec(top)
    except (ImportError, ValueError):
        spec = None
    if beside and is_neighbour(top, beside, spec):
        spec = None
    if module.startswith("arena.plugins."):
        stems = [_plugins_folder().joinpath(*inner[1:])]
    elif spec and spec.submodule_search_locations:
        stems = [Path(folder).joinpath(*inner) for folder in spec.submodule_search_locations]
    elif spec:
        return Path(spec.origin) if spec.has_location and spec.origin and not inner else None
    else:
        stems = [beside.joinpath(top, *inner)] if beside else []
    for stem in stems:
        compiled = sorted(stem.parent.glob(f"{stem.name}.*so")) if top != "arena" else []
        for path in (stem / "__init__.py", *compiled, stem.with_name(f"{stem.name}.py")):
            if path.is_file():
                return path
    return None


@lru_cache(maxsize=4096)
def _mentions(
    path: Path, sha256: str, package: str, is_harness: bool
) -> tuple[list[str], list[str]]:
    """The modules that a source file may import, and its texts that may name a file."""
    try:
        with _parsing:
            source = _imports_alone(path) if is_harness else path.read_bytes()
            nodes: list[ast.AST] = [ast.parse(source)]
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


def _imports_alone(path: Path) -> str:
    """Every run reads most of the harness, and parsing all of it would take ten times as long."""
    return "\n".join(_IMPORT.findall(_FOR_TYPES.sub("", path.read_text("utf-8"))))
