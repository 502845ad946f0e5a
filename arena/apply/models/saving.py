"""Writing a trained entry to a folder, as an MLflow model that carries its own code."""

import contextlib
import importlib.metadata
import json
import shutil
import sys
import tempfile
from collections.abc import Callable
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np

from arena import plugins as built_ins
from arena.apply.models import manifest as stored
from arena.apply.models.loading import answer, probabilities
from arena.apply.models.training import Trained, train
from arena.apply.recalling import Recalled
from arena.contracts import ECG
from arena.formats.files.sums import Files
from arena.formats.files.writing import write_whole
from arena.formats.files.written import mark, require_replaceable
from arena.report.tracking.stores import mlflow_settings
from arena.runner.description import spelled_out
from arena.runner.jobs.code import files_within
from arena.runner.jobs.dispatch import Dispatcher
from arena.runner.jobs.job import Job
from arena.runner.jobs.origins import is_the_arena
from arena.runner.jobs.pool import DEFAULT_TIME_LIMIT_S
from arena.runner.jobs.process import JobFailed, WorkerProcess
from arena.runner.jobs.worker import Outcome
from arena.runner.registry.building import Plugin
from arena.runner.registry.objects import Packed
from arena.runner.steps.checks import drawn_signal
from arena.runner.steps.learning import weights_and_input

TASKS = ("beats", "segments", "multilabel")
TRIAL_S = 120
PINNED = ("numpy", "scipy", "scikit-learn", "torch", "numba", "cloudpickle")


def export(entry: Recalled, to: Path, on_step: Callable[[str], None]) -> list[str]:
    """Returns warnings. The folder appears whole, and only once it has given the entry's labels."""
    to, source = to.resolve(), repr((entry.suite.name, entry.name, entry.settings.simulated))
    require_replaceable(to, source, "--to")
    with entry.settings.worker_pool(on_step) as dispatcher:
        trained = train(entry, dispatcher)
        weights = _plain_network(trained, dispatcher)
    ecg, model = _trial_signal(trained), trained.predictor
    on_step("trying the model")
    own, copied = (
        (model.probabilities, probabilities) if model.segmenting else (model.answer, answer)
    )
    expected = _tried(own, ecg)
    with tempfile.TemporaryDirectory(".part", f".{to.name}.", to.parent) as scratch:
        draft = Path(scratch, "model")
        writer = _Writer(draft / stored.DATA, {*trained.reads, *expected.reads})
        manifest = writer.manifest(trained)
        write_whole(writer.folder / stored.MANIFEST, manifest.model_dump_json(indent=1))
        _write_for_mlflow(draft, manifest)
        if weights:
            write_whole(draft / stored.WEIGHTS, weights[0])
            write_whole(draft / stored.INPUT, json.dumps(weights[1], indent=1))
        try:
            given = _tried(copied, draft, ecg)
        except JobFailed as failure:
            raise JobFailed(f"its copy does not run, so nothing was written: {failure}") from None
        compared = slice(None if model.segmenting else 2)
        if not all(map(np.array_equal, expected.value[compared], given.value[compared])):
            raise JobFailed("its copy gives other labels. Does it draw unseeded numbers?")
        for leftover in list(draft.rglob("__pycache__")):
            shutil.rmtree(leftover)
        mark(draft, source)
        require_replaceable(to, source, "--to")  # training may have taken hours
        if to.exists():
            to.rename(Path(scratch, "earlier"))
        draft.rename(to)
    outside = sorted(path for path in writer.read - writer.carried if Path(path).is_file())
    return [
        *entry.notes,
        *manifest.notes,
        *(f"The model reads {path}, and does not carry it." for path in outside),
        *([stored.SIMULATED] if manifest.simulated else []),
    ]


def _trial_signal(trained: Trained) -> ECG:
    """A database of beat times alone has no signal, so such a model is tried on a drawn one."""
    ecg, how = trained.sample.read(), trained.predictor.segmenting
    length = round(max(TRIAL_S, how.seconds if how and how.cut else 0) * ecg.fs)
    if not len(ecg.leads):
        ecg = ECG(np.resize(drawn_signal(ecg.fs)[0], length), ecg.fs)
    return replace(ecg, leads=ecg.leads[:length])


def _plain_network(trained: Trained, dispatcher: Dispatcher) -> tuple[bytes, Any] | None:
    model, method = trained.predictor, trained.method
    if not method.is_a_network:
        return None
    job = Job(weights_and_input, model.learner, model.fitted, about="taking the weights out")
    weights, given = dispatcher.value(job)
    assert model.fitted
    facts, at = method.facts["classifier"], model.fitted.report.chosen  # by a search
    chosen = method.facts | {"classifier": [facts[at]] * len(facts)}
    entry = spelled_out(replace(method, facts=chosen))
    return weights, given | {"classes": list(model.classes), "lead": trained.lead, "entry": entry}


def _tried(function: Callable[..., Any], *arguments: Any) -> Outcome:
    with contextlib.closing(WorkerProcess()) as worker:
        return worker.run(function, arguments, DEFAULT_TIME_LIMIT_S)


