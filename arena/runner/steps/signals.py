"""Jobs that read one record's signal and hand it to a plugin."""

import contextlib
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from numbers import Real
from typing import Any

import numpy as np

from arena.contracts import ECG, Floats, Indices
from arena.data.suite.entries import Filter, Noise
from arena.formats.files.sums import Files
from arena.formats.lead_set import LeadSet
from arena.formats.reading import Stored
from arena.runner.jobs import state
from arena.runner.jobs.job import stopwatch
from arena.runner.registry.building import Plugin, build
from arena.runner.steps.leads import chosen_lead, watched
from arena.runner.steps.outputs import Features, checked_beats, checked_table

WARM_UP_S = 20


@dataclass(frozen=True)
class Disturbance:
    """Noise to add. The annotated `beats` only measure how tall the signal is."""

    noise: Noise
    recorded: Files | None
    beats: Indices
    training: bool
    seed: str


@dataclass(frozen=True, slots=True)
class RecordSignal:
    """A record as a plugin is to see it: sped up, scaled, made noisy, then filtered."""

    source: Stored | ECG
    filter: Filter | None = None
    disturbance: Disturbance | None = None
    rate: float = 1.0
    gain: float = 1.0
    lead_order: tuple[int, ...] = ()
    lead_set: LeadSet | None = None

    def load(self) -> ECG:
        """A fresh copy, with gaps bridged."""
        ecg = self.source if isinstance(self.source, ECG) else _read(self.source)
        if not len(ecg.leads):
            return ecg
        if self.lead_set:
            ecg = self.lead_set.of(ecg)
        elif order := list(self.lead_order):
            names = tuple(ecg.lead_names[at] for at in order)
            ecg = ECG(ecg.leads[:, order], ecg.fs, names, order.index(ecg.lead))
        ecg = _each_lead(ecg, self._altered)
        if added := self.disturbance:
            from arena.data.noise import add_noise

            kind, snr_db, seed = added.noise.kind, added.noise.snr_db, added.seed
            beats = self.moved(added.beats, len(ecg.leads))
            ecg = add_noise(ecg, beats, kind, snr_db, added.recorded, added.training, seed)
        return _each_lead(ecg, self._filtered) if self.filter else ecg

    def moved(self, beats: Indices, length: int) -> Indices:
        """Where the record's beats lie in this signal."""
        moved = np.rint(beats / self.rate).astype(np.int64)
        return np.clip(moved, 0, length - 1) if length else moved

    def _altered(self, lead: Floats, fs: float) -> Floats:
        if self.rate == 1 and np.isfinite(lead).all():
            return lead * self.gain
        from arena import dsp  # scipy.signal takes most of a second to import

        return dsp.resample(dsp.bridge_gaps(lead), fs, fs / self.rate) * self.gain

    def _filtered(self, lead: Floats, fs: float) -> Floats:
        from arena import dsp

        wanted = self.filter or Filter()
        lead = dsp.remove_baseline(lead, fs) if wanted.baseline else lead
        lead = dsp.bandpass(lead, fs, wanted.highpass, wanted.lowpass)
        return dsp.notch(lead, fs, wanted.notch) if wanted.notch else lead


def detect(signal: RecordSignal, detector: Plugin) -> Indices:
    ecg = signal.load()
    _warm_up(detector, ecg)
    method = build(detector)
    with stopwatch("detect"):
        found = method.detect(chosen_lead(ecg), ecg.fs)
    return checked_beats(found, len(ecg.signal))


def extract(signal: RecordSignal, beats: Indices, features: Plugin) -> Features:
    """One row for each beat of the record's whole sequence."""
    ecg = signal.load()
    return table_of(
        build(features), features, ecg, signal.moved(beats, len(ecg.signal)), len(beats)
    )


def table_of(method: Any, features: Plugin, ecg: ECG, beats: Indices, rows: int) -> Features:
    with stopwatch("features"):
        values = method.extract(watched(method, ecg), beats)
    table = checked_table(values, rows, features.name, getattr(method, "columns", None))
    fs = None if table.is_flat else getattr(method, "fs", None)
    return replace(table, fs=float(fs)) if isinstance(fs, Real) else table


def excerpt(signal: RecordSignal, first: int, last: int) -> list[float]:
    return np.round(signal.load().signal[first:last], 3).tolist()


def every_lead(signal: RecordSignal, samples: int) -> dict[str, list[float]]:
    ecg = signal.load()
    return dict(zip(ecg.lead_names, np.round(ecg.leads[:samples].T, 3).tolist(), strict=True))


_read = lru_cache(maxsize=1)(Stored.read)


def _each_lead(ecg: ECG, change: Callable[[Floats, float], Floats]) -> ECG:
    leads = np.array([change(lead, ecg.fs) for lead in ecg.leads.T]).T
    return ECG(leads, ecg.fs, ecg.lead_names, ecg.lead)


_warm: set[str] = set()


def _warm_up(detector: Plugin, ecg: ECG) -> None:
    """Keep imports and compilation, which happen once, out of a detector's measured speed."""
    if detector.name not in _warm:
        _warm.add(detector.name)
        with contextlib.suppress(Exception):  # too short for it; a true fault shows next
            build(detector).detect(ecg.signal[: round(WARM_UP_S * ecg.fs)].copy(), ecg.fs)
        state.reset()
