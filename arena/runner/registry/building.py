"""Building a plugin from its description. This runs plugin code, so workers do it."""

import copy
import inspect
import operator
import os
import pkgutil
import sys
import warnings
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from arena.contracts import Dataset
from arena.data.suite.training import TRAINING_PARTS
from arena.errors import ArenaError, unknown
from arena.formats.files.sums import Files
from arena.runner.jobs.code import Code
from arena.runner.jobs.reads import vouch
from arena.runner.jobs.seeding import seed_generators
from arena.runner.registry import untrained
from arena.runner.registry.objects import Packed
from arena.runner.registry.sources import (
    BUILT_IN_SOURCES,
    Source,
    imported,
    installed_sources,
    offers,
)

METHODS = {
    "detector": ("detect",),
    "delineator": ("delineate",),
    "features": ("extract",),
    "transform": ("fit", "transform"),
    "classifier": ("fit", "predict"),
    "labeller": ("label",),
    "quality": ("screen",),
    "reader": ("read",),
}
SEED = "random_state"
COUNTS = ("leads", "samples", "extras", "classes")  # what a network's constructor may ask for


@dataclass(frozen=True)
class Plugin:
    """All that is needed to build a plugin anywhere. Parameters may hold plugins and files."""

    kind: str
    name: str
    source: Source
    code: Code
    parameters: dict[str, Any] = field(default_factory=dict)
    seed: int = 0
    # Unless a hook offers it: the name of an attribute of the source, or the object itself.
    target: str | Packed = ""
    untrained: bool = False  # its entry states no `trained_on`, so it may bring nothing learned

    def __str__(self) -> str:
        return f"{self.kind} '{self.name}'"


def listing(source: Source, code: Code) -> dict[tuple[str, str], str | Dataset]:
    """What a source offers: each dataset, and each method's module if it is imported lazily."""
    listed: dict[tuple[str, str], str | Dataset] = {}
    for (kind, name), target in offers(source).items():
        if kind == "dataset":
            target = pkgutil.resolve_name(target) if isinstance(target, str) else target
            if not isinstance(target, Dataset):
                raise TypeError(f"dataset '{name}' must be an arena.Dataset.")
            # As plain text: the main process must not need the plugin's classes to unpickle it.
            text: dict[str, Any] = {
                k: v if v is None else str(v) for k, v in vars(target).items() if k != "patients"
            }
            people = {str(record): str(person) for record, person in target.patients.items()}
            listed[kind, name] = Dataset(**text, patients=people)
        else:
            listed[kind, name] = target.partition(":")[0] if isinstance(target, str) else ""
    return listed


def build(plugin: Plugin, counts: Mapping[str, Any] | None = None) -> Any:
    """A new instance. Each `random_state` in it that the suite leaves open is the plugin's seed."""
    parameters = {name: _built(value, plugin.seed) for name, value in plugin.parameters.items()}
    if plugin.source.module not in sys.modules:
        seed_generators(0)  # an import happens once, so what it draws must not go by the seed
        imported(plugin.source)
    seed_generators(plugin.seed)  # a hook may construct its plugin
    target = target_of(plugin)
    seed_generators(plugin.seed)
    if not is_instance(target):
        named, known = parameters_of(plugin, target), {SEED: plugin.seed, **(counts or {})}
        parameters = {name: value for name, value in known.items() if name in named} | parameters
    if _is_called_as_it_is(plugin, target):
        vouch_for(target)
        return partial(copy.deepcopy(target), **parameters)
    method = instance_of(target, parameters)
    vouch_for(method)
    if plugin.untrained and ((counts and plugin.kind == "classifier") or hasattr(method, "fit")):
        given = [parameters[n] for n, v in plugin.parameters.items() if not isinstance(v, Plugin)]
        method = untrained.reset(method, method if is_instance(target) else given)
    is_bare = hasattr(method, "forward") and not hasattr(method, "extract")
    if counts or (plugin.kind == "features" and is_bare):
        return method
    for needed in METHODS[plugin.kind]:
        # Some of scikit-learn's wrappers hide a method until they are fitted.
        if not (callable(getattr(method, needed, None)) or hasattr(type(method), needed)):
            raise TypeError(f"it has no method {needed}().")
    if _is_estimator(method):
        method.set_params(**dict.fromkeys(open_seeds(plugin, method), plugin.seed))
        # With torch 2.16, skorch cannot otherwise unpickle the network that it pickled.
        unset = (name for name, value in method.get_params().items() if value is None)
        loading = (name for name in unset if name.endswith("torch_load_kwargs"))
        method.set_params(**{name: {"weights_only": False} for name in loading})
    elif open_seeds(plugin, method):
        method.random_state = plugin.seed
    return method


