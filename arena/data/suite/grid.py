"""An entry's `grid`, expanded into one entry per combination."""

import copy
import itertools
import math
from collections.abc import Iterator
from typing import Any

from arena.data.suite.document import Document, Placed, size_of
from arena.data.suite.entries import Entry
from arena.data.suite.options import LONGEST_NAME, PLUGIN_OPTIONS, name_and_options
from arena.data.suite.training import TRAINING_PARTS
from arena.errors import unknown

MOST_RESULTS = 10_000  # entries times conditions
MOST_EXPANDED_VALUES = 500_000
FAMILY = "(grid)"  # in an expanded entry, the name that its grid was written under
_REPEATED_APART = ("entries", "conditions")


def expand_grids(document: Document) -> Document:
    """The same document with grids written out. New entries keep the lines of their source."""
    conditions = document.values.get("conditions")
    times = max(len(conditions) if isinstance(conditions, dict) else 1, 1)
    # What the conditions repeat: the rest of the suite, and each entry with all that it tries.
    rest = {key: value for key, value in document.values.items() if key not in _REPEATED_APART}
    results, size = 0, times * size_of(rest)
    expanded: list[Placed] = []
    for index, (entry, places) in enumerate(document.entries()):
        places = {keys: at for keys, at in places.items() if keys[:1] != ("grid",) or not keys[1:]}
        try:
            grid = _grid_of(entry)
            results += times * math.prod(map(len, grid.values()))
            if results > MOST_RESULTS:
                raise ValueError(
                    f"the suite expands to more than {MOST_RESULTS:,} results, the limit."
                )
            for variant in _variants(entry, grid):
                size += times * _candidates(variant) * size_of(variant)
                if size > MOST_EXPANDED_VALUES:
                    raise ValueError(
                        f"with its grids, searches and conditions, the suite expands to more than "
                        f"{MOST_EXPANDED_VALUES:,} values, the limit."
                    )
                expanded.append((variant, places))
        except ValueError as error:
            raise document.error(str(error), "entries", index, "grid") from None
    return document.with_entries(expanded)


def _grid_of(entry: Any) -> dict[str, list[Any]]:
    grid = entry.get("grid", {}) if isinstance(entry, dict) else {}
    if not isinstance(grid, dict) or not all(isinstance(v, list) and v for v in grid.values()):
        raise ValueError("a grid gives a list of values for each option: {hidden: [5, 10]}.")
    return grid


def _candidates(entry: Any) -> int:
    search = entry.get("search") if isinstance(entry, dict) else None
    lists = search.values() if isinstance(search, dict) else ()
    return math.prod(len(values) or 1 for values in lists if isinstance(values, list))


def _variants(entry: Any, grid: dict[str, list[Any]]) -> Iterator[Any]:
    if not isinstance(entry, dict):
        yield entry
        return
    for values in itertools.product(*grid.values()):
        variant = copy.deepcopy({key: value for key, value in entry.items() if key != "grid"})
        for key, value in zip(grid, values, strict=True):
            _assign(variant, key.split("."), copy.deepcopy(value))
            if "name" in variant:
                variant["name"] = _named(str(variant["name"]), key, value)[: LONGEST_NAME + 1]
        yield variant | ({FAMILY: str(entry.get("name"))} if grid else {})


def _assign(entry: dict[str, Any], keys: list[str], value: Any) -> None:
    """Set `option`, `option.parameter`, `option.plugin.parameter`, or a bare parameter."""
    if keys[0] not in Entry.model_fields:
        main = next((option for option in PLUGIN_OPTIONS if option in entry), None)
        if len(keys) > 1 or main is None:
            raise ValueError(unknown("option", keys[0], Entry.model_fields))
        keys = [main, *keys]
    option, *inner = keys
    if option == "training" and inner[1:]:
        entry[option] = block = entry[option] if isinstance(entry.get(option), dict) else {}
        if inner[0] in (*TRAINING_PARTS, "schedule"):
            block[inner[0]] = _with_parameter(block.get(inner[0]), inner[1:], value, keys)
        else:  # by class or by part of the network, whose name may have dots
            given, own = block.get(inner[0]), {".".join(inner[1:]): value}
            block[inner[0]] = given | own if isinstance(given, dict) else own
    elif not inner:
        entry[option] = value
    elif option in ("filter", "training", "annotations"):
        entry[option] = {**(entry.get(option) or {}), inner[0]: value}
    else:
        entry[option] = _with_parameter(entry.get(option), inner, value, keys)


def _with_parameter(written: Any, inner: list[str], value: Any, keys: list[str]) -> Any:
    several = isinstance(written, list)
    plugins = [name_and_options(each) for each in (written if several else [written])]
    chosen = [each for each in plugins if each and inner[:-1] in ([], [each[0]])]
    if len(chosen) != 1 or None in plugins:
        raise ValueError(f"'{'.'.join(keys)}' must point at one plugin of the entry.")
    chosen[0][1][inner[-1]] = value
    rewritten = [{each[0]: each[1]} for each in plugins if each]
    return rewritten if several else rewritten[0]


def _named(name: str, key: str, value: Any) -> str:
    """Fill the name's `{parameter}`, or failing that append the value."""
    blank = "{" + key.rsplit(".", 1)[-1] + "}"
    label = _label(value)[: LONGEST_NAME + 1]
    return name.replace(blank, label) if blank in name else f"{name}-{label}"


def _label(value: Any) -> str:
    if isinstance(value, dict):
        return "-".join(f"{key}-{_label(inner)}" for key, inner in value.items())
    if isinstance(value, list):
        return "+".join(map(_label, value))
    return value if isinstance(value, str) else str(value).lower()
