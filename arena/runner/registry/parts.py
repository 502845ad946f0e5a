"""Everything that a method holds, however deeply, and what those parts declare."""

import dis
import gc
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from types import CodeType, FrameType, FunctionType, ModuleType
from typing import Any

import numpy as np

from arena.runner.jobs.origins import is_plugins

ANY_DATA = "*"  # stands for `guided = True`, which names no records
NO_PARTS = (str, bytes, int, float, np.generic, ModuleType, FrameType)


@dataclass(frozen=True, kw_only=True)
class Marks:
    """`trained_on` and `guided` name records or databases, and are None if no part states them."""

    transductive: bool = False
    simulated_training: bool = False
    trained_on: tuple[str, ...] | None = None
    guided: tuple[str, ...] | None = None


def marks_of(*methods: Any) -> Marks:
    """From every part, so that a wrapper cannot take a mark off. `Marks` are parts too."""
    parts = list(parts_of(methods))
    transductive, simulated, trained_on, guided = (
        [declared(part, name) for part in parts] for name in vars(Marks())
    )
    return Marks(
        transductive=any(each in (True,) for each in transductive),
        simulated_training=any(each in (True,) for each in simulated),
        trained_on=_names(trained_on),
        guided=_names(ANY_DATA if each is True else each for each in guided if each is not False),
    )


def _names(statements: Iterable[Any]) -> tuple[str, ...] | None:
    if not (stated := [each for each in statements if each is not None]):
        return None
    if not all(isinstance(each, Iterable) for each in stated):
        raise TypeError("`trained_on` and `guided` must list records or databases.")
    lists = (each.split(",") if isinstance(each, str) else each for each in stated)
    return tuple(sorted({str(name).strip() for each in lists for name in each}))


def declared(part: Any, name: str) -> Any:
    if not (hasattr(type(part), name) or isinstance(part, type)):  # `__getattr__` may do anything
        return vars(part).get(name) if type(part).__dictoffset__ else None
    value = getattr(part, name, None)
    return None if hasattr(value, "__get__") else value  # a class's property or slot


def parts_of(
    method: Any, skip: Callable[[Any], bool] = lambda part: False, shared: bool = True
) -> Iterator[Any]:
    """The method and all that it holds, outermost first, but nothing in a part that is skipped.

    With `shared`, also the class attributes and module variables that a plugin's code uses.
    """
    waiting, seen = deque([method]), dict[int, Any]()
    while waiting:
        part = waiting.popleft()
        if part is None or issubclass(type(part), NO_PARTS) or id(part) in seen or skip(part):
            continue
        seen[id(part)] = part
        yield part
        if isinstance(part, FunctionType):
            waiting += part.__closure__, part.__defaults__, part.__kwdefaults__
            waiting += _globals_used(part) if shared and is_plugins(part.__globals__) else ()
        elif isinstance(part, np.ndarray):
            waiting += part.flat if part.dtype == object else ()
        elif isinstance(part, type):
            waiting += _class_attributes(part) if shared else ()
        else:
            # An instance speaks for its classes, whose attributes it may override.
            if id(kind := type(part)) not in seen:
                seen |= {id(base): base for base in kind.__mro__}
                waiting += _class_attributes(kind) if shared else ()
            waiting += gc.get_referents(part)


def _class_attributes(kind: type) -> Iterator[Any]:
    for base in kind.__mro__:
        module = sys.modules.get(base.__module__)  # None, if the class travelled without it
        if module is None or is_plugins(vars(module)):
            yield from vars(base).values()


def _globals_used(function: FunctionType) -> Iterator[Any]:
    """Also those that it takes from a helper module, as in `helpers.MODEL`."""
    value: Any = None
    for step in _instructions(function.__code__):
        if step.opname == "LOAD_GLOBAL":
            yield (value := function.__globals__.get(step.argval))
        elif step.opcode in dis.hasname and isinstance(value, ModuleType):
            yield (value := vars(value).get(step.argval) if is_plugins(vars(value)) else None)


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    for step in dis.get_instructions(code):
        yield from _instructions(step.argval) if isinstance(step.argval, CodeType) else [step]