def parameters_of(plugin: Plugin, target: Any) -> dict[str, inspect.Parameter]:
    """Those that a suite may set, so not a loss function's logits and target."""
    given = TRAINING_PARTS[plugin.kind] if _is_called_as_it_is(plugin, target) else 0
    return dict(list(inspect.signature(target).parameters.items())[given:])


def _is_called_as_it_is(plugin: Plugin, target: Any) -> bool:
    """A loss, augmentation or sampler is, unless it is a class of things that can be called."""
    makes_one = isinstance(target, type) and issubclass(target, Callable)  # type: ignore[arg-type]
    return plugin.kind in TRAINING_PARTS and not (makes_one or is_instance(target))


def asked_by_fit(plugin: Plugin) -> Collection[str]:
    fit = getattr(target_of(plugin), "fit", None) or build(plugin).fit
    return inspect.signature(fit).parameters.keys()


def require_untrained(plugin: Plugin, counts: Mapping[str, Any] | None = None) -> None:
    if plugin.untrained:
        untrained.check(lambda seed: build(replace(plugin, seed=seed), counts), plugin.seed)


def open_seeds(plugin: Plugin, method: Any) -> list[str]:
    """Its parameters that take the run's seed. A nested plugin has been seeded by itself."""
    if not _is_estimator(method):
        return [SEED] if hasattr(method, SEED) and SEED not in plugin.parameters else []
    seeds = [name for name in method.get_params() if name.split("__")[-1] == SEED]
    return [name for name in seeds if not {name, name.split("__")[0]} & plugin.parameters.keys()]


def _is_estimator(method: Any) -> bool:
    return hasattr(method, "get_params") and hasattr(method, "set_params")


def is_network(plugin: Plugin) -> bool:
    """A bare torch module, its class, or a function that asks for counts."""
    if plugin.kind not in ("classifier", "features"):
        return False
    if hasattr(target := target_of(plugin), METHODS[plugin.kind][0]):
        return False
    if hasattr(target, "forward"):
        return True
    asked = inspect.signature(target).parameters if inspect.isfunction(target) else {}
    return any(
        asked[n].default is inspect.Parameter.empty and n not in plugin.parameters
        for n in COUNTS
        if n in asked
    )


def plugins_in(value: Any) -> Iterator[Plugin]:
    """Those nested in a parameter's value, at any depth."""
    if isinstance(value, Plugin):
        yield value
        value = value.parameters
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from plugins_in(item)


def create(kind: str, name: str, /, **parameters: Any) -> Any:
    """Build a built-in or installed plugin: `create("classifier", "wnn", hidden=5)`."""
    if kind not in METHODS:
        raise ArenaError(unknown("kind of plugin", kind, METHODS))
    known: list[str] = []
    for source in (*BUILT_IN_SOURCES, *installed_sources()):
        try:
            known += [offered for of_kind, offered in offers(source) if of_kind == kind]
        except Exception as error:
            warnings.warn(f"plugin {source.origin} failed to load: {error}", stacklevel=2)
        if name in known:
            return instance_of(target_of(Plugin(kind, name, source, Code())), parameters)
    raise ArenaError(unknown(kind, name, known))


def instance_of(target: Any, parameters: dict[str, Any]) -> Any:
    if not is_instance(target):
        return target(**parameters)
    method = copy.deepcopy(target)
    if hasattr(method, "set_params"):
        method.set_params(**parameters)
    else:
        vars(method).update(parameters)
    return method


def target_of(plugin: Plugin) -> Any:
    if isinstance(plugin.target, Packed):
        return plugin.target.unpacked()
    if plugin.target:
        return operator.attrgetter(plugin.target)(imported(plugin.source))
    target = offers(plugin.source, [plugin.kind])[plugin.kind, plugin.name]
    return pkgutil.resolve_name(target) if isinstance(target, str) else target


def _built(value: Any, seed: int) -> Any:
    if isinstance(value, Plugin):
        return build(replace(value, seed=seed))
    if isinstance(value, Packed):
        return value.unpacked()
    if isinstance(value, dict):
        return {key: _built(item, seed) for key, item in value.items()}
    if isinstance(value, list):
        return [_built(item, seed) for item in value]
    return str(value.first) if isinstance(value, Files) else value


def vouch_for(method: Any) -> None:
    if (declared := getattr(method, "depends_on", None)) is not None:
        vouch([declared] if isinstance(declared, str | os.PathLike) else declared)


def load_code(plugins: list[Plugin]) -> None:
    """What their fitted objects need to be unpickled: their modules, with any settings."""
    for plugin in plugins_in(plugins):
        imported(plugin.source)
        for given in (plugin.target, *plugin.parameters.values()):
            if isinstance(given, Packed):
                given.unpacked()


def is_instance(target: Any) -> bool:
    has_a_method = any(hasattr(target, names[0]) for names in (*METHODS.values(), ["forward"]))
    return not isinstance(target, type) and (has_a_method or not callable(target))
