"""Checking that what a fit learned has travelled with the fitted object.

A fit that changed a variable of its plugin, or ran code that cannot be followed, leaves a witness:
its answer on a little of its training data. Whoever opens the model must get the same answer.
"""

import contextlib
import copy
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from arena.errors import listed
from arena.runner.jobs import reads, state
from arena.runner.jobs.job import spent
from arena.runner.jobs.seeding import seed_generators
from arena.runner.registry import unpickling
from arena.runner.steps.outputs import BrokenContract

TOLERANCE = 1e-4


@dataclass(frozen=True)
class Witness:
    ask: Callable[[Any], Any]  # of a fitted object
    answer: Any
    places: list[str]

    def check(self, pickled: bytes) -> None:
        with contextlib.suppress(Exception):
            if _same(self.answer, _asked(self.ask, pickled)):
                return
        where = f"in {listed(self.places)}" if self.places else "outside the fitted object"
        raise BrokenContract(f"fit keeps what it learns {where}. {state.KEEP_IT_ON_SELF}")


def witness(pickled: bytes, question: Callable[[], Callable[[Any], Any]]) -> Witness | None:
    """A cache or a counter in a module passes the check. A model that is kept there does not."""
    if not (places := state.changed()) and not reads.doubt():
        return None
    with contextlib.suppress(Exception):  # the prediction will say why
        answer = _asked(ask := question(), pickled)
        if _same(answer, _asked(ask, pickled)):  # or it answers at random
            return Witness(ask, answer, places)
    return None


def _asked(ask: Callable[[Any], Any], pickled: bytes) -> Any:
    seconds, model = dict(spent), unpickling.loads(pickled)
    seed_generators(0)
    try:
        return copy.deepcopy(ask)(model)  # a plugin may change what it is given
    finally:
        spent.clear()
        spent.update(seconds)


def _same(one: Any, other: Any) -> bool:
    if isinstance(one, dict):
        return one.keys() == other.keys() and all(_same(one[key], other[key]) for key in one)
    if isinstance(one, tuple | list) and np.ndim(next(iter(one), 0)):
        return all(map(_same, one, other))
    one, other = np.asarray(one), np.asarray(other)
    if one.shape == other.shape and one.dtype.kind == other.dtype.kind == "f":
        return np.allclose(one, other, atol=TOLERANCE, equal_nan=True)
    return np.array_equal(one, other)
