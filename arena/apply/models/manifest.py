"""`model.json`: an exported model in plain values. Later releases must read every format.

DIR/MLmodel, requirements.txt, python_env.yaml      for MLflow
DIR/data/model.json                                 this
DIR/data/learned.pkl                                the plugins' fitted objects
DIR/data/built-in/, site/, files/                   their code, and the files that they name
DIR/network/state_dict.pt, input.json               of a network, for use without the arena
"""

import json
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from arena.board.model import DatabaseUsed
from arena.errors import ArenaError

FORMAT = 2
DATA, MANIFEST, LEARNED = "data", "model.json", "learned.pkl"
BUILT_INS, SITE, FILES = "built-in", "site", "files"
WEIGHTS, INPUT = "network/state_dict.pt", "network/input.json"
# In a parameter's value, the key of a mapping that stands for something else.
PLUGIN, FILE, OBJECT = "(plugin)", "(file)", "(object)"
SIMULATED = "The model was trained on SIMULATED data: its labels say nothing about real patients."


class Provenance(BaseModel):
    """Where a model comes from, and what its labels mean."""

    suite: str
    entry: str
    symbols: dict[str, str]  # the WFDB symbol of each class
    records: int = 0
    data: list[DatabaseUsed] = []
    simulated: bool = False
    notes: list[str] = []
    seen: list[str] = []  # the sums of its training patients' signal files
    lead: list[str | int] = []
    checks_quality: bool = True


class Part(BaseModel):
    """A plugin. Its `module` is imported by name, or is the `file` below the data folder."""

    kind: str
    name: str
    module: str
    file: str | None = None
    target: Any = ""  # empty if a hook offers it; else an attribute's name, or an object
    seed: int = 0
    parameters: dict[str, Any] = {}


class Manifest(Provenance):
    format: int = FORMAT
    classes: dict[str, list[str]]
    filter: dict[str, Any] | None
    # Format 1 does not say: the arena then applied these rules to every model.
    quality: Part | None = Part(kind="quality", name="house", module="arena.plugins.quality")
    finder: Part
    features: list[Part]
    transforms: list[Part]
    classifier: Part | None
    training_parts: list[Part] = []  # its loss and the like, which labelling never calls
    columns: list[str]
    device: str
    seed: int
    lead_orders: list[list[str]] = []
    in_pieces: bool = False
    encoders: dict[int, int] = {}
    segmenting: dict[str, Any] | None = None  # if it classifies segments or whole records
    thresholds: dict[str, float] = {}  # by label, if a record may have several


def require_beats(folder: Path, manifest: Manifest) -> Manifest:
    if manifest.segmenting:
        raise ArenaError(
            f"{folder}: labels no beats, but whole recordings. "
            "In Python, call arena.load_model(FOLDER).probabilities(ecg)."
        )
    return manifest


def read_manifest(folder: Path) -> Manifest:
    path = folder / DATA / MANIFEST
    try:
        if (content := json.loads(path.read_bytes()))["format"] > FORMAT:
            raise ArenaError(
                f"{path}: has format {content['format']}, and this release reads up to {FORMAT}. "
                "Upgrade ecg-arena."
            )
        return Manifest.model_validate(content)
    except OSError:
        raise ArenaError(
            f"{folder}: is no folder that `arena export` wrote: it lacks {DATA}/{MANIFEST}."
        ) from None
    except (ValueError, TypeError, KeyError):
        raise ArenaError(f"{path}: is damaged. Export the model again.") from None
