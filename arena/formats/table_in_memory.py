"""A data frame or an array as a recording, by the rules for the columns of a file."""

from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np

from arena.contracts import ECG
from arena.errors import ArenaError, listed
from arena.formats.csv_file.columns import kind_of
from arena.formats.csv_file.headings import name_and_unit
from arena.formats.leads import choose_by_samples, choose_channels
from arena.formats.names import leads_and_others, millivolts_per
from arena.formats.plausibility import ROWS_ARE_BEATS
from arena.formats.recording import LEAD_II_ELSE_FIRST, Channel, Hints, Recording

MOST_LEADS = 64


def ecg_of_table(given: Any, fs: float | None, prefers: Sequence[str | int]) -> ECG:
    """Its longer side is time. Values are in mV, unless a heading names another unit."""
    import pandas

    table = pandas.DataFrame(given).infer_objects()
    fs = table.pop("fs").iloc[0] if "fs" in table and len(table) else fs
    if not (fs and 0 < fs < np.inf):
        raise ArenaError('give the sampling rate: params={"fs": 360}, or a column fs.')
    table = table.select_dtypes("number", "timedelta")
    if len(table) < table.shape[1]:
        table = table.T
    if table.shape[1] > MOST_LEADS:
        raise ArenaError(f"the table {ROWS_ARE_BEATS}")
    channels, leads = [], []
    for heading, column in table.items():
        name, unit = name_and_unit(str(heading))
        if kind_of(name, unit, values := column.to_numpy(float)) == "signal":
            channels.append(Channel(name, unit))
            leads.append(values * (millivolts_per(unit) or 1))
    if len(leads_and_others(channels)[1]) == len(channels):
        found = listed(map(str, table.columns)) or "none"
        raise ArenaError(f"the table has no column that is an ECG lead. It has: {found}.")
    hints = Hints(prefers=tuple(prefers) or LEAD_II_ELSE_FIRST)
    with closing(Recording(Path("the table"), hints, fs=float(fs))) as recording:
        recording.take(channels, choose_channels(recording.path, channels, hints))
        recording.append(np.column_stack([leads[at] for at in recording.choice.leads]))
        choose_by_samples(recording)
        return recording.read(0, recording.length)
