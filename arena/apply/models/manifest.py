"""`model.json`: an exported model in plain values. Later releases must read every format.

DIR/MLmodel, requirements.txt, python_env.yaml      for MLflow
DIR/data/model.json                                 this
DIR/data/learned.pkl                                the plugins' fitted objects
DIR/data/built-in/, site/, files/                   their code, and the files that they name
"""

from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from arena.board.model import DatabaseUsed
from arena.errors import ArenaError

FORMAT = 1
DATA, MANIFEST, LEARNED = "data", "model.json", "learned.pkl"
BUILT_INS, SITE, FILES = "built-in", "site", "files"
# In a parameter's value, the key of a mapping that stands for something else.
PLUGIN, FILE, OBJECT = "(plugin)", "(file)", "(object)"


class Part(BaseModel):
    """A plugin. Its `module` is imported by name, or is the `file` below the data folder."""

    kind: str
    name: str
    module: str
    file: str | None
    target: Any  # empty if a hook offers it; else an attribute's name, or an object
    seed: int
    parameters: dict[str, Any]


class Manifest(BaseModel):
    format: int = FORMAT
    suite: str
    entry: str
    symbols: dict[str, str]
    records: int
    data: list[DatabaseUsed]
    simulated: bool
    notes: list[str]
    seen: list[str]
    lead: list[str | int]
    classes: dict[str, list[str]]
    filter: dict[str, Any] | None
    finder: Part
    features: list[Part]
    transforms: list[Part]
    classifier: Part | None
    columns: list[str]
    device: str
    seed: int


class _Version(BaseModel):
    format: int


def read_manifest(folder: Path) -> Manifest:
    path = folder / DATA / MANIFEST
    try:
        content = path.read_bytes()
        if (found := _Version.model_validate_json(content).format) > FORMAT:
            raise ArenaError(
                f"{path}: has format {found}, and this release reads up to {FORMAT}. "
                "Upgrade ecg-arena."
            )
        return Manifest.model_validate_json(content)
    except OSError:
        raise ArenaError(
            f"{folder}: is no folder that `arena export` wrote: it lacks {DATA}/{MANIFEST}."
        ) from None
    except ValidationError as error:
        raise ArenaError(f"{path}: is damaged ({error.errors()[0]['msg']}).") from None
