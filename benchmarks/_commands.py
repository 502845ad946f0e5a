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
    main_peak_mb: float  # the same, of the command's own process
    main_cpu: float
    workers_cpu: float

    @property
    def cpu(self) -> float:
        return self.main_cpu + self.workers_cpu


def arena(*arguments: object, watch_memory: bool = False, **variables: Path) -> Cost:
    """`variables` are added to the environment. A run is of one seed, unless it asks for more."""
    if arguments[0] == "run" and "--repeats" not in arguments:
        arguments = (*arguments, "--repeats", 1)
    command = [sys.executable, "-m", "arena", *map(str, arguments)]
    environment = os.environ | {name: str(value) for name, value in variables.items()}
    environment["MLFLOW_DISABLE_TELEMETRY"] = "true"
    with tempfile.TemporaryFile("w+") as output:
        began, peak, main_peak = time.perf_counter(), 0, 0
        process = subprocess.Popen(command, env=environment, stdout=output, stderr=output)
        parent = psutil.Process(process.pid)
        # Its times can be read only until it has been waited for.
        ending = os.WEXITED | os.WNOWAIT | os.WNOHANG * watch_memory
        while not os.waitid(os.P_PID, process.pid, ending):
            with contextlib.suppress(psutil.Error):
                sizes = [p.memory_info().rss for p in (parent, *parent.children(recursive=True))]
                peak, main_peak = max(peak, sum(sizes)), max(main_peak, sizes[0])
            time.sleep(SAMPLE_EVERY_S)
        seconds, cpu = time.perf_counter() - began, parent.cpu_times()
        if process.wait():
            output.seek(0)
            sys.exit(f"{' '.join(command)} failed:\n{output.read()}")
        own, children = cpu.user + cpu.system, cpu.children_user + cpu.children_system
        return Cost(seconds, peak / 1e6, main_peak / 1e6, own, children)
