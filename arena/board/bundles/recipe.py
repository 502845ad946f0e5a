"""A bundle's `code/`: the suite and the plugins' source, with nothing of the user's machine."""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath
from typing import Any

from pydantic import BaseModel

from arena.data.suite.document import as_yaml, read_document
from arena.data.suite.loading import load_suite
from arena.data.suite.model import Suite
from arena.errors import ArenaError

SUITE = "suite.yaml"
_START = r"(?:~[/\\]|[A-Za-z]:[/\\]|/(?!(?:usr|bin|dev|proc)/)(?=\w))"
# Within quotes a path may have spaces.
_PATH = re.compile(rf"(?<=[\"']){_START}[^\"'\n]*(?=[\"'])|(?<![\w:/.)\]}}~]){_START}[^\s\"'),;]*")


@dataclass(frozen=True)
class DataFolder:
    """Where the folders and tables are that a bundle's suite names."""

    path: Path
    elsewhere: dict[str, Path] = field(default_factory=dict)

    def path_of(self, name: str) -> Path:
        """`--data` may also be the very folder that is meant."""
        is_itself = Path(name).parts[0] == self.path.name and not (self.path / name).exists()
        return self.elsewhere.get(name) or (self.path.parent if is_itself else self.path) / name


class Sources(BaseModel):
    """The code that an entry ran with, apart from the arena's own and that of libraries."""

    files: dict[str, str] = {}  # text, by its path under `code/`
    plugins: list[str] = []  # those that have hooks
    packages: dict[str, str] = {}  # the entry point of each that was installed
    renamed: dict[str, str] = {}  # `sub/net.py:Net` is `net.py:Net` there
    not_carried: list[str] = []

    def portable(self, value: Any) -> Any:
        """Any value of a suite or a result, with the names that its files have in a bundle."""
        if isinstance(value, dict):
            return {self.portable(key): self.portable(each) for key, each in value.items()}
        if isinstance(value, list):
            return list(map(self.portable, value))
        if not isinstance(value, str):
            return value
        if (name := PureWindowsPath(value).name) in (*self.files, *self.not_carried):
            return name
        return self.renamed.get(value) or without_paths(f'"{value}"')[1:-1]


def without_paths(text: str) -> str:
    """A file of this machine keeps its own name, and a folder becomes `.`."""

    def shortened(found: re.Match[str]) -> str:
        path = PureWindowsPath(found[0])
        if found[0].startswith("/") and not os.path.isdir(f"/{path.parts[1]}"):  # noqa: PTH112
            return found[0]  # such as a unit
        return path.name if path.suffix else "."

    return _PATH.sub(shortened, text)


def suite_text(
    suite: Suite, name: str, entry: str, seeds: int, sources: Sources, data: DataFolder
) -> str:
    """One file with that entry alone. Its data are named as if in a data folder, which is told."""
    values, at = suite.as_written, [each.name for each in suite.entries].index(entry)
    own = values["entries"][at] | suite.entries[at].model_dump(
        include={"guided"}, exclude_defaults=True
    )
    if "annotations" in own:
        own["annotations"]["path"] = "annotations"
    own_data = [(suite.path(each.path, "data"), each.name) for each in suite.data if each.path]
    folders = {folder: name or folder.name for folder, name in own_data}

    def in_a_data_folder(written: str, option: str) -> str:
        path = suite.path(written, option)
        inside = (
            Path(n, path.relative_to(f)) for f, n in folders.items() if path.is_relative_to(f)
        )
        data.elsewhere[there := next(inside, Path(path.name)).as_posix()] = path
        return there

    _move_data(values, in_a_data_folder)
    for option in ("name", "entries", "claims", "guided", "plugins"):
        values.pop(option, None)
    plugins = {"plugins": sources.plugins} if sources.plugins else {}
    values |= {"repeats": seeds, **plugins, "entries": [own]}
    return as_yaml({"name": name} | sources.portable(values))


def suite_values(file: Path, data: DataFolder) -> dict[str, Any]:
    """A stranger's suite, with whole paths. It may name nothing outside the data folder."""
    document = read_document(file, {})
    values, entries = document.values, [entry for entry, _ in document.entries()]
    if "extends" in values or any(isinstance(e, dict) and {"from", "grid"} & {*e} for e in entries):
        raise ArenaError(f"{file}: a bundle's suite has no `extends`, `from` or `grid`.")

    def whole(written: str, option: str) -> str:
        path = PureWindowsPath(written)
        if path.anchor or not path.parts or ".." in path.parts or written.startswith("~"):
            raise document.error(f"'{written}' is outside the data folder.", option)
        return str(data.path_of(written))

    load_suite(file)  # so that a mistake is told by its line
    _move_data(values, whole)
    return values


def suite_at(file: Path, values: dict[str, Any]) -> Suite:
    """As if that file held them."""
    return load_suite(file, texts={str(file.resolve()): as_yaml(values)})


def _move_data(values: dict[str, Any], moved: Callable[[str, str], str]) -> None:
    """`moved` gets each path of a folder or a table, and the option that it stands in."""
    data, task = values["data"], values.get("task", "")
    blocks = [(each, "data") for each in (data if isinstance(data, list) else [data])]
    for block, option in [*blocks, (values.get(task, {}), task)]:
        keys = ("path", "patients", "labels") if option == "data" else ("table",)
        for key in keys if isinstance(block, dict) else ():
            if block.get(key):
                block[key] = moved(str(block[key]), option)
