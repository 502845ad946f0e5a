"""The hooks through which plugins offer their methods.

Each returns `{name: method}`. A method is a class, any callable that builds one, a configured
instance, or the text `"package.module:Class"`, which is imported on first use.
"""

from typing import Any

import pluggy

hookimpl = pluggy.HookimplMarker("arena")
hookspec = pluggy.HookspecMarker("arena")

Methods = dict[str, Any] | None


@hookspec
def arena_detectors() -> Methods:
    """QRS detectors: see `arena.Detector`."""


@hookspec
def arena_delineators() -> Methods:
    """Wave delineators: see `arena.Delineator`."""


@hookspec
def arena_features() -> Methods:
    """Feature extractors: see `arena.FeatureExtractor`."""


@hookspec
def arena_transforms() -> Methods:
    """scikit-learn transformers, fitted on training rows only."""


@hookspec
def arena_classifiers() -> Methods:
    """scikit-learn classifiers and torch modules: see `arena.Classifier`."""


@hookspec
def arena_labellers() -> Methods:
    """Methods that both find and classify beats: see `arena.Labeller`."""


@hookspec
def arena_quality() -> Methods:
    """Checks of signal quality: see `arena.SignalQuality`."""


@hookspec
def arena_readers() -> Methods:
    """Readers of file formats: see `arena.Reader`."""


@hookspec
def arena_datasets() -> Methods:
    """Databases for the catalog, each an `arena.Dataset`."""
