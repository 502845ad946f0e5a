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
SHORT_HOURS, DAY_HOURS, LONG_HOURS = 6, 24, 72
LINEAR = 1.5  # the most that the cost of an hour may grow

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
    short_s, day_s, long_s = (
        _seconds_in_pieces(house, long, LONG_HOURS // hours)
        for hours in (SHORT_HOURS, DAY_HOURS, LONG_HOURS)
    )
    short = long[: round(SHORT_HOURS * 3600 * FS)]
    long_bytes, short_bytes = _peak_bytes(house, long), _peak_bytes(house, short)
    growth = f"{LONG_HOURS} h / at {SHORT_HOURS} h"
    return [
        Figure(
            f"sleepecg's time / house's, {len(names)} mitdb records",
            theirs / ours,
            at_least=12,
            detail=f"{theirs:.2f} s / {ours:.3f} s",
        ),
        Figure(
            f"time per hour at {LONG_HOURS} h / at {DAY_HOURS} h",
            long_s / day_s,
            at_most=LINEAR,
            detail=f"{long_s:.2f} s for {LONG_HOURS} h",
        ),
        # Small arrays reuse the allocator's memory, and large ones get fresh pages from the
        # system. That is one step in the cost of an hour, and no growth, so it has no target.
        Figure(f"time per hour at {growth}", long_s / short_s),
        Figure(
            f"working memory per hour at {growth}",
            (long_bytes / LONG_HOURS) / (short_bytes / SHORT_HOURS),
            at_most=LINEAR,
            detail=f"{long_bytes / 1e6:.0f} MB beside a signal of {long.nbytes / 1e6:.0f} MB",
        ),
    ]


def _seconds(detect: Detect, signal: Floats) -> float:
    began = time.process_time()
    detect(signal, FS)
    return time.process_time() - began


def _seconds_in_pieces(detect: Detect, signal: Floats, count: int) -> float:
    pieces = np.array_split(signal, count)
    return min(sum(_seconds(detect, piece) for piece in pieces) for _ in range(ROUNDS))


def _peak_bytes(detect: Detect, signal: Floats) -> int:
    """Both numpy and numba report their arrays to `tracemalloc`."""
    tracemalloc.start()
    try:
        detect(signal, FS)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