class _Writer:
    """`read` has the files that the plugins opened, and `carried` those that were copied."""

    def __init__(self, folder: Path, read: set[str]) -> None:
        self.folder, self.read, self._objects = folder, read, 0
        self.carried: set[str] = set()

    def manifest(self, trained: Trained) -> stored.Manifest:
        model, learner = trained.predictor, trained.predictor.learner
        junk = shutil.ignore_patterns("__pycache__")
        shutil.copytree(built_ins.__path__[0], self.folder / stored.BUILT_INS, ignore=junk)
        if model.fitted:
            write_whole(self.folder / stored.LEARNED, model.fitted.pickled)
        chosen = model.fitted.report.chosen if model.fitted else 0
        return stored.Manifest(
            **vars(trained.provenance),
            classes=model.classes,
            filter=model.filter.model_dump() if model.filter else None,
            quality=self._part(model.quality) if model.quality else None,
            finder=self._part(model.finder),
            features=list(map(self._part, model.features)),
            transforms=list(map(self._part, learner.transforms if learner else [])),
            classifier=self._part(learner.candidates[chosen]) if learner else None,
            training_parts=list(map(self._part, learner.parts if learner else [])),
            columns=learner.columns if learner else [],
            device=learner.training.device if learner else "cpu",
            seed=learner.seed if learner else model.finder.seed,
            lead_orders=model.lead_orders,
            in_pieces=model.in_pieces,
            encoders=model.encoders,
            segmenting=asdict(model.segmenting) if model.segmenting else None,
            thresholds=trained.thresholds,
        )

    def _part(self, plugin: Plugin) -> stored.Part:
        file = None
        if own := plugin.source.files:
            home = Path(stored.FILES, plugin.source.module)
            opened = [Path(path) for path in self.read if Path(path).is_relative_to(own.folder)]
            for path in (*own.paths, *filter(Path.is_file, opened)):
                self._copy(path, home / path.relative_to(own.folder))
            file = (home / own.sums[0][0]).as_posix()
        for path in (path for files in plugin.code.files for path in files.paths):
            if path.suffix == ".py" and not is_the_arena(path) and not (own and path in own.paths):
                self._carry_package(path)
        return stored.Part(
            kind=plugin.kind,
            name=plugin.name,
            module=plugin.source.module,
            file=file,
            target=self._value(plugin.target),
            seed=plugin.seed,
            parameters=self._value(plugin.parameters),
        )

    def _carry_package(self, path: Path) -> None:
        """The whole of an importable package: a part of one would hide the rest."""
        roots = [root for each in sys.path if path.is_relative_to(root := Path(each).resolve())]
        for root in sorted(roots, key=lambda root: -len(root.parts))[:1]:
            top = root / path.relative_to(root).parts[0]
            for file in files_within(top) if (top / "__init__.py").is_file() else [path]:
                self._copy(file, Path(stored.SITE) / file.relative_to(root))

    def _value(self, value: Any) -> Any:
        if isinstance(value, Plugin):
            return {stored.PLUGIN: self._part(value).model_dump()}
        if isinstance(value, Files):
            place = Path(stored.FILES, value.sums[0][1][:16], value.first.name)
            self._copy(value.first, place)
            return {stored.FILE: place.as_posix()}
        if isinstance(value, Packed):
            self._objects += 1
            write_whole(
                self.folder / (name := f"{stored.FILES}/{self._objects}.pkl"), value.pickled
            )
            return {stored.OBJECT: name}
        if isinstance(value, dict):
            return {key: self._value(item) for key, item in value.items()}
        return [self._value(item) for item in value] if isinstance(value, list) else value

    def _copy(self, path: Path, place: Path) -> None:
        if not (self.folder / place).exists():
            (self.folder / place).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, self.folder / place)
        self.carried.add(str(path))


def _write_for_mlflow(folder: Path, origin: stored.Provenance) -> None:
    with mlflow_settings():
        import mlflow.pyfunc
        from mlflow.models import Model, ModelSignature
        from mlflow.types import ParamSchema, ParamSpec

        about = {"suite": origin.suite, "entry": origin.entry, "simulated": origin.simulated}
        model = Model(
            signature=ModelSignature(params=ParamSchema([ParamSpec("fs", "double", 0.0)])),
            metadata={**about, "arena_format": stored.FORMAT},
        )
        mlflow.pyfunc.add_to_model(model, "arena", data=stored.DATA, python_env="python_env.yaml")
        model.save(str(folder / "MLmodel"))
    versions = {name: importlib.metadata.version(name).partition("+")[0] for name in PINNED}
    pins = "".join(f"{name}=={version}\n" for name, version in versions.items())
    write_whole(
        folder / "requirements.txt", f"# And ECG Arena itself, from its repository.\n{pins}"
    )
    python = ".".join(map(str, sys.version_info[:3]))
    write_whole(
        folder / "python_env.yaml", f"python: {python}\ndependencies:\n- -r requirements.txt\n"
    )
