"""What a plugin says of itself, as plain data. Asking runs its code, so workers do it."""

import contextlib
import dataclasses
import dis
import functools
import hashlib
import importlib.util
import inspect
import os
from dataclasses import dataclass
from enum import Enum
from typing import Any

import numpy as np

from arena.data.suite.training import TRAINING_PARTS
from arena.errors import unknown
from arena.formats.files.sums import Files
from arena.runner.registry.building import (
    COUNTS,
    SEED,
    Plugin,
    build,
    is_instance,
    is_network,
    open_seeds,
    parameters_of,
    require_untrained,
    target_of,
)
from arena.runner.registry.objects import Packed
from arena.runner.registry.parts import Marks, marks_of

DEEPEST, MOST_ITEMS = 12, 100  # of what is shown of a parameter
USUAL_WINDOW = (1, 250)  # leads and samples, as the feature set `signal` gives by default


@dataclass(frozen=True)
class Facts(Marks):
    """If a parameter is `refused`, the rest is not filled in."""

    parameters: dict[str, Any]
    refused: tuple[str, str] | None = None  # the parameter, and why
    requires: tuple[str, ...] = ()  # optional modules
    missing: tuple[str, ...] = ()  # those of them that are not installed
    citation: str = ""
    columns: tuple[str, ...] | None = None
    per_segment: bool = False
    needs_signal: bool = True
    reads_beats: bool = True  # as the features of a whole segment
    seeded: bool = False  # it takes the run's seed as a parameter
    network: bool = False  # a bare torch module: under `features`, an encoder
    learns: bool = False


def facts_of(plugin: Plugin) -> Facts:
    """Import and build a plugin, to check its parameters and read what it declares."""
    target = target_of(plugin)
    defaults, takes_any = _defaults(plugin, target)
    for name in plugin.parameters:
        if name not in defaults and not takes_any:
            return Facts({}, refused=(name, unknown(f"parameter of {plugin},", name, defaults)))
    required = getattr(target, "requires", ())
    required = tuple(map(_text, [required] if isinstance(required, str) else required))
    if missing := tuple(name for name in required if not importlib.util.find_spec(name)):
        return Facts(plain(defaults | plugin.parameters), missing=missing)
    network = is_network(plugin)
    if plugin.kind in TRAINING_PARTS and not callable(target):
        raise TypeError("it is neither a function nor a class.")
    if needs_counts := network or plugin.kind in TRAINING_PARTS:
        defaults = {name: value for name, value in defaults.items() if name not in COUNTS}
    else:
        require_untrained(plugin)
    plugin = dataclasses.replace(plugin, untrained=False)  # a reset would lose what it declares
    method = target if needs_counts else build(plugin)
    seeds = {*open_seeds(plugin, method), *(defaults.keys() - plugin.parameters.keys()) & {SEED}}
    if is_instance(target):  # as it is now, with the parts that were seeded
        defaults = _defaults(plugin, method)[0]
    nested = {
        name: facts_of(dataclasses.replace(value, seed=plugin.seed))
        for name, value in plugin.parameters.items()
        if isinstance(value, Plugin)
    }
    parameters = defaults | dict.fromkeys(sorted(seeds), plugin.seed) | plugin.parameters
    parameters |= {n: {plugin.parameters[n].name: each.parameters} for n, each in nested.items()}
    built = _some_network(plugin) if needs_counts else method
    network |= plugin.kind == "features" and not hasattr(built, "extract")  # from a function
    columns = getattr(method, "columns", None) if plugin.kind == "features" else None
    return Facts(
        {name: plain(value) for name, value in parameters.items()},
        requires=required,
        citation=_text(getattr(method, "citation", None) or ""),
        columns=None if columns is None else tuple(map(_text, columns)),
        per_segment=bool(getattr(method, "per_segment", False)),
        needs_signal=bool(getattr(method, "needs_signal", True)),
        reads_beats=plugin.kind == "features" and not network and _reads_beats(method),
        seeded=bool(seeds) or any(each.seeded for each in nested.values()),
        network=network,
        learns=callable(getattr(method, "fit", None)),
        **vars(marks_of(built, nested)),
    )


