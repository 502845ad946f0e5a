"""ECG Arena: what a method is worth on people it has never seen.

The names listed here and the built-in plugins are the public API.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from arena.errors import ArenaError
from arena.hooks import hookimpl

if TYPE_CHECKING:
    from arena import dsp
    from arena.api import compare, leaderboard, load_rows, run, view
    from arena.apply.models.loading import load_model
    from arena.apply.records import load_record
    from arena.contracts import (
        ECG,
        Classifier,
        Dataset,
        Delineator,
        Detector,
        Episode,
        EpisodeKind,
        Example,
        Explanation,
        FeatureExtractor,
        Labeller,
        Membership,
        ModelSummary,
        RawSignals,
        Reader,
        SignalQuality,
        Validation,
        WaveExample,
    )
    from arena.formats.files.text import read_text
    from arena.runner.registry.building import create

__all__ = [
    "ECG",
    "ArenaError",
    "Classifier",
    "Dataset",
    "Delineator",
    "Detector",
    "Episode",
    "EpisodeKind",
    "Example",
    "Explanation",
    "FeatureExtractor",
    "Labeller",
    "Membership",
    "ModelSummary",
    "RawSignals",
    "Reader",
    "SignalQuality",
    "Validation",
    "WaveExample",
    "compare",
    "create",
    "dsp",
    "hookimpl",
    "leaderboard",
    "load_model",
    "load_record",
    "load_rows",
    "read_text",
    "run",
    "view",
]

_HOMES = {
    "create": "arena.runner.registry.building",
    "load_record": "arena.apply.records",
    "read_text": "arena.formats.files.text",
    "load_model": "arena.apply.models.loading",
    "_load_pyfunc": "arena.apply.models.loading",  # what an exported model's MLmodel names
    **dict.fromkeys(("compare", "leaderboard", "load_rows", "run", "view"), "arena.api"),
}


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `arena --help` does not wait for numpy.
    if name == "__version__":
        return import_module("importlib.metadata").version("ecg-arena")
    if name in ("contracts", "dsp"):
        return import_module(f"arena.{name}")
    if name not in (*__all__, *_HOMES):
        raise AttributeError(f"module 'arena' has no attribute {name!r}")
    return getattr(import_module(_HOMES.get(name, "arena.contracts")), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
