"""A torch module as a feature set: frozen, and run in batches over another set's signals."""

import time
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from arena.contracts import Floats
from arena.runner.jobs import seeding
from arena.runner.jobs.job import stopwatch
from arena.runner.jobs.progress import tell
from arena.runner.registry.building import Plugin, build, require_untrained
from arena.runner.registry.parts import marks_of
from arena.runner.steps import devices
from arena.runner.steps.outputs import BrokenContract, Features, checked_table
from arena.runner.steps.rows import signals_of

BATCH_ROWS = 64
NEWS_EVERY_S = 10
TOLERANCE = 0.01  # of the largest value; a GPU rounds differently with the size of a batch


@dataclass(frozen=True)
class Picked:
    """Some of the tables that a job gives."""

    tables: Any
    places: list[int]

    def __getitem__(self, at: int) -> Features:
        return self.tables[self.places[at]]


def encode(plugin: Plugin, tables: list[Features], device: str, threads: int) -> list[Features]:
    """All the records of a side are one job, so that it is loaded once and its batches are full."""
    with devices.cores(threads), devices.taken(device) as device:
        encoded = (encoder := Encoder(plugin, device)).encoded(tables)
        row = next(np.array(each.values[:1], np.float32) for each in tables if len(each.values))
        # Even a pretrained one draws weights, before it loads its own. Its output tells.
        first, encoder = encoder.of(row), Encoder(replace(plugin, seed=plugin.seed + 1), device)
        seeding.count_as_drawn(not np.array_equal(first, encoder.of(row)))
    return encoded


@dataclass
class Encoder:
    plugin: Plugin
    device: str
    module: Any = None

    def encoded(self, tables: list[Features]) -> list[Features]:
        signals = signals_of([([table], np.arange(len(table.values)), 0, 0) for table in tables])
        if signals is None:
            raise BrokenContract(
                f"an encoder reads signals, and '{tables[0].name}' gives columns. "
                "List the feature set `signal` just before the encoder."
            )
        count, outputs, due = len(signals.places), [], time.monotonic() + NEWS_EVERY_S
        alone = self.of(signals.batch([0]))[0]
        with stopwatch("features"):
            for first in range(0, count, size := getattr(self.module, "batch_size", BATCH_ROWS)):
                outputs.append(self.of(signals.batch(slice(first, first + size))))
                if time.monotonic() > due:
                    tell(f"{first:,} of {count:,} rows")
                    due = time.monotonic() + NEWS_EVERY_S
        whole = checked_table(values := np.concatenate(outputs), count, self.plugin.name, None)
        if np.abs(alone - values[0]).max() > TOLERANCE * np.abs(alone).max():
            raise BrokenContract("an encoder's row must not depend on its batch, or be random.")
        ends, marks = np.cumsum([len(each.values) for each in tables]), marks_of(self.module)
        return [replace(whole, values=own, marks=marks) for own in np.split(values, ends[:-1])]

    def of(self, signals: Floats) -> Floats:
        import torch

        if self.module is None:
            counts = {"leads": signals.shape[1], "samples": signals.shape[-1]}
            self.module = build(self.plugin, counts).to(self.device).eval()
            if getattr(self.module, "trained_on", None) is None:
                require_untrained(self.plugin, counts)
        with torch.no_grad():
            output = self.module(torch.from_numpy(signals).to(self.device))
        found = tuple(output.shape) if isinstance(output, torch.Tensor) else type(output).__name__
        if found[:1] != (len(signals),):
            raise BrokenContract(f"forward must give a tensor (rows, width), not {found}.")
        values = output.float().cpu().numpy().copy()  # a view would keep all of a large output
        return values[:, None] if values.ndim == 1 else values
