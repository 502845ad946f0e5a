"""An entry's own settings in words, from the parameters that its result stores."""

from collections.abc import Iterator, Mapping
from typing import Any

from arena.board.bundles.card import PARTS
from arena.board.model import EntryResult
from arena.data.suite.entries import REFERENCE
from arena.data.suite.training import OF_ANY_METHOD, SGD_MOMENTUM, USUALLY_HELD_OUT
from arena.report.wording import counted, joined

# In the order in which they act. Any other option follows under its own name.
HEADINGS = {
    "filter": "Filter",
    "detector": "Beats",
    "quality": "Signal quality",
    "delineator": "Delineator",
    "augment": "Altered copies of each training record",
    "features": "Features",
    "columns": "Columns kept",
    "transform": "Transforms",
    "balance": "Balance of the training set",
    "classifier": "Classifier",
    "search": "Values tried on training patients",
    "training": "Training",
}
IDLE = {"label_smoothing": 0, "freeze": [], "learning_rates": {}, "threads": 1, "beta2": 0.999}
IDLE |= {"mixed_precision": False}
BALANCES = {
    "undersample": "undersampled to the smallest class",
    "oversample": "oversampled to the largest class",
}


def settings(entry: EntryResult, has_valid_side: bool = False) -> Iterator[str]:
    given = entry.parameters
    for option in (each for each in HEADINGS | given if each in given):
        heading = HEADINGS.get(option, option.replace("_", " ").capitalize())
        yield f"{heading}: {_option(option, given[option], entry, has_valid_side)}."
    if entry.parameter_count is not None:
        yield f"The network had {counted(entry.parameter_count, 'parameter')}."
    epochs = max(map(len, entry.losses.values()), default=0)
    if 0 < epochs < given.get("training", {}).get("epochs", 0):
        yield f"Its first fit stopped after {counted(epochs, 'epoch')}."
    if entry.simulated_training:
        yield "It was also trained on simulated patients."
    if entry.trained_on and "trained_on" not in given:
        yield f"It states that it was trained on {joined(entry.trained_on)}."


def _option(option: str, value: Any, entry: EntryResult, has_valid_side: bool) -> str:
    if (option, value) == ("detector", REFERENCE):
        return "the database’s annotations"
    if option == "balance":
        return BALANCES.get(str(value), f"at most {value} examples of a class")
    if option == "training" and isinstance(value, dict) and value.keys() - OF_ANY_METHOD:
        loss = "binary cross-entropy" if entry.has_several_labels else "cross-entropy"
        return _pairs(_as_trained(value | {"loss": value.get("loss") or loss}, has_valid_side))
    items = value if isinstance(value, list) else [value]
    if option in PARTS and all(isinstance(each, dict) for each in items):
        return "; ".join(_plugin(k, v, entry) for each in items for k, v in each.items())
    return _pairs(value) if isinstance(value, dict) else ", ".join(map(_text, items))


def _plugin(name: str, parameters: Any, entry: EntryResult) -> str:
    """A row stores its first seed's parameters, and the other seeds had their own."""
    is_seeded = isinstance(parameters, dict) and parameters.get("random_state") == entry.seed
    if is_seeded and entry.seeds:
        parameters = {key: each for key, each in parameters.items() if key != "random_state"}
    return f"{name} {_text(parameters)}" if parameters else name


def _as_trained(training: Mapping[str, Any], has_valid_side: bool) -> dict[str, Any]:
    """With what the arena takes for granted, and without options that had no effect."""
    used, schedule = {"loss": None, **training}, training.get("schedule")
    if not used.get("crop"):
        used.pop("join", None)
    kind = schedule.get("kind") if isinstance(schedule, dict) else schedule
    if kind in ("cosine", "one-cycle"):
        used["schedule"] = kind
    if used.get("optimizer") == "sgd":
        used["optimizer"] = f"sgd with momentum {SGD_MOMENTUM}"
    watches = used.get("patience") or used.get("monitor") or kind == "plateau"
    if watches and has_valid_side and not used.get("held_out"):
        used["held_out"] = "the validation records"
    elif share := used.get("held_out") or (watches and USUALLY_HELD_OUT):
        used["held_out"] = f"{share} of the training patients"
    return {k.replace("_", " "): v for k, v in used.items() if v not in (None, IDLE.get(k))}


def _pairs(values: Mapping[str, Any]) -> str:
    return ", ".join(f"{key} = {_text(each)}" for key, each in values.items())


def _text(value: Any) -> str:
    if isinstance(value, dict):
        return f"({_pairs(value)})"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_text, value))}]"
    return str(value).lower() if value is None or isinstance(value, bool) else str(value)