def _reads_beats(method: Any) -> bool:
    """Unless it says that it does not, or its `extract` never uses that argument."""
    method = method.for_segments(10.0) if hasattr(method, "for_segments") else method
    if not getattr(method, "per_segment", False):
        return True
    code = getattr(method.extract, "__code__", None)
    if hasattr(method, "needs_beats") or code is None or code.co_argcount < 3:
        return bool(getattr(method, "needs_beats", True))
    loads = (step.argval for step in dis.get_instructions(code) if "LOAD_FAST" in step.opname)
    used = {name for each in loads for name in ([each] if isinstance(each, str) else each)}
    return code.co_varnames[2] in {*used, *code.co_cellvars}


def _some_network(plugin: Plugin) -> Any:
    """Its inputs are not known yet. If it refuses usual ones, the fit shows its marks."""
    leads, *_, samples = getattr(target := target_of(plugin), "input_shape", USUAL_WINDOW)
    with contextlib.suppress(Exception):
        return build(plugin, dict(zip(COUNTS, (leads, samples, 4, 5), strict=True)))
    return target


def plain(value: Any, depth: int = 0) -> Any:
    """A parameter as JSON can hold it, the same from run to run, and of no plugin's own class."""
    if value is inspect.Parameter.empty:
        return "(required)"
    if isinstance(value, Enum):
        return _text(value.value if isinstance(value.value, str) else value.name)
    if isinstance(value, np.ndarray) and value.size > MOST_ITEMS:
        digits = "" if value.dtype.hasobject else hashlib.sha256(value.tobytes()).hexdigest()[:8]
        return f"array {value.shape} {digits}".strip()
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, int | float):
        number = int(value) if isinstance(value, int) else float(value)
        return number if abs(number) < float("inf") else str(number)
    if isinstance(value, str | os.PathLike | bytes | complex | range | np.dtype):
        return _text(value)
    if isinstance(value, Packed):
        return plain(value.unpacked(), depth)
    if isinstance(value, Files):
        return value.sums[0][0]
    if depth < DEEPEST and (inner := _inner(value)) is not None:
        if isinstance(inner, dict):
            return {str(plain(key)): plain(item, depth + 1) for key, item in inner.items()}
        items = [plain(item, depth + 1) for item in inner]
        return sorted(items, key=repr) if isinstance(value, set | frozenset) else items
    return _text(getattr(value, "__name__", type(value).__name__))


def _inner(value: Any) -> Any:
    """What a container, a record or an estimator holds; None for anything else."""
    if isinstance(value, dict | list | tuple | set | frozenset):
        return value
    if isinstance(value, Plugin):
        return {value.name: value.parameters}
    if isinstance(value, functools.partial):
        return {plain(value.func): [*value.args, value.keywords]}
    if isinstance(value, type):
        return None
    if dataclasses.is_dataclass(value):
        fields = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
        return {type(value).__name__: fields}
    if hasattr(type(value), "get_params"):
        return {
            type(value).__name__: {k: v for k, v in value.get_params().items() if "__" not in k}
        }
    return None


def _text(value: Any) -> str:
    """Exactly a str, and one that can be written as UTF-8."""
    return str(value).encode(errors="backslashreplace").decode()


def _defaults(plugin: Plugin, target: Any) -> tuple[dict[str, Any], bool]:
    """The parameters that a target takes, and whether it takes any others too."""
    if is_instance(target):
        if hasattr(target, "get_params"):
            return target.get_params(), False
        own = {} if hasattr(target, "forward") else getattr(target, "__dict__", {})
        return dict(own), False
    parameters = parameters_of(plugin, target).values()
    named = {
        p.name: p.default for p in parameters if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)
    }
    return named, any(p.kind is p.VAR_KEYWORD for p in parameters)
