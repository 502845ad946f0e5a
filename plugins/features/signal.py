"""The signal itself, for networks: some leads around each beat, or over a whole segment."""

from collections.abc import Sequence

import numpy as np

from arena import dsp
from arena.contracts import ECG, Floats, Indices, Windows

from ._windows import chosen_first


class Signal:
    """In mV at `fs` Hz, from `before` seconds ahead of R until `after` seconds past it.

    `leads` is a number, for the chosen lead and the next ones, or a list of names. A segment is cut
    to `seconds`, or padded to it with zeros.
    """

    def __init__(
        self,
        before: float = 0.4,
        after: float = 0.6,
        fs: float = 250,
        leads: int | str | Sequence[str] = 1,
        seconds: float | None = None,
    ) -> None:
        if not fs > 0 or min(before, after) < 0 or round((before + after) * fs) < 1:
            raise ValueError(f"{before} s before and {after} s after at {fs} Hz hold no sample.")
        if seconds is not None and round(seconds * fs) < 1:
            raise ValueError(f"{seconds} seconds at {fs} Hz hold no sample.")
        if not leads or (isinstance(leads, int) and leads < 1):
            raise ValueError(f"leads must be a number from 1 or a list of names, not {leads!r}.")
        self.before, self.after, self.fs, self.seconds = before, after, fs, seconds
        self.leads = [leads] if isinstance(leads, str) else leads
        self.per_segment, self.needs_beats = seconds is not None, seconds is None

    def extract(self, ecg: ECG, beats: Indices) -> Windows | Floats:
        columns = [dsp.bridge_gaps(ecg.leads[:, at]) for at in self.leads_read(ecg)]
        leads = np.array([dsp.resample(each, ecg.fs, self.fs) for each in columns], np.float32)
        if self.seconds is None:
            places = np.rint(beats * self.fs / ecg.fs).astype(np.int64)
            starts = places - round(self.before * self.fs)
            return Windows(leads.T, starts, round((self.before + self.after) * self.fs))
        length = round(self.seconds * self.fs)
        return np.pad(leads[:, :length], ((0, 0), (0, max(length - leads.shape[1], 0))))[None]

    def for_segments(self, seconds: float) -> "Signal":
        return Signal(self.before, self.after, self.fs, self.leads, self.seconds or seconds)

    def leads_read(self, ecg: ECG) -> list[int]:
        width, names = ecg.leads.shape[1], [name.casefold() for name in ecg.lead_names]
        if isinstance(self.leads, int):
            if self.leads <= width:
                return chosen_first(ecg)[: self.leads]
            wanted = f"{self.leads} leads"
        elif all(str(name).casefold() in names for name in self.leads):
            return [names.index(str(name).casefold()) for name in self.leads]
        else:
            wanted = f"the leads {', '.join(map(str, self.leads))}"
        raise ValueError(
            f"expected {wanted}, and the record has {', '.join(ecg.lead_names) or width}."
        )
