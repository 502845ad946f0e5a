"""How early a beat is against the underlying rhythm. Intervals are logarithms of seconds."""

import numpy as np

from arena.contracts import Floats

from ._local import quantile, quantile_of, shifted

RR_LIMITS_S = (0.15, 4.0)
RUN_REACH = 60
STEP = 0.18


def log_intervals(times: Floats) -> Floats:
    """Each beat's previous interval. The first beat takes the median of the next few."""
    if len(times) < 2:
        return np.zeros(len(times))
    rr = np.log(np.clip(np.diff(times), *RR_LIMITS_S))
    return np.r_[np.median(rr[:8]), rr]


def around(values: Floats, direction: int, reach: int) -> Floats:
    """A row per beat: its own value, then those before (-1) or after (+1) it."""
    padded = np.pad(values, reach, mode="reflect" if len(values) > 1 else "edge")
    return padded[reach + np.arange(len(values))[:, None] + direction * np.arange(reach + 1)]


def run_edge(rr: Floats, direction: int) -> tuple[Floats, Floats]:
    """The step up to the nearest clearly longer interval, and how many beats away that is."""
    row = around(rr, direction, RUN_REACH)
    longer = row > row[:, :1] + STEP
    edge, found, beat = longer.argmax(axis=1), longer.any(axis=1), np.arange(len(rr))
    step = np.where(found, row[beat, edge] - row[beat, edge - 1], 0)
    return step, np.log(np.where(found, edge, RUN_REACH))


def rhythm_columns(times: Floats, normal: np.ndarray) -> dict[str, Floats]:
    rr = log_intervals(times)
    after = np.r_[rr[1:], np.median(rr[-8:])]
    clean = normal & shifted(normal, -1)
    # An odd beat and its pause stand for two ordinary cycles.
    pair = np.log((np.exp(rr) + np.exp(after)) / 2)
    cycle = np.where(clean, rr, np.where(normal, shifted(pair, -1), pair))
    near, far = quantile(cycle, 5), quantile(cycle, 40)
    change = abs(rr - shifted(rr, -1))
    steady = clean & shifted(clean, -1)
    jitter = quantile_of(change, steady, 20) + 0.01
    calm = quantile_of(change, steady, 20, 25) + 0.005
    columns = {
        "rr": rr,
        "rr_usual": far,
        "rr_near": rr - near,
        "rr_far": rr - far,
        "rr_record": rr - np.median(cycle),
        "rr_slow": rr - quantile(cycle, 10, 80),
        "rr_slowest": rr - quantile(cycle, 40, 90),
        "rr_past": rr - np.median(around(cycle, -1, 5)[:, 1:], axis=1),
        "rr_future": rr - np.median(around(cycle, 1, 6)[:, 2:], axis=1),
        "rr_step": rr - shifted(rr, -1),
        "rr_step_cycle": rr - shifted(cycle, -1),
        "rr_step_after": after - rr,
        "rr_after": after - near,
        "rr_pair": pair - near,
        "rr_before": shifted(rr, -1) - near,
        "rr_before2": shifted(rr, -2) - near,
        "rr_after2": shifted(after, 1) - near,
        "rr_jitter": np.log(jitter),
        "rr_calm": np.log(calm),
        "rr_jitter_near": np.log(quantile_of(change, steady, 5) + 0.01),
        "rr_jitter_record": np.log(quantile_of(change, steady, 200) + 0.01),
        "rr_surprise": np.arcsinh((rr - near) / jitter),
        "rr_step_surprise": np.arcsinh((rr - shifted(cycle, -1)) / jitter),
        "rr_after_surprise": np.arcsinh((after - rr) / jitter),
    }
    columns["run_onset"], columns["run_since"] = run_edge(cycle, -1)
    columns["run_offset"], columns["run_until"] = run_edge(cycle, 1)
    columns["run_edges"] = np.minimum(columns["run_onset"], columns["run_offset"])
    return columns
