"""Finding a suite file, and turning what is wrong with it into file, line and cause."""

import copy
import itertools
import re
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from arena.data.suite.document import Document, Keys, Placed, Texts, read_document, size_of
from arena.data.suite.grid import FAMILY, MOST_EXPANDED_VALUES, expand_grids
from arena.data.suite.model import Condition, Suite
from arena.data.suite.options import Options
from arena.errors import ArenaError, unknown

_PACKAGE = Path(__file__).resolve().parents[2]
# Inside the package when installed, beside it in a checkout.
SHIPPED = _PACKAGE / "suites" if (_PACKAGE / "suites").is_dir() else _PACKAGE.parent / "suites"
MOST_OTHER_SUITES = 50
FROM_PYTHON = "<entries>"  # stands for the file, and an entry's number for the line

Block = TypeVar("Block", bound=Options)

_OF_THE_PROTOCOL = {*Condition.model_fields, "classes", "select", "conditions", "multilabel"}
_OF_THE_PROTOCOL -= {"allow_shared_patients"}
# What a suite says of its own entries and data does not carry over to one that changes them.
_NOT_INHERITED = {
    "entries": ("claims", "guided"),
    "data": ("claims", "published", "description", "notes"),
    **dict.fromkeys(_OF_THE_PROTOCOL, ("claims", "published", "description")),
}


def shipped_suites() -> dict[str, Path]:
    return {
        path.relative_to(SHIPPED).with_suffix("").as_posix(): path
        for path in sorted(SHIPPED.rglob("[!.]*.yaml"))
    }


def find_suite(name: str | Path, beside: Path = Path(), stored: Collection[str] = ()) -> Path:
    """The file at that path, or the shipped suite of that name."""
    if (beside / name).is_file() or (stored and str((beside / name).resolve()) in stored):
        return beside / name
    shipped = shipped_suites()
    short = Path(name).as_posix().removeprefix("suites/")
    # A missing `aami5.yaml` is more likely the user's own edited copy than the shipped one.
    if short != Path(name).as_posix():
        short = short.removesuffix(".yaml")
    if short in shipped:
        return shipped[short]
    raise ArenaError(f"{name}: no such file, and an {unknown('shipped suite', name, shipped)}")


def load_suite(
    name: str | Path, entries: list[Any] | None = None, texts: Texts | None = None
) -> Suite:
    """`entries` take the place of its own, as in a file in the working folder that extends it.

    With the `texts` of an earlier load, it is the suite as it then was.
    """
    texts = dict(texts or {})
    path = find_suite(name, stored=texts)
    if entries is None:
        document = read_document(path, texts)
    else:
        lines: dict[Keys, int] = {(): 1, ("entries",): 1}
        lines |= {("entries", at): at + 1 for at in range(len(entries))}
        places = {keys: (Path(FROM_PYTHON), line) for keys, line in lines.items()}
        document = Document(
            {"extends": str(path.resolve()), "entries": copy.deepcopy(entries)}, places
        )
    document = expand_grids(_with_inherited(document, (), itertools.count(), texts))
    grids = [e.pop(FAMILY, "") if isinstance(e, dict) else "" for e, _ in document.entries()]
    of_task = _pop_task_options(document)
    suite = _validated(Suite, {"name": path.stem} | document.values, document)
    suite._document, suite._task_options, suite._texts = document, of_task, texts
    suite._from_python = None if entries is None else (str(path.resolve()), entries)
    names: set[str] = set()
    for index, entry in enumerate(suite.entries):
        if entry.name in names:
            raise suite.error(f"two entries are named '{entry.name}'.", "entries", index, "name")
        names.add(entry.name)
        entry._grid = grids[index]
        if entry.name in suite.guided:
            entry.guided = suite.guided[entry.name] if isinstance(suite.guided, dict) else True
    if absent := set(suite.guided) - names:
        raise suite.error(unknown("entry", min(absent), names), "guided")
    for index, claim in enumerate(suite.claims):
        if claim.entry not in names:
            raise suite.error(unknown("entry", claim.entry, names), "claims", index, "entry")
        if claim.condition is not None and claim.condition not in suite.conditions:
            message = unknown("condition", claim.condition, suite.conditions)
            raise suite.error(message, "claims", index, "condition")
    return suite


def read_options(path: Path, model: type[Block]) -> Block:
    """Another file that users write as they write suites."""
    document = read_document(path, {})
    return _validated(model, document.values, document)


