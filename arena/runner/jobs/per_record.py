"""The same step on many records, described once.

Each record's result has a key of its own, so no grouping can change a number or cause a
recomputation. Entries and folds that take the same step share its jobs, and the hashing of them.
"""

import threading
from collections.abc import Callable, Iterable
from typing import Any
from weakref import WeakValueDictionary

from arena.formats.files.sums import Files
from arena.runner.jobs.hashing import digest
from arena.runner.jobs.job import Job, files_in


class Bundle(Job):
    """An argument that many jobs are given, and that is hashed once for them all."""

    def __init__(self, value: Any, source: object = None) -> None:
        super().__init__(_same, value, about="")
        self.key = digest(value)
        self._source = source  # which stays in use for as long as this does


def _same(value: Any) -> Any:
    return value


class PerRecord:
    """A value or a job for each record, made when it is first asked for.

    Jobs on values of different `kind`s are different steps.
    """

    def __init__(self, value_of: Callable[[str], Any], kind: str = "") -> None:
        self._value_of, self.kind = value_of, kind
        self._values: dict[str, Any] = {}
        self._keys: dict[str, str] = {}
        self._lock = threading.Lock()
        self._bundles: WeakValueDictionary[tuple[str, ...], Bundle] = WeakValueDictionary()

    def at(self, id: str) -> Any:
        if id not in self._values:
            self._values[id] = self._value_of(id)
        return self._values[id]

    def key_at(self, id: str) -> str:
        if isinstance(value := self.at(id), Job):
            return value.key
        return self._keys.get(id) or self._keys.setdefault(id, digest(value))

    def of(self, ids: Iterable[str]) -> Bundle:
        """Stands for a list with the value, or the job's result, of each of these records."""
        ids = tuple(ids)
        with self._lock:  # or all the entries that begin together would make it
            known = self._bundles.get(ids)
            return known or self._bundles.setdefault(ids, Bundle(list(map(self.at, ids)), self))


_in_use: WeakValueDictionary[Any, PerRecord] = WeakValueDictionary()


def for_each(
    function: Callable[..., Any],
    *arguments: Any,
    about: str,
    local: bool = False,
    predicts: bool = False,
) -> PerRecord:
    """A job for each record, given its own of the `PerRecord` arguments. Its id follows `about`.

    Such an argument's values are jobs, or hold none. In a step that `predicts`, each record has a
    process to itself, unless the plugin is built in.
    """
    own = {at: one for at, one in enumerate(arguments) if isinstance(one, PerRecord)}
    common = (None if at in own else one for at, one in enumerate(arguments))
    shared = Job(function, *common, about=about, local=local)
    shared.alone = predicts and not shared.is_built_in
    shard = digest(shared, {at: one.kind for at, one in own.items()})
    step = PerRecord(lambda id: OnRecord(shared, own, shard, id), shard)
    return _in_use.setdefault((shard, *own.values()), step)


class OnRecord(Job):
    """One record's job of a step. There may be millions, so it holds and looks at little."""

    def __init__(self, shared: Job, own: dict[int, PerRecord], shard: str, id: str) -> None:
        self._shared, self._own, self._shard, self._id = shared, own, shard, id
        self.key = digest(shard, *(one.key_at(id) for one in own.values()))
        self.function, self.local = shared.function, shared.local

    @property
    def about(self) -> str:  # type: ignore[override]
        return f"{self._shared.about} {self._id}"

    @property
    def shard(self) -> str:
        return self._shard

    @property
    def shared(self) -> Job:
        return self._shared

    @property
    def needs(self) -> list[Job]:
        return self._shared.needs + [one for one in self._mine.values() if isinstance(one, Job)]

    @property
    def own_files(self) -> list[Files]:
        return files_in(self._mine)

    def given(self, result_of: Callable[[Job], Any]) -> tuple[Any, ...]:
        shared = self._shared
        arguments = list(shared.given(result_of) if shared.needs else shared.arguments)
        for at, one in self._mine.items():
            arguments[at] = result_of(one) if isinstance(one, Job) else one
        return tuple(arguments)

    @property
    def _mine(self) -> dict[int, Any]:
        return {at: one.at(self._id) for at, one in self._own.items()}
