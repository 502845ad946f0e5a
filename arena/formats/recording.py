"""A recording of any length. Its samples wait in a temporary file, and are read in stretches."""

import re
import tempfile
from array import array
from bisect import bisect
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from arena.contracts import ECG, Floats
from arena.errors import ArenaError

BLOCK_SAMPLES = 2**20  # of all leads together, read from a file at a time
LOWEST_RATE_HZ, HIGHEST_RATE_HZ = 60, 20_000
USUAL_RATES_HZ = 100, 125, 128, 130, 200, 250, 256, 300, 360, 400, 500, 512, 1000, 1024, 2000, 2048
LONGEST_DAYS = 31
MOST_SAMPLES = 4_000_000_000  # of all leads together
LARGEST_VALUE = 1e38  # beyond it lie infinity, and what recorders write for a missing sample
MILLIVOLT_DECIMALS = 9  # so that the same signal stored in other units reads the same
MOST_BYTES_IN_MEMORY = 2**25

# Leads in order of preference, by name or by position from 0.
LeadChoice = tuple[str | int, ...]
LEAD_II_ELSE_FIRST: LeadChoice = ("MLII", "II", 0)
_SUITE_OPTIONS = {"--fs": "`fs` of `data`", "--units": "`units` of `data`", "--lead": "`lead`"}


@dataclass(frozen=True)
class Hints:
    """What the user says of a file. `lead` is the flag; the suite `prefers` leads, or `insists`.

    A reference record is read `as_stored`: with all its signals, and whatever its rate or size.
    With `beat_times_only`, a WFDB record is taken to have no signal files.
    """

    fs: float | None = None
    lead: str | None = None
    units: str | None = None
    empty_rows: str | None = None  # skip or missing
    prefers: LeadChoice = LEAD_II_ELSE_FIRST
    insists: bool = False
    as_stored: bool = False
    beat_times_only: bool = False

    def reworded(self, message: str) -> str:
        """Messages name the flags of `arena annotate`. A suite has options in their place."""
        if not self.as_stored:
            return message
        return re.sub(r"(?<=[ (])--(fs|units|lead)\b", lambda at: _SUITE_OPTIONS[at[0]], message)


@dataclass(frozen=True)
class Header:
    """`length` is in samples, 0 if unknown. A record whose signal is absent has no leads.

    `notes` are for the reader of a result, and do not name the record. `passed_over` is whether
    the default lead was found by skipping a signal that is plainly no ECG. `calibration` spells
    out whatever, beside the samples' own file, decides their values in mV.
    """

    fs: float
    length: int
    lead_names: tuple[str, ...] = ()
    lead: int = 0
    per_frame: int = 1  # samples; annotation files count frames
    notes: tuple[str, ...] = ()
    passed_over: bool = False
    calibration: str = ""


@dataclass(frozen=True)
class Channel:
    """One signal of a file. `unit` is empty where the file states none.

    `sensor` is what the file says of it apart from its name.
    """

    name: str
    unit: str = ""
    sensor: str = ""


@dataclass(frozen=True)
class ChosenLeads:
    """The positions of the signals to read, and of the one to label.

    While it is `open`, no name tells for sure, and the samples are to decide between `leads`.
    """

    leads: list[int]
    chosen: int
    open: bool = False
    passed_over: bool = False


