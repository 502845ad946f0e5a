"""From a column of times or sample numbers, the rate and the gaps.

Times are often rounded, so no single one is trusted. Rows count as consecutive samples until a
step is clearly longer than the usual ones. The rate is the slope through all runs of such rows,
and a run's place is given by all its times together. Where a computer stamped the rows as they
arrived, only the last of each burst is timely, and only a delay that is never made up is a gap.
"""

from array import array

import numpy as np

from arena.contracts import Floats, Indices
from arena.errors import ArenaError
from arena.formats.csv_file.cells import DAY_S
from arena.formats.csv_file.columns import Column
from arena.formats.csv_file.rates import LineFit, Rates, fit, lasting_delays
from arena.formats.recording import LOWEST_RATE_HZ, Recording

# Rows, at first and after many. Primes, so as not to keep in step with the rounding of the times.
KEPT_EVERY, KEPT_LATER_EVERY, MANY_ROWS = 31, 997, 2**20
FEWEST_BURSTS, MOST_BURSTS_KEPT = 4, 128  # of a block
LONGEST_BURST_S, LONGEST_BURST_ROWS = 2.0, 5000
COARSEST_ROUNDING = 8  # rows with one stamp; more are a packet
FEWEST_TELLING_STEPS = 200
MOST_DRIFT_S = 0.1


