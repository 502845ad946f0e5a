"""Running the `arena` command as a user does, and measuring it from outside."""

import contextlib
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import psutil

SAMPLE_EVERY_S = 0.05


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_mb: float  # resident, summed over the command and its workers; 0 unless watched


def arena(*arguments: object, watch_memory: bool = False, **variables: Path) -> Cost:
    """`variables` are added to the environment."""
    command = [sys.executable, "-m", "arena", *map(str, arguments)]
    environment = os.environ | {name: str(value) for name, value in variables.items()}
    environment["MLFLOW_DISABLE_TELEMETRY"] = "true"
    with tempfile.TemporaryFile("w+") as output:
        began, peak = time.perf_counter(), 0
        process = subprocess.Popen(command, env=environment, stdout=output, stderr=output)
        while watch_memory and process.poll() is None:
            with contextlib.suppress(psutil.Error):
                parent = psutil.Process(process.pid)
                family = (parent, *parent.children(recursive=True))
                peak = max(peak, sum(each.memory_info().rss for each in family))
            time.sleep(SAMPLE_EVERY_S)
        if process.wait():
            output.seek(0)
            sys.exit(f"{' '.join(command)} failed:\n{output.read()}")
        return Cost(time.perf_counter() - began, peak / 1e6)
