"""Running a model that `arena export` wrote, with the code that it carries."""

import pkgutil
import sys
import threading
import warnings
import weakref
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import TypeAdapter

from arena.apply.models import manifest as stored
from arena.contracts import ECG, Floats, Indices, Labels
from arena.data.suite.entries import Filter
from arena.data.suite.training import Training
from arena.errors import ArenaError
from arena.formats.files.sums import Files
from arena.formats.table_in_memory import ecg_of_table
from arena.runner.jobs.code import Code
from arena.runner.jobs.pool import DEFAULT_TIME_LIMIT_S
from arena.runner.jobs.process import JobFailed, WorkerProcess
from arena.runner.registry.building import Plugin
from arena.runner.registry.objects import Packed
from arena.runner.registry.sources import Source
from arena.runner.steps.learner import Learner
from arena.runner.steps.learning import FitReport, Fitted
from arena.runner.steps.pieces import Answer
from arena.runner.steps.predictor import Predictor
from arena.runner.steps.segments import Segmenting


def load_model(folder: str | Path) -> "LoadedModel":
    """Open a model that `arena export` wrote. Its `label(ecg)` returns `(samples, labels)`.

    A model of the task `multilabel` or `segments` has `probabilities(ecg)`, a dict by label.
    A model holds code and pickles, which are run. Load only those of people whom you trust.
    """
    return LoadedModel(Path(folder).resolve())


class LoadedModel:
    """Its code runs in a process of its own, so that it meets none of this release's plugins."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._manifest = folder, stored.read_manifest(folder)
        self.classes, self.thresholds = list(self._manifest.classes), self._manifest.thresholds
        self._worker, self._lock = WorkerProcess(), threading.Lock()
        weakref.finalize(self, self._worker.close)
        if self._manifest.simulated:
            warnings.warn(stored.SIMULATED, stacklevel=3)

    def label(self, ecg: ECG) -> tuple[Indices, Labels]:
        stored.require_beats(self._folder, self._manifest)
        return self._asked("label", answer, ecg)[:2]

    def probabilities(self, ecg: ECG) -> dict[str, float]:
        if not self._manifest.segmenting:
            raise ArenaError(f"{self._folder}: is a model of beats. Call its label(ecg).")
        found = self._asked("probabilities", probabilities, ecg)
        return dict(zip(self.classes, found.tolist(), strict=True))

    def predict(self, given: Any, params: dict[str, Any] | None = None) -> Any:
        """For MLflow: a column of mV for each lead, of which the suite's is labelled."""
        import pandas

        if not isinstance(given, ECG):
            given = ecg_of_table(given, (params or {}).get("fs"), self._manifest.lead)
        if self._manifest.segmenting:
            return pandas.DataFrame([self.probabilities(given)])
        samples, labels = self.label(given)
        return pandas.DataFrame({"sample": samples, "label": labels})

    def _asked(self, name: str, function: Callable[[Path, ECG], Any], ecg: ECG) -> Any:
        if not isinstance(ecg, ECG):
            raise ArenaError(f"{name} takes an arena.ECG(leads, fs), not {type(ecg).__name__}.")
        try:
            with self._lock:
                return self._worker.run(function, (self._folder, ecg), DEFAULT_TIME_LIMIT_S).value
        except JobFailed as failure:
            raise ArenaError(f"{self._folder}: {failure}") from None


def _load_pyfunc(data: str) -> LoadedModel:
    return load_model(Path(data).parent)


def answer(folder: Path, ecg: ECG) -> Answer:
    """For a worker that has imported no plugin yet."""
    return _unpacked(folder).answer(ecg)


def probabilities(folder: Path, ecg: ECG) -> Floats:
    return _unpacked(folder).probabilities(ecg)


def answer_piece(folder: Path, ecg: ECG) -> Answer:
    return _unpacked(folder).answer_piece(ecg)


@cache
def _unpacked(folder: Path) -> Predictor:
    manifest, data = stored.read_manifest(folder), folder / stored.DATA
    sys.dont_write_bytecode = True
    built_ins = pkgutil.resolve_name("arena.plugins")
    # This release's come second, for the check of signal quality that format 1 does not carry.
    built_ins.__path__ = [str(data / stored.BUILT_INS), *built_ins.__path__]
    sys.path.insert(0, str(data / stored.SITE))

    def plugin(part: stored.Part) -> Plugin:
        file = data / part.file if part.file else None
        files = Files.of(file.parent, [file.name]) if file else None
        given = value(part.parameters), part.seed, value(part.target)
        return Plugin(part.kind, part.name, Source(part.name, part.module, files), Code(), *given)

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
        classes, training = tuple(manifest.classes), Training(device=manifest.device)
        learner = Learner(*parts, manifest.columns, None, classes, manifest.seed, training)
        learner = replace(learner, multilabel=bool(manifest.thresholds))
    if manifest.records:
        fitted = Fitted((data / stored.LEARNED).read_bytes(), np.empty(0, np.int64), FitReport())
    return Predictor(
        manifest.classes,
        plugin(manifest.finder),
        Filter(**manifest.filter) if manifest.filter else None,
        plugin(manifest.quality) if manifest.quality else None,
        list(map(plugin, manifest.features)),
        learner,
        fitted,
        manifest.lead_orders,
        manifest.in_pieces,
        manifest.encoders,
        TypeAdapter(Segmenting | None).validate_python(manifest.segmenting),
    )
