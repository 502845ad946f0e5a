"""Opening pickles that an earlier release wrote: exported models, and the objects of stored runs.

A public name is found wherever it now lives. When a private class that a plugin can hold is moved
or renamed, add it to `MOVED`.
"""

import io
import pickle
from importlib import import_module
from types import ModuleType
from typing import Any

# As a pickle names it, and as it is called now.
MOVED = {
    "arena.data.records:Record": "arena.apply.records:Record",
    "arena.recordings.annotations:Annotations": "arena.formats.annotations:Annotations",
}
PUBLIC_MODULES = ("arena.contracts", "arena.dsp", "arena.plugins")


def loads(pickled: bytes) -> Any:
    return _Unpickler(io.BytesIO(pickled)).load()


class _Unpickler(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> Any:
        if (module, name) == ("cloudpickle.cloudpickle", "subimport"):
            return _module
        if _is_private(module) and name in import_module("arena").__all__:
            return super().find_class("arena", name)
        module, name = MOVED.get(old := f"{module}:{name}", old).split(":")
        return super().find_class(module, name)


def _module(name: str) -> ModuleType:
    """With code that uses `arena` and says `self.steps`, cloudpickle stores `arena.steps` too."""
    try:
        return import_module(name)
    except ModuleNotFoundError:
        if _is_private(name):
            return import_module("arena")
        raise


def _is_private(module: str) -> bool:
    return module.startswith("arena.") and not module.startswith(PUBLIC_MODULES)
