"""Leads matched by name, so that records from any maker's machine are laid out alike."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from arena.contracts import ECG
from arena.errors import ArenaError, listed
from arena.formats.names import bare

STANDARD = ("I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6")
_SPELLINGS = {name.casefold(): name for name in STANDARD}
_SPELLINGS |= {other: "I" * n for n in (1, 2, 3) for other in (f"d{n}", "d" + "i" * n)}


@lru_cache(maxsize=1024)
def standard_name(name: str) -> str:
    """`aVR` for `AVR` and for `ECG Lead avr`. Any other lead keeps its own name."""
    return _SPELLINGS.get(bare(name), name.strip())


def usual_leads(of_records: Iterable[Sequence[str]]) -> tuple[str, ...]:
    """Those that most records have: the standard ones in their order, or without any, all."""

    def own(names: Sequence[str]) -> tuple[str, ...]:
        found = list(map(standard_name, names))
        return tuple(name for name in STANDARD if name in found) or tuple(found)

    return Counter(map(own, of_records)).most_common(1)[0][0]


@dataclass(frozen=True, slots=True)
class LeadSet:
    """These leads in this order, at this rate. `chosen` is for whatever reads only one."""

    names: tuple[str, ...]
    chosen: str
    fs: float

    def columns_in(self, lead_names: Sequence[str]) -> list[int]:
        own = [standard_name(name).casefold() for name in lead_names]
        for name in self.names:
            if (count := own.count(name.casefold())) != 1:
                raise ArenaError(
                    f"has {'more than one' if count else 'no'} lead {name}. "
                    f"Its leads: {listed(lead_names) or 'none is named'}."
                )
        return [own.index(name.casefold()) for name in self.names]

    def of(self, ecg: ECG) -> ECG:
        """Leads that have no names, and are as many as these, are taken to be these."""
        is_unnamed = not ecg.lead_names and ecg.leads.shape[1] == len(self.names)
        leads = ecg.leads if is_unnamed else ecg.leads[:, self.columns_in(ecg.lead_names)]
        if ecg.fs != self.fs:
            from arena.dsp import bridge_gaps, resample

            leads = np.array([resample(bridge_gaps(each), ecg.fs, self.fs) for each in leads.T]).T
        return ECG(leads, self.fs, self.names, self.names.index(self.chosen))
