"""Fitting an even rate to time stamps, which may have no unit, come late or leave gaps."""

from dataclasses import dataclass

import numpy as np

from arena.contracts import Floats, Indices
from arena.errors import ArenaError
from arena.formats.csv_file.cells import SECONDS_PER_UNIT
from arena.formats.csv_file.columns import Column
from arena.formats.recording import HIGHEST_RATE_HZ, LOWEST_RATE_HZ, USUAL_RATES_HZ, Recording

MOST_RATE_DISAGREEMENT = 0.1  # a step of 1/360 s that was rounded to 0.003 is 8% off
# Rates whose step has no short decimal form, and so gets rounded.
AWKWARD_RATES_HZ = (128, 256, 300, 360, 512, 1024)
_UNIT_WORDS = {1e-3: "milliseconds", 1e-6: "microseconds", 1e-9: "nanoseconds"}
SLOPE_SPAN, LOOK_AHEAD = 8, 64  # stamps


@dataclass(frozen=True)
class LineFit:
    """One slope through all runs of rows. `tolerance` is how far it may be off, as a share of it.

    `off` is each stamp's distance from its line.
    """

    run_rows: Indices
    step: float
    tolerance: float
    off: Floats
    mean_row: Floats
    mean_time: Floats

    def lags(self, step: float) -> Floats:
        """By how many rows each run begins later than it would without gaps."""
        lag = self.mean_time / step - self.mean_row
        return lag - lag[0]


def fit(rows: Floats, times: Floats, run_rows: Indices) -> LineFit:
    run = np.searchsorted(run_rows, rows, side="right") - 1
    mean_row, mean_time = (np.bincount(run, each) / np.bincount(run) for each in (rows, times))
    across, along = rows - mean_row[run], times - mean_time[run]
    step = float(across @ along / (across @ across)) if across.any() else 0.0
    off = np.abs(along - step * across)
    tolerance = 2 * float(off.std() + off.mean()) / (step * np.ptp(across)) if step > 0 else 0.0
    return LineFit(run_rows, step, tolerance, off, mean_row, mean_time)


def lasting_delays(rows: Floats, times: Floats, least: float) -> Indices:
    """The stamps after which the rows fall behind by more than `least`, and never catch up."""
    span = max(min(SLOPE_SPAN, len(rows) // 4), 1)
    step = np.median((times[span:] - times[:-span]) / (rows[span:] - rows[:-span]))
    lag = times - step * rows
    ahead = np.lib.stride_tricks.sliding_window_view(
        np.r_[lag[1:], np.full(LOOK_AHEAD - 1, np.inf)], LOOK_AHEAD
    ).min(axis=1)
    jitter = float(np.percentile(np.abs(np.diff(lag)), 75, method="lower"))
    enough = np.full(len(ahead), max(least, 4 * jitter, 1.5 * step))
    enough[-2:] *= 3  # the last rows have had no time to catch up
    return np.flatnonzero(ahead - lag[:-1] > enough)


@dataclass
class Rates:
    """From the step of a column of times, the rate that was meant."""

    recording: Recording
    column: Column
    origin: float = 0.0  # the column's first time

    def unit(self, step: float) -> float | None:
        """In seconds: as stated, or what makes the times a date of our day, or the rate usable."""
        column, units = self.column, (1.0, 1e-3, 1e-6, 1e-9)
        if stated := 1.0 if column.kind == "clock" else SECONDS_PER_UNIT.get(column.unit.lower()):
            return stated
        usable = [unit for unit in units if _is_usable(1 / (step * unit))]
        dated = [unit for unit in units if 1e9 < self.origin * unit < 4e9]
        return next(iter([unit for unit in dated if unit in usable] or usable or dated), None)

    def of(self, step: float, given: float) -> float:
        """By the times alone. `given` is a rate known from elsewhere, for where they give none."""
        recording, column = self.recording, self.column
        is_stated = column.kind == "clock" or column.unit.lower() in SECONDS_PER_UNIT
        if column.kind == "count" or (
            not is_stated and abs(step - 1) < 1e-6 and self.origin < 1e12
        ):
            if not given:
                raise ArenaError(
                    f"{recording.path}: '{column.name}' rises by 1 a row and has no unit of time, "
                    "so it does not give the sampling rate. Give it with --fs."
                )
            return given
        if (unit := self.unit(step)) and _is_usable(rate := 1 / (step * unit)):
            return rate
        if given and (recording.hints.fs or not is_stated):  # such as days, or a device's ticks
            return 1 / (step * unit) if is_stated and unit else given
        remedy = "Correct the unit in its heading, or give" if is_stated else "Give"
        raise ArenaError(
            f"{recording.path}: '{column.name}' rises by {step:.4g} {column.unit or 'units'} a "
            f"row, which is no rate from {LOWEST_RATE_HZ} to {HIGHEST_RATE_HZ:,} Hz. {remedy} the "
            "rate with --fs."
        )

    def chosen(self, line: LineFit, in_bursts: bool) -> float:
        recording, column, given = self.recording, self.column, self.recording.fs
        rate, tolerance = self.of(line.step, given), line.tolerance
        if given and not recording.hints.fs and abs(rate / given - 1) > MOST_RATE_DISAGREEMENT:
            raise ArenaError(
                f"{recording.path}: states a rate of {given:g} Hz, and '{column.name}' gives "
                f"{rate:.6g}. Give the right one with --fs."
            )
        usual = min(USUAL_RATES_HZ, key=lambda each: abs(each - rate))
        is_usual = in_bursts and abs(usual / rate - 1) <= max(tolerance, 1e-3)
        chosen = given or (float(usual) if is_usual else _meant_rate(rate, tolerance))
        if abs(rate / chosen - 1) > max(tolerance, 1e-6) and (given or not is_usual):
            recording.notes.append(
                f"'{column.name}' gives {rate:.6g} Hz, and {chosen:g} Hz is used (--fs)."
            )
        if in_bursts:
            recording.notes.append(
                f"The times in '{column.name}' come in bursts or unevenly. The rows are taken for "
                f"even samples at {chosen:g} Hz (--fs), and only a lasting delay for a gap."
            )
        word = _UNIT_WORDS.get(self.unit(line.step) or 1.0)
        if word and not (given or column.unit.lower() in SECONDS_PER_UNIT):
            recording.notes.append(f"'{column.name}' is taken for times in {word} (--fs).")
        return chosen


def _is_usable(rate: float) -> bool:
    return LOWEST_RATE_HZ <= 1.001 * rate <= 1.002 * HIGHEST_RATE_HZ


def _meant_rate(rate: float, tolerance: float) -> float:
    """The roundest rate that the times allow."""
    if abs(round(rate) / rate - 1) < 1e-6:  # from a step in whole nanoseconds
        return float(round(rate))
    rounded = (round(rate, decimals) for decimals in range(7))
    rate = next((each for each in rounded if abs(each / rate - 1) <= max(tolerance, 1e-9)), rate)
    for awkward in () if rate.is_integer() else AWKWARD_RATES_HZ:
        if any(abs(round(1 / awkward, digits) * rate - 1) < 1e-7 for digits in range(4, 9)):
            return float(awkward)
    return rate
