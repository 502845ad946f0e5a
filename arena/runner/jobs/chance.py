"""The generators that code draws from without asking for one: Python's, numpy's and torch's."""

import ctypes
import pickle
import random
import sys
from functools import cache
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

import numpy as np

_NUMPY_STATE_BYTES = 4 * 625  # the Mersenne Twister's words, and its place among them

_seed = 0
_first_draw: float | None = None  # of Python's generator from that seed
_states: dict[str, Any] = {}  # as seeding left them
_drawn = False


def seed_generators(seed: int) -> None:
    global _seed, _first_draw, _drawn
    is_moved = _have_moved()
    _drawn |= is_moved and bool(_states)
    if torch := sys.modules.get("torch"):
        # Of a GPU's generator nothing is known.
        is_moved |= "torch" not in _states or _has_gpu(torch)
    elif _SEEDS_TORCH not in sys.meta_path:
        sys.meta_path.insert(0, _SEEDS_TORCH)
    if is_moved or seed != _seed:
        _seed, _first_draw = seed, random.Random(seed).random()
        random.seed(seed)
        np.random.seed(seed)
        if torch:
            torch.manual_seed(seed)
        _states.update(_current_states())


def begin_job() -> None:
    """So that a job does not depend on what ran before it."""
    global _drawn
    seed_generators(0)
    _drawn = False


def were_drawn() -> bool:
    """Whether this job has used any of them."""
    return _drawn or _have_moved()


def _have_moved() -> bool:
    """Python's is put back to its seed: a draw tells sooner than its state whether it had moved."""
    now, draw = _current_states(), random.random()
    random.seed(_seed)
    return draw != _first_draw or any(now[name] != state for name, state in _states.items())


def _current_states() -> dict[str, Any]:
    states: dict[str, Any] = {"numpy": _numpy_state()}
    if torch := sys.modules.get("torch"):
        states["torch"] = torch.get_rng_state().numpy().tobytes()
    return states


def _numpy_state() -> bytes:
    """It is looked at several times a record, and `get_state` takes a hundred times as long."""
    generator = np.random.get_bit_generator()  # type: ignore[attr-defined]
    if not isinstance(generator, np.random.MT19937):
        return pickle.dumps(generator.state)
    return bytes(_memory_of(generator))


@cache
def _memory_of(generator: np.random.MT19937) -> Any:
    return (ctypes.c_char * _NUMPY_STATE_BYTES).from_address(generator.ctypes.state_address)


@cache
def _has_gpu(torch: ModuleType) -> bool:
    return bool(torch.cuda.device_count() or torch.backends.mps.is_available())


class _SeedsTorchOnImport:
    """A plugin may import torch in the middle of a job, and it then starts from a random seed."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        if name != "torch":
            return None
        others = (finder for finder in sys.meta_path if finder is not self)
        spec = next(filter(None, (finder.find_spec(name, None) for finder in others)), None)
        if spec and (loader := spec.loader):
            run = loader.exec_module

            def run_and_seed(module: ModuleType) -> None:
                run(module)
                module.manual_seed(_seed)
                _states["torch"] = _current_states()["torch"]

            loader.exec_module = run_and_seed  # type: ignore[method-assign]
        return spec


_SEEDS_TORCH = _SeedsTorchOnImport()
