"""Running a model that `arena export` wrote, with the code that it carries."""

import pkgutil
import sys
import threading
import warnings
import weakref
from dataclasses import dataclass, fields
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from arena.apply.models import manifest as stored
from arena.apply.models.training import SIMULATED, Provenance
from arena.contracts import ECG, Indices, Labels
from arena.data.suite.entries import Filter
from arena.data.suite.training import Training
from arena.errors import ArenaError
from arena.formats.files.sums import Files
from arena.runner.jobs.code import Code
from arena.runner.jobs.process import JobFailed, WorkerProcess
from arena.runner.jobs.workforce import DEFAULT_TIME_LIMIT_S
from arena.runner.registry.building import Plugin
from arena.runner.registry.objects import Packed
from arena.runner.registry.sources import Source
from arena.runner.steps.labelling import Model, Reading
from arena.runner.steps.learning import Finding, Fitted, Learner


def load_model(folder: str | Path) -> "LoadedModel":
    """Open a model that `arena export` wrote. Its `label(ecg)` returns `(samples, labels)`.

    A model holds code and pickles, which are run. Load only those of people whom you trust.
    """
    return LoadedModel(Path(folder).resolve())


class LoadedModel:
    """Its code runs in a process of its own, so that it meets none of this release's plugins."""

    def __init__(self, folder: Path) -> None:
        self._manifest, self._carried = stored.read_manifest(folder), Carried(folder)
        self.classes = list(self._manifest.classes)
        self._worker, self._lock = WorkerProcess(), threading.Lock()
        weakref.finalize(self, self._worker.close)
        if self._manifest.simulated:
            warnings.warn(SIMULATED, stacklevel=3)

    def label(self, ecg: ECG) -> tuple[Indices, Labels]:
        if not isinstance(ecg, ECG):
            raise ArenaError(f"label takes an arena.ECG(leads, fs), not {type(ecg).__name__}.")
        try:
            with self._lock:
                return self._worker.run(self._carried.label, (ecg,), DEFAULT_TIME_LIMIT_S).value
        except JobFailed as failure:
            raise ArenaError(f"{self._carried.folder}: {failure}") from None

    def predict(self, given: Any, params: dict[str, Any] | None = None) -> Any:
        """For MLflow: a column of mV for each lead, of which the first is labelled."""
        import pandas

        if not isinstance(given, ECG):
            table = pandas.DataFrame(given)
            fs = table.pop("fs").iloc[0] if "fs" in table else (params or {}).get("fs")
            if not fs:
                raise ArenaError('give the sampling rate: params={"fs": 360}, or a column fs.')
            given = ECG(table.to_numpy(float), float(fs), tuple(map(str, table.columns)))
        samples, labels = self.label(given)
        return pandas.DataFrame({"sample": samples, "label": labels})


def _load_pyfunc(data: str) -> LoadedModel:
    return load_model(Path(data).parent)


def provenance_of(manifest: stored.Manifest) -> Provenance:
    return Provenance(**{field.name: getattr(manifest, field.name) for field in fields(Provenance)})


@dataclass(frozen=True)
class Carried:
    """For a worker that has imported no plugin yet."""

    folder: Path

    def label(self, ecg: ECG) -> tuple[Indices, Labels]:
        return self.read(ecg)[:2]

    def read(self, ecg: ECG) -> Reading:
        return _unpacked(self.folder).read(ecg)


@cache
def _unpacked(folder: Path) -> Model:
    manifest, data = stored.read_manifest(folder), folder / stored.DATA
    sys.dont_write_bytecode = True
    pkgutil.resolve_name("arena.plugins").__path__ = [str(data / stored.BUILT_INS)]
    sys.path.insert(0, str(data / stored.SITE))

    def plugin(part: stored.Part) -> Plugin:
        file = data / part.file if part.file else None
        source = Source(
            part.name, part.module, Files.of(file.parent, [file.name]) if file else None
        )
        return Plugin(
            part.kind,
            part.name,
            source,
            Code(),
            value(part.parameters),
            part.seed,
            value(part.target),
        )

    def value(written: Any) -> Any:
        if not isinstance(written, dict):
            return list(map(value, written)) if isinstance(written, list) else written
        if stored.PLUGIN in written:
            return plugin(stored.Part(**written[stored.PLUGIN]))
        if stored.FILE in written:
            return str(data / written[stored.FILE])
        if stored.OBJECT in written:
            return Packed("", Code(), (data / written[stored.OBJECT]).read_bytes())
        return {key: value(item) for key, item in written.items()}

    learner = fitted = None
    if manifest.classifier:
        parts = [plugin(manifest.classifier)], list(map(plugin, manifest.transforms))
        training = Training(device=manifest.device)
        learner = Learner(
            *parts, manifest.columns, None, tuple(manifest.classes), manifest.seed, training
        )
    if manifest.records:
        fitted = Fitted((data / stored.LEARNED).read_bytes(), np.empty(0, np.int64), Finding())
    filter = Filter(**manifest.filter) if manifest.filter else None
    features = list(map(plugin, manifest.features))
    return Model(filter, plugin(manifest.finder), features, learner, fitted, manifest.classes)