@dataclass
class Recording:
    """A reader appends rows. They come in runs: row `run_rows[k]` is sample `run_samples[k]`.

    The samples between two runs are missing. `notes` say what was guessed or left out, and
    `warnings` why the labels may be worthless.
    """

    path: Path
    hints: Hints
    channels: list[Channel] = field(default_factory=list)
    lead: int = 0
    fs: float = 0.0
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    choice: ChosenLeads = field(default_factory=lambda: ChosenLeads([], 0))
    unit: str = ""  # of the labelled lead, in words
    is_ecg: bool = True  # by its looks, or by the user's word
    zero: Floats | float = 0.0
    millivolts_per_unit: Floats | float = 1.0
    rows: int = 0
    run_rows: "array[int]" = field(default_factory=lambda: array("q", [0]))
    run_samples: "array[int]" = field(default_factory=lambda: array("q", [0]))

    def __post_init__(self) -> None:
        self._spool = tempfile.SpooledTemporaryFile(MOST_BYTES_IN_MEMORY, prefix="arena-")  # noqa: SIM115

    def close(self) -> None:
        self._spool.close()

    @property
    def length(self) -> int:
        return int(self.run_samples[-1] + self.rows - self.run_rows[-1])

    @property
    def valid(self) -> int:
        """How many samples the labelled lead has."""
        return int(self._valid[self._columns[self.lead]])

    def take(self, channels: list[Channel], choice: ChosenLeads) -> None:
        """Of the file's `channels`, those of `choice` are the columns of what is appended."""
        self.channels, self.choice = [channels[at] for at in choice.leads], choice
        self.lead, self._columns = choice.leads.index(choice.chosen), list(range(len(choice.leads)))
        self._valid = np.zeros(len(choice.leads), np.int64)

    def keep(self, leads: list[int], chosen: int) -> None:
        """Forget all the other channels. `leads` are in ascending order."""
        self.channels, self.lead = [self.channels[at] for at in leads], leads.index(chosen)
        self._columns = [self._columns[at] for at in leads]

    def append(self, block: Floats) -> None:
        valid = np.abs(block) < LARGEST_VALUE
        is_whole = valid.all()
        stored = np.ascontiguousarray(block if is_whole else np.where(valid, block, np.nan), float)
        try:
            self._spool.write(stored.ravel().data)
        except OSError as error:
            raise ArenaError(
                f"{self.path}: cannot be unpacked in {tempfile.gettempdir()}: {error.strerror}. "
                "Set TMPDIR to a folder with more room."
            ) from None
        self.rows += len(block)
        self._valid += len(block) if is_whole else valid.sum(axis=0)
        self.check_size(self.length, self.rows)

    def skip(self, samples: int) -> None:
        """Leave so many samples missing before the next row."""
        self.run_samples.append(self.length + samples)
        self.run_rows.append(self.rows)

    def read(self, start: int, stop: int) -> ECG:
        """The samples from `start` until `stop` in mV, with NaN for those that are missing."""
        stop, width = min(stop, self.length), len(self._valid)
        leads = np.full((stop - start, len(self.channels)), np.nan, order="F")
        columns = slice(None) if len(self._columns) == width else self._columns
        for run in range(max(bisect(self.run_samples, start) - 1, 0), len(self.run_rows)):
            row, sample = self.run_rows[run], self.run_samples[run]
            if sample >= stop:
                break
            end = self.run_rows[run + 1] if run + 1 < len(self.run_rows) else self.rows
            first, last = max(sample, start), min(sample + end - row, stop)
            if first < last:
                self._spool.seek(8 * width * (row + first - sample))
                stored = np.frombuffer(self._spool.read(8 * width * (last - first)))
                leads[first - start : last - start] = stored.reshape(-1, width)[:, columns]
        if np.any(self.millivolts_per_unit != 1) or np.any(self.zero):
            leads -= self.zero
            leads = np.round(leads * self.millivolts_per_unit, MILLIVOLT_DECIMALS, out=leads)
        names = tuple(channel.name for channel in self.channels)
        return ECG(leads, self.fs, names, self.lead)

    def windows(self, count: int, seconds: float) -> list[Floats]:
        """Stretches of all leads, spread over the rows and not over the gaps."""
        size = max(min(round(seconds * self.fs), BLOCK_SAMPLES), 1)
        rows = np.linspace(0, max(self.rows - size, 0), min(count, 2 * self.rows // size + 1))
        runs = ((row, bisect(self.run_rows, row) - 1) for row in rows.astype(np.int64).tolist())
        starts = (self.run_samples[run] + row - self.run_rows[run] for row, run in runs)
        return [self.read(start, start + size).leads for start in starts]

    def take_stated_rate(self, stated: float) -> None:
        """The user's word wins."""
        self.fs = stated
        if (given := self.hints.fs) and not np.isclose(given, stated, rtol=1e-4):
            self.notes.append(f"The file states {stated:g} Hz, and {given:g} Hz is used (--fs).")
            self.fs = given
        self.check_limits()

    def check_limits(self) -> None:
        if not (self.hints.as_stored or LOWEST_RATE_HZ <= self.fs <= HIGHEST_RATE_HZ):
            raise ArenaError(
                f"{self.path}: a rate of {self.fs:g} Hz is outside the {LOWEST_RATE_HZ} to "
                f"{HIGHEST_RATE_HZ:,} Hz that can be labelled. If it is wrong, give --fs."
            )
        self.check_size(self.length, self.rows)

    def check_size(self, length: float, rows: float, rough_rate: float = 0.0) -> None:
        """A reader that knows what is to come asks before it reads."""
        fs = self.fs or rough_rate
        if fs and not self.hints.as_stored and length > LONGEST_DAYS * 86_400 * fs:
            raise ArenaError(
                f"{self.path}: lasts {length / fs / 86_400:,.1f} days or more with its gaps, "
                f"and the limit is {LONGEST_DAYS}. Split the file."
            )
        if rows * len(self.channels) > MOST_SAMPLES:
            raise ArenaError(
                f"{self.path}: has more than the limit of {MOST_SAMPLES:,} samples in its leads. "
                "Split the file."
            )
