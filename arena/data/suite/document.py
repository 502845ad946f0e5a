"""YAML read into plain values, remembering the line that each came from."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from arena.data.suite.options import PLUGIN_OPTIONS
from arena.errors import ArenaError
from arena.formats.files.text import read_text

MOST_BYTES = 2_000_000
MOST_VALUES = 200_000
CHARACTERS_A_VALUE = 20  # a long text counts as many values
DEEPEST = 30
WIDEST = 100  # characters, of a line that is written

Keys = tuple[str | int, ...]
Texts = dict[str, str]  # of suite files, by their whole paths
Placed = tuple[Any, dict[Keys, tuple[Path, int]]]

# Narrower than YAML 1.1, which reads record 04015 as octal and a class `no` as false.
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
# Below these, Python's None is meant. Elsewhere it may name a class.
_WITH_PARAMETERS = {*PLUGIN_OPTIONS, "quality", "training", "search", "grid"}
_WHOLE = re.compile(r"[-+]?(0|[1-9]\d{0,17})")
_DECIMAL = re.compile(r"[-+]?((\d+\.\d*|\.\d+)([eE][-+]?\d+)?|[1-9]\d*[eE][-+]?\d{1,2})")
_CURLY_QUOTED = re.compile(r"[\u2018-\u201e](.*)[\u2018-\u201e]")


@dataclass
class Document:
    """`places` has the file and line of every value, by the keys that lead to it."""

    values: dict[str, Any]
    places: dict[Keys, tuple[Path, int]] = field(default_factory=dict)

    def place(self, *keys: str | int) -> tuple[Path, int]:
        """The place of the last value on the way to `keys` that was written in the file."""
        found: Keys = ()
        for key in keys:
            if (*found, key) in self.places:
                found = (*found, key)
        return self.places[found]

    def error(self, message: str, *keys: str | int) -> ArenaError:
        file, line = self.place(*keys)
        return ArenaError(f"{file}:{line}: {message}")

    def entries(self) -> list[Placed]:
        """Each entry with the places of its own values."""
        entries = self.values.get("entries")
        placed: list[Placed] = [(each, {}) for each in entries] if isinstance(entries, list) else []
        for keys, place in self.places.items() if placed else ():
            if keys[:1] == ("entries",) and keys[1:]:
                placed[int(keys[1])][1][keys[2:]] = place
        return placed

    def with_entries(self, entries: list[Placed]) -> "Document":
        if not entries:
            return self  # whatever stands there is refused later
        places = {k: v for k, v in self.places.items() if k[:1] != ("entries",) or len(k) == 1}
        for index, (_, own) in enumerate(entries):
            places |= {("entries", index, *keys): place for keys, place in own.items()}
        return Document(self.values | {"entries": [entry for entry, _ in entries]}, places)

    def over(self, base: "Document") -> "Document":
        """This document's options, and those of `base` that it does not set."""
        inherited = {k: v for k, v in base.places.items() if k and k[0] not in self.values}
        return Document(base.values | self.values, inherited | self.places)


def size_of(value: Any) -> int:
    """In values, as `MOST_VALUES` counts them."""
    if isinstance(value, dict):
        return 1 + sum(len(str(k)) // CHARACTERS_A_VALUE + size_of(v) for k, v in value.items())
    if isinstance(value, list):
        return 1 + sum(map(size_of, value))
    return 1 + (len(value) // CHARACTERS_A_VALUE if isinstance(value, str) else 0)


def read_document(path: Path, texts: Texts) -> Document:
    """The file is read only if `texts` lacks it, and is then added."""
    if (key := str(path.resolve())) not in texts:
        if path.is_file() and path.stat().st_size > MOST_BYTES:
            raise ArenaError(f"{path}: is larger than a suite may be ({MOST_BYTES:,} bytes).")
        texts[key] = read_text(path)
    try:
        root = yaml.compose(texts[key], Loader=yaml.BaseLoader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        hint = " Indent with spaces, not tabs." if "'\\t'" in str(error.problem) else ""
        raise ArenaError(f"{path}:{line}: is not valid YAML: {error.problem}.{hint}") from None
    except (yaml.YAMLError, RecursionError) as error:
        raise ArenaError(f"{path}: is not valid YAML: {str(error).splitlines()[0]}.") from None
    if not isinstance(root, yaml.MappingNode):
        raise ArenaError(f"{path}:1: a suite is a mapping of options such as task, data, entries.")
    reader = _Reader(path)
    return Document(reader.value(root, (), root), reader.places)


def as_yaml(values: Any) -> str:
    """Text that `read_document` reads as the same values."""
    how: dict[str, Any] = {"sort_keys": False, "allow_unicode": True, "width": WIDEST}
    return yaml.dump(values, Dumper=_Writer, default_flow_style=None, **how)


class _Writer(yaml.SafeDumper):
    def text(self, text: str) -> yaml.Node:
        is_plain = _scalar(text) == text != "None" and text.isprintable()
        return self.represent_scalar("tag:yaml.org,2002:str", text, None if is_plain else '"')

    def items(self, items: list[Any]) -> yaml.Node:
        on_a_line = len(str(items)) < WIDEST // 2 and dict not in map(type, items)
        return self.represent_sequence("tag:yaml.org,2002:seq", items, on_a_line)


_Writer.add_representer(str, _Writer.text)
_Writer.add_representer(list, _Writer.items)


class _Reader:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.places: dict[Keys, tuple[Path, int]] = {}
        self.count = 0

    def value(self, node: yaml.Node, keys: Keys, begins_at: yaml.Node) -> Any:
        self.places[keys] = self.path, begins_at.start_mark.line + 1
        self.count += size_of(node.value) if isinstance(node, yaml.ScalarNode) else 1
        if self.count > MOST_VALUES or len(keys) > DEEPEST:
            raise self._error(
                begins_at, f"expands to more than {MOST_VALUES:,} values or {DEEPEST} levels."
            )
        if isinstance(node, yaml.SequenceNode):
            return [self.value(item, (*keys, at), item) for at, item in enumerate(node.value)]
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, keys)
        if getattr(node, "style", None):
            return node.value
        is_parameter = not _WITH_PARAMETERS.isdisjoint(keys[:-1])
        return None if node.value == "None" and is_parameter else _scalar(node.value)

    def _mapping(self, node: yaml.MappingNode, keys: Keys) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for key, item in node.value:
            if not isinstance(key, yaml.ScalarNode):
                raise self._error(key, "a key must be a plain name. Put text with { } in quotes.")
            self.count += len(key.value) // CHARACTERS_A_VALUE
            if key.value in values:
                raise self._error(key, f"'{key.value}' is given twice.")
            values[key.value] = self.value(item, (*keys, key.value), key)
        merged = values.pop("<<", [])
        for inherited in merged if isinstance(merged, list) else [merged]:
            if not isinstance(inherited, dict):
                raise self._error(node, "<< must refer to a mapping.")
            values = inherited | values
        return values

    def _error(self, node: yaml.Node, message: str) -> ArenaError:
        return ArenaError(f"{self.path}:{node.start_mark.line + 1}: {message}")


def _scalar(text: str) -> Any:
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    if _WHOLE.fullmatch(text):
        return int(text)
    if _DECIMAL.fullmatch(text):
        return float(text)
    quoted = _CURLY_QUOTED.fullmatch(text)
    return quoted[1] if quoted else text