class Timeline:
    def __init__(self, recording: Recording, column: Column) -> None:
        self._recording, self._column, self._rates = recording, column, Rates(recording, column)
        # Of some rows: number, time, line, the wait after it, and whether it is kept but for that.
        self._kept: list[Floats] = []
        self._run_rows = [np.zeros(1, np.int64)]
        self._last = np.empty((0, 3))
        self._turned = self._usual = self._coarsest = self._step = 0.0
        self._set_back = False

    @property
    def rough_rate(self) -> float:
        """By the latest rows, or 0 if they give none."""
        unit = self._step and self._column.kind != "count" and self._rates.unit(self._step)
        return max(1 / (self._step * unit), LOWEST_RATE_HZ) if unit else 0.0

    def add(self, times: Floats, lines: Indices) -> None:
        """The times of the rows that are about to be appended. Some may be NaN."""
        known = np.flatnonzero(np.isfinite(times))
        if not len(known):
            return
        if not len(self._last):
            self._rates.origin = times[known[0]]
        new = np.c_[known + self._recording.rows, times[known] - self._rates.origin, lines[known]]
        new[:, 1] += self._turned
        points = np.vstack([self._last, new])
        if self._column.kind == "clock":
            self._pass_midnight(points[:, 1])
        else:
            self._pass_overflow(points[:, 1])
        gaps, waits = self._gaps(points), _waits(np.diff(points[:, 1]) / np.diff(points[:, 0]))
        keep = points[:, 0] % (KEPT_EVERY if points[0, 0] < MANY_ROWS else KEPT_LATER_EVERY) == 0
        keep[[0, -1]] = keep[gaps] = keep[gaps - 1] = True
        if self._kept:  # it is the first of these points
            self._kept[-1] = self._kept[-1][:-1]
        self._kept.append(np.c_[points, waits, keep][keep | (waits > 0)])
        self._run_rows.append(points[gaps, 0].astype(np.int64))
        self._last = points[-1:]

    def _pass_midnight(self, times: Floats) -> None:
        """Or the hour, for a clock that shows only minutes and seconds."""
        for at in np.flatnonzero(np.diff(times) < -1800):
            fall = times[at] - times[at + 1]
            turn = DAY_S if DAY_S / 2 < fall <= DAY_S else 0
            if 3590 < fall <= 3600 and self._rates.origin + times[at] - self._turned < 3600:
                turn = 3600
            times[at + 1 :] += turn
            self._turned += turn

    def _pass_overflow(self, times: Floats) -> None:
        """A board's counter starts over when its bits are full."""
        for at in np.flatnonzero(np.diff(times) < -60_000):
            for turn in (2.0**16, 2.0**24, 2.0**32):
                if 0.99 * turn < times[at] - times[at + 1] < turn:
                    times[at + 1 :] += turn
                    self._turned += turn

    def _gaps(self, points: Floats) -> Indices:
        """The positions of the points that follow a gap."""
        rows, steps = np.diff(points[:, 0]), np.diff(points[:, 1])
        forward = (steps / rows)[steps > 0]
        if len(forward) and (len(steps) >= FEWEST_TELLING_STEPS or not self._usual):
            self._usual = float(np.percentile(forward, 90, method="lower"))
            ordinary = (steps / rows)[steps / rows <= 1.5 * self._usual]
            self._step = max(float(ordinary.mean()), 0.0)
            self._coarsest = max(self._coarsest, self._usual)
        back = np.flatnonzero(steps < -self._usual)
        # With the user's rate, a clock that was set back now and then does no harm.
        is_harmless = self._recording.hints.fs and self._column.kind != "count" and len(back) < 3
        self._set_back |= bool(len(back))
        if len(back) and not is_harmless:
            raise ArenaError(
                f"{self._recording.path}:{points[back[0] + 1, 2]:.0f}: '{self._column.name}' goes "
                "backwards. Sort the rows, or give each recording a file of its own."
            )
        return np.flatnonzero(steps > self._usual + (rows - 0.5) * self._step) + 1

    def finish(self) -> None:
        """Set the recording's runs, and its rate unless that is known from elsewhere."""
        recording, name = self._recording, self._column.name
        kept = np.vstack(self._kept or [np.array([0.0, 0, 0, 0, 1])])
        rows, times, lines = kept[kept[:, 4] > 0, :3].T
        line, slack = fit(rows, times, np.concatenate(self._run_rows)), self._coarsest
        in_bursts = len(rows) > 2 and not self._is_exact(line, rows[-1] + 1, times[-1])
        if in_bursts:
            waits = kept[:, 3]
            ends = waits > 0
            if ends.sum() >= max(FEWEST_BURSTS, rows[-1] / LONGEST_BURST_ROWS):
                slack = float(np.median(waits[ends]))
                ends[-1] = waits[ends][-1] > 3 * slack  # a last run must have a stamp
                rows, times, lines = kept[ends, :3].T
            delayed = rows[lasting_delays(rows, times, 0.6 * slack)].astype(np.int64) + 1
            line = fit(rows, times, np.r_[0, np.intersect1d(delayed, line.run_rows)])
        if line.step <= 0 and not recording.fs:
            raise ArenaError(f"{recording.path}: '{name}' does not advance. Give --fs.")
        stray = np.percentile(line.off, 75) if in_bursts else line.off.max()
        second = (recording.fs or self._rates.of(line.step, 0)) * line.step
        is_even = stray <= max(MOST_DRIFT_S * second, 1.5 * slack, 1e-4 * np.ptp(times))
        if recording.fs and (line.step <= 0 or self._set_back or not is_even):
            recording.notes.append(
                f"The times in '{name}' are uneven, and are not used: the rows are taken for "
                f"consecutive samples at {recording.fs:g} Hz."
            )
            return
        if not is_even:
            raise ArenaError(
                f"{recording.path}:{lines[line.off.argmax()]:.0f}: by '{name}', the rows are not "
                "evenly spaced in time. If they are consecutive samples, give their rate with --fs."
            )
        recording.fs = self._rates.chosen(line, in_bursts)
        # The round rate is the better measure of a gap, where the fit allows it.
        exact = 10.0 ** round(np.log10(line.step * recording.fs)) / recording.fs
        lag = line.lags(exact if abs(exact / line.step - 1) <= line.tolerance else line.step)
        # A run too short to be placed well must not move those after it.
        missing = np.minimum.accumulate(np.rint(lag)[::-1])[::-1].clip(0, 2.0**60)
        recording.run_rows = array("q", line.run_rows.tolist())
        recording.run_samples = array("q", (line.run_rows + missing.astype(np.int64)).tolist())

    def _is_exact(self, line: LineFit, rows: float, duration: float) -> bool:
        """Whether the stamps are the samples' own times, at most rounded."""
        step, runs = line.step, len(line.run_rows)
        if self._column.kind == "count":
            return True
        if step <= 0 or self._coarsest > COARSEST_ROUNDING * step:
            return False
        if line.off.max() > 0.75 * max(step, self._coarsest):
            return False
        unit = self._rates.unit(step) or 0
        usual_run_s = np.median(np.diff(line.run_rows, append=rows)) * step * unit
        if runs <= FEWEST_BURSTS or usual_run_s >= LONGEST_BURST_S:
            return True
        if abs(self._recording.fs * unit * duration / rows - 1) < 0.002:
            return False  # at the known rate, no row is missing
        # Samples that were lost leave gaps of whole steps, and are the lesser part.
        lost = np.diff(line.lags(step))
        return bool(np.median(np.abs(lost - np.rint(lost))) < 0.15 and lost.sum() < rows)


def _waits(steps: Floats) -> Floats:
    """For each stamp, the step after it if that is long enough to end a burst, and otherwise 0."""
    waits = np.zeros(len(steps) + 1)
    if len(steps) > FEWEST_BURSTS:
        longest = np.partition(steps, -FEWEST_BURSTS)[-FEWEST_BURSTS]  # but for a few true gaps
        ends = np.flatnonzero(steps > 1.5 * np.minimum(steps, longest).mean())
        ends = np.r_[
            ends[:: len(ends) // MOST_BURSTS_KEPT + 1], np.flatnonzero(steps > 2 * longest)
        ]
        waits[ends] = steps[ends]
    return waits
