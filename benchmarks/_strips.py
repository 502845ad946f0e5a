"""A light method on the thousands of strips of `challenge-2017`, where the harness shows most."""

import json
from pathlib import Path

from benchmarks._commands import Cost, arena

SUITE = """
name: strips
task: segments
data: challenge-2017
split: patient-folds
rank_by: challenge_f1
detector: house
segments:
  classes: {normal: {label: N}, af: {label: A}, other: {label: O}, noisy: {label: "~"}}
entries:
  - {name: trees, features: [hrv], classifier: extra-trees, %s}
"""


def run(data: Path, home: Path, *flags: object, grid: str = "", more: str = "") -> Cost:
    """With the report and MLflow. `home` holds the cache and the results."""
    home.mkdir(exist_ok=True)
    (suite := home / "strips.yaml").write_text(SUITE % (grid and f"grid: {grid}") + more)
    options = ("--data", data, "--offline", "--out", home, *flags)
    return arena("run", suite, *options, ARENA_CACHE=home / "cache")


def entries(home: Path) -> list[dict]:
    return json.loads((home / "strips/results.json").read_text())["entries"]
