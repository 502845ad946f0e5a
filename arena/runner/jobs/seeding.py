"""The generators that code draws from without a seed of its own: Python's, numpy's and torch's."""

import pickle
import random
import secrets
import sys
from typing import Any

import numpy as np

from arena.runner.jobs import state

_entropy = random.Random()  # for numpy generators that are made without a seed
_states: dict[str, Any] = {}  # as seeding left them
_seeded: dict[int, dict[str, Any]] = {}  # what each seed makes of them
_seed, _drawn = 0, False


def seed_generators(seed: int) -> None:
    global _seed, _drawn
    now = current_states()
    _seed, _drawn = seed, _drawn or _differ(now)
    if now != _seeded.get(seed) or _may_use_a_gpu():  # seeding costs more than a short record
        for generator in (random, np.random, _entropy):
            generator.seed(seed)
        seed_torch()
        now = _seeded[seed] = current_states()
    _states.update(now)


def _may_use_a_gpu() -> bool:
    """Its generator is not watched. Until it is used, CUDA remembers the last seed."""
    torch = sys.modules.get("torch")
    accelerator = torch and torch.accelerator.current_accelerator()
    return bool(
        torch and accelerator and (accelerator.type != "cuda" or torch.cuda.is_initialized())
    )


def seed_torch() -> None:
    """A plugin may import torch in the middle of a job, and it then starts from a random seed."""
    if torch := sys.modules.get("torch"):
        torch.manual_seed(_seed)
        _states["torch"] = current_states()["torch"]


def entropy(bits: int) -> int:
    """Not during an import, which only the first job of a process does."""
    return secrets.randbits(bits) if state.is_importing else _entropy.getrandbits(bits)


def begin_job() -> None:
    global _drawn
    _states.clear()
    _drawn = False
    seed_generators(0)


def were_drawn() -> bool:
    """Whether this job has used any of them."""
    return _drawn or _differ(current_states())


def _differ(now: dict[str, Any]) -> bool:
    return any(now[name] != was for name, was in _states.items())


def count_as_drawn(drawn: bool) -> None:
    """In place of all that the job has drawn so far, if it knows whether that mattered."""
    global _drawn
    _drawn = drawn
    _states.update(current_states())


def restore(states: dict[str, Any]) -> None:
    """To what `current_states` gave."""
    random.setstate(states["python"])
    _entropy.setstate(states["entropy"])
    np.random.set_state(pickle.loads(states["numpy"]))
    if torch := sys.modules.get("torch"):
        torch.set_rng_state(torch.tensor(list(states["torch"]), dtype=torch.uint8))


def current_states() -> dict[str, Any]:
    states: dict[str, Any] = {"python": random.getstate(), "entropy": _entropy.getstate()}
    states["numpy"] = pickle.dumps(np.random.get_state(legacy=False), 5)
    if torch := sys.modules.get("torch"):
        states["torch"] = torch.get_rng_state().numpy().tobytes()
    return states
