"""The source of an entry's own plugins, taken as it runs, for its bundle."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from arena.board.bundles.recipe import SUITE, Sources
from arena.formats.files.sums import Files
from arena.formats.files.text import decoded
from arena.runner.jobs.origins import is_the_arena
from arena.runner.pipelines.method import Method
from arena.runner.registry.building import Plugin
from arena.runner.registry.objects import Packed
from arena.runner.registry.sources import BUILT_IN

# Any other kind of file may hold weights or signals.
CODE_ENDINGS = (".py", ".yaml", ".yml", ".toml")
LARGEST_FILE = 500_000


def sources_of(method: Method) -> Sources:
    sources, paths = Sources(), dict[Path, str]()
    for part in _parts([method.plugins, method.weights]):
        if isinstance(part, Packed):
            sources.not_carried.append(f"{part.name}, which was given from Python")
        elif isinstance(part, Files):
            paths[part.first] = part.first.name
        elif own := part.source.files:
            paths |= {own.folder / name: Path(name).as_posix() for name, _ in own.sums}
            if part.target:
                sources.renamed[part.name] = f"{own.first.name}:{part.target}"
            elif own.first.name not in sources.plugins:
                sources.plugins.append(own.first.name)
        elif part.source.origin != BUILT_IN and not part.target:
            sources.packages[part.source.origin] = part.source.module
        for files in () if isinstance(part, Files) else part.code.files:
            paths.setdefault(files.first, _importable_as(files.first))
    for path, name in paths.items():
        if not is_the_arena(path):
            text = _text(path)
            if name == SUITE or text is None or sources.files.setdefault(name, text) != text:
                sources.not_carried.append(name)
    sources.not_carried += ["the annotation files"] if method.entry.annotations else []
    sources.not_carried += ["the table of probabilities"] if method.entry.probabilities else []
    sources.not_carried = list(dict.fromkeys(sources.not_carried))
    return sources


def _parts(value: Any) -> Iterator[Plugin | Files | Packed]:
    if isinstance(value, Plugin | Files | Packed):
        yield value
    if isinstance(value, Plugin):
        value = [value.target, value.parameters]
    for each in value.values() if isinstance(value, dict) else ():
        yield from _parts(each)
    for each in value if isinstance(value, list) else ():
        yield from _parts(each)


def _importable_as(path: Path) -> str:
    root = next(each for each in path.parents if not (each / "__init__.py").is_file())
    return path.relative_to(root).as_posix()


def _text(path: Path) -> str | None:
    if path.suffix in CODE_ENDINGS and path.is_file() and path.stat().st_size <= LARGEST_FILE:
        return decoded(path.read_bytes())
    return None