def task_options(suite: Suite, model: type[Block]) -> Block:
    return _validated(model, suite.task_options, suite._document, suite.task)


def _pop_task_options(document: Document) -> Any:
    task = str(document.values.get("task"))
    return None if task in Suite.model_fields else document.values.pop(task, None)


def _with_inherited(
    document: Document, reading: tuple[Path, ...], opened: Iterator[int], texts: Texts
) -> Document:
    path = document.place()[0]
    reading = (*reading, path.resolve())

    def other(name: object, *keys: str | int) -> Document:
        try:
            found = find_suite(str(name), path.parent, texts)
        except ArenaError as error:
            raise document.error(str(error), *keys) from None
        if found.resolve() in reading:
            raise document.error("the suite extends itself, or takes its own entries.", *keys)
        if next(opened) >= MOST_OTHER_SUITES:
            raise document.error(f"more than {MOST_OTHER_SUITES} suites are drawn on.", *keys)
        read = _with_inherited(read_document(found, texts), reading, opened, texts)
        read.values.setdefault("name", found.stem)
        read.places.setdefault(("name",), read.place())
        return read

    entries: list[Placed] = []
    size = 0
    for index, (entry, places) in enumerate(document.entries()):
        found = [(entry, places)]
        if isinstance(entry, dict) and "from" in entry:
            lender = expand_grids(other(entry["from"], "entries", index))
            found = _lent(lender, entry, document, index)
        for each in found:
            entries.append(each)
            if (size := size + size_of(each[0])) > MOST_EXPANDED_VALUES:
                message = f"expands to more than {MOST_EXPANDED_VALUES:,} values, the limit."
                raise document.error(message, "entries", index)
    document = document.with_entries(entries)
    if "extends" not in document.values:
        return document
    base = other(document.values.pop("extends"), "extends")
    if document.values.get("task") not in (None, base.values.get("task")):
        _pop_task_options(base)
    for option in document.values:
        for dropped in _NOT_INHERITED.get(option, ()):
            base.values.pop(dropped, None)
    return document.over(base)


def _lent(lender: Document, wanted: dict[str, Any], document: Document, index: int) -> list[Placed]:
    """The entries that `{from: SUITE, only: [NAME, ...]}` stands for."""
    if option := next((each for each in wanted if each not in ("from", "only")), None):
        raise document.error(unknown("option", option, ("from", "only")), "entries", index, option)
    offered = {str(e.get("name")): (e, own) for e, own in lender.entries() if isinstance(e, dict)}
    only = wanted.get("only") or list(offered)
    names = [str(name) for name in (only if isinstance(only, list) else [only])]
    if absent := set(names) - set(offered):
        raise document.error(unknown("entry", min(absent), offered), "entries", index, "only")
    # Which records guided an entry is true of it on any board.
    guided = lender.values.get("guided")
    for name in offered.keys() & guided.keys() if isinstance(guided, dict) else ():
        offered[name][0]["guided"] = lender.values["guided"][name]
    return [offered[name] for name in names]


def _validated(model: type[Block], values: Any, document: Document, *within: str) -> Block:
    try:
        return model.model_validate(values)
    except ValidationError as error:
        raise _explained(error, document, *within) from None


def _explained(error: ValidationError, document: Document, *within: str) -> ArenaError:
    first = error.errors()[0]
    context = first.get("ctx", {})
    keys = (*within, *first["loc"], *context.get("keys", ()))
    option = next((key for key in reversed(keys) if str(key).isidentifier()), "the suite")
    alternatives = [each for each in error.errors() if each["loc"][:-1] == first["loc"][:-1]]
    if first["type"] == "suite":
        message = context["message"]
    elif first["type"] == "missing":
        message = f"'{option}' is missing."
    elif first["type"] == "extra_forbidden":
        message = f"unknown option '{option}'."
    elif first["type"] == "literal_error" and len(alternatives) == 1:
        message = unknown(str(option), first["input"], re.findall("'(.*?)'", context["expected"]))
    elif first["type"] in ("model_type", "dict_type"):
        message = f"{option}: expected a mapping of options, not {first['input']!r:.60}."
    else:
        same_value = (each for each in alternatives if each["input"] is first["input"])
        wanted = ", or ".join(dict.fromkeys(e["msg"].removeprefix("Input ") for e in same_value))
        message = f"{option}: {wanted}; found {first['input']!r:.60}."
    return document.error(message, *keys)
