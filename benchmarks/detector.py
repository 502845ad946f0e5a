"""The house detector's speed beside sleepecg, and its growth up to a 72-hour recording."""

import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import numpy as np

from arena import create, load_record
from arena.contracts import Floats
from benchmarks.figure import Figure

FS = 360.0
ROUNDS = 5
SHORT_HOURS, LONG_HOURS = 6, 72
LINEAR = 1.5  # the most that the cost of an hour may grow between them

Detect = Callable[[Floats, float], object]


def measure(data: Path) -> list[Figure]:
    from sleepecg import detect_heartbeats

    house = create("detector", "house").detect
    names = (data / "mitdb" / "RECORDS").read_text().split()
    signals = [load_record(data / "mitdb" / name, 0, None).ecg.signal.copy() for name in names]
    house(signals[0], FS)  # compiles, or loads the compiled code

    # The two take turns, so that a busy spell of the machine falls on both.
    rounds = [
        [sum(_seconds(detect, each) for each in signals) for detect in (house, detect_heartbeats)]
        for _ in range(ROUNDS)
    ]
    ours, theirs = np.median(rounds, axis=0)

    long = np.resize(np.concatenate(signals), round(LONG_HOURS * 3600 * FS))
    # The long recording in pieces is the same work, and as far from the processor's cache.
    pieces = np.array_split(long, LONG_HOURS // SHORT_HOURS)
    whole_s = min(_seconds(house, long) for _ in range(ROUNDS))
    pieces_s = min(sum(_seconds(house, piece) for piece in pieces) for _ in range(ROUNDS))
    long_bytes, short_bytes = _peak_bytes(house, long), _peak_bytes(house, pieces[0])
    growth = f"{LONG_HOURS} h / at {SHORT_HOURS} h"
    return [
        Figure(
            f"sleepecg's time / house's, {len(names)} mitdb records",
            theirs / ours,
            at_least=8,
            detail=f"{theirs:.2f} s / {ours:.3f} s",
        ),
        Figure(
            f"time per hour at {growth}",
            whole_s / pieces_s,
            at_most=LINEAR,
            detail=f"{whole_s:.2f} s for {LONG_HOURS} h",
        ),
        Figure(
            f"working memory per hour at {growth}",
            long_bytes / short_bytes / len(pieces),
            at_most=LINEAR,
            detail=f"{long_bytes / 1e6:.0f} MB beside a signal of {long.nbytes / 1e6:.0f} MB",
        ),
    ]


def _seconds(detect: Detect, signal: Floats) -> float:
    began = time.process_time()
    detect(signal, FS)
    return time.process_time() - began


def _peak_bytes(detect: Detect, signal: Floats) -> int:
    """Both numpy and numba report their arrays to `tracemalloc`."""
    tracemalloc.start()
    try:
        detect(signal, FS)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
