"""The short contract test of `arena plugins check`. Each check raises if the plugin breaks it."""

import pickle
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from arena.contracts import ECG, Example, Floats, Indices, Labels
from arena.data.classes import CLASS_MAPS
from arena.data.suite.training import Training
from arena.formats.reading import SUFFIXES
from arena.runner.readers import declared_suffixes
from arena.runner.registry import pickling
from arena.runner.registry.building import Plugin, asked_by_fit, build, is_network, target_of
from arena.runner.registry.facts import USUAL_WINDOW
from arena.runner.steps import estimators, labellers, learning, quality
from arena.runner.steps.encoders import encode
from arena.runner.steps.epochs import Curves
from arena.runner.steps.outputs import (
    BrokenContract,
    Features,
    checked_beats,
    checked_points,
    checked_table,
)
from arena.runner.steps.rows import Rows, named_by
from arena.runner.steps.signals import table_of
from arena.tasks.beats.metrics import AAMI_CLASSES
from arena.tasks.scoring import ec57

SECONDS = 30
WINDOW_ROWS = 40  # few enough for a large network to keep to the time limit
USUAL_RATE, OTHER_RATES = 360, (100, 128, 1000)
# Each wave of the test beat: its time from the R peak and its width in s, and its height in mV.
WAVES = (
    (-0.18, 0.025, 0.12),
    (-0.03, 0.008, -0.1),
    (0, 0.011, 1.2),
    (0.03, 0.009, -0.25),
    (0.27, 0.05, 0.25),
)
CLASSES, LEADS = ("N", "S", "V"), ("MLII", "V1")


REMEDIES = {
    "shapes": "Follow the contract for this kind of plugin: help(arena.contracts).",
    "determinism": "Draw random numbers from a `random_state` parameter, and keep no state "
    "between calls.",
    "inputs left unchanged": "Work on a copy: write `x = x - mean`, not `x -= mean`.",
    "constant feature": "Guard divisions by a column's spread, which may be 0.",
    "other rates": "Set windows in seconds and filters in Hz, by `fs`.",
    "flat signal": "Guard divisions by the amplitude, and expect that nothing is found.",
    "noisy signal": "Expect peaks anywhere, up to the very ends of the signal.",
    "ends of the record": "Cut windows with arena.dsp.beat_windows, and intervals with "
    "arena.dsp.rr_intervals.",
    "suffixes": 'Give the class the endings of its files, as in suffixes = (".ecg",).',
    "other files left alone": "Give it `recognises(path)`, to tell its own files by their start.",
}


def run_check(plugin: Plugin, role: str, name: str) -> None:
    checks_for(role)[name](plugin)


def checks_for(role: str) -> dict[str, Callable[[Plugin], object]]:
    """`role` is a plugin's kind, or `network`."""
    if role == "reader":
        return {"suffixes": declared_suffixes, "other files left alone": _on_other_files}
    on_signals = role not in ("transform", "classifier", "network")
    answer: Callable[..., Any] = _on_signal if on_signals else _on_table
    checks: dict[str, Callable[[Plugin], object]] = {
        "shapes": answer,
        "determinism": lambda plugin: _require_same(answer(plugin), answer(plugin, calls=2)),
    }
    if role not in ("network", "labeller", "quality"):  # which are always given copies
        checks["inputs left unchanged"] = partial(answer, guarded=True)
    if not on_signals:
        return checks | {"constant feature": partial(_on_table, constant=True)}
    checks["other rates"] = _at_other_rates
    checks["flat signal"] = partial(_on_signal, gain=0.0)
    checks["noisy signal"] = partial(_on_signal, noise_mv=1.0)
    if role in ("delineator", "features", "quality"):
        checks["ends of the record"] = partial(_on_signal, at_the_ends=True)
    return checks


def drawn_signal(fs: float, gain: float = 1.0, noise_mv: float = 0.005) -> tuple[Floats, Indices]:
    random = np.random.default_rng(0)
    peaks = np.cumsum(random.uniform(0.75, 0.9, SECONDS))
    times = np.arange(round((peaks[-1] + 0.7) * fs)) / fs
    since = times[:, None] - peaks
    signal = sum(mv * np.exp(-(((since - at) / width) ** 2) / 2).sum(1) for at, width, mv in WAVES)
    noise = noise_mv * random.standard_normal(len(times))
    return gain * (signal + noise + 0.05), np.rint(peaks * fs).astype(np.int64)


def _on_signal(
    plugin: Plugin,
    fs: float = USUAL_RATE,
    gain: float = 1.0,
    noise_mv: float = 0.005,
    guarded: bool = False,
    calls: int = 1,
    at_the_ends: bool = False,
) -> Any:
    """The answer to the last of so many `calls`."""
    signal, beats = drawn_signal(fs, gain, noise_mv)
    beats = np.r_[0, beats, len(signal) - 1] if at_the_ends else beats
    leads, method = _two_leads(signal), build(plugin)
    if plugin.kind == "labeller" and hasattr(method, "fit"):
        offered = named_by(method.fit, valid=None, device="cpu", report_epoch=Curves().report_epoch)
        method.fit([_example(patient) for patient in range(2)], **offered)
    answer: Any
    for _ in range(calls):
        ecg, given, found = ECG(leads.copy(), fs, LEADS), beats.copy(), beats
        if plugin.kind == "detector":
            answer = found = checked_beats(method.detect(ecg.signal, fs), len(signal))
        elif plugin.kind == "labeller":
            found, _ = answer = labellers.answer_of(method, ecg, CLASS_MAPS["aami5"])
        elif plugin.kind == "quality":
            answer = found = _screened(method, ecg, given)
        elif plugin.kind == "delineator":
            answer = checked_points(method.delineate(ecg.signal, fs, given), len(beats))
        else:
            rows = 1 if getattr(method, "per_segment", False) else len(beats)
            answer = table_of(method, plugin, ecg, given, rows).values[:]
    if gain and noise_mv < 0.1:
        _require_found(beats, found, fs)
    if guarded and not (np.array_equal(ecg.leads, leads) and np.array_equal(given, beats)):
        raise BrokenContract("it changed the signal or the beats that it was given.")
    return answer


def _screened(method: Any, ecg: ECG, beats: Indices) -> Indices:
    is_beat, episodes = quality.screened(method, quality.cleaned(method, ecg), beats)
    if len(beats := beats[is_beat]):
        quality.spliced(method, ecg, beats, episodes)
    quality.reviewed(method, ecg, beats, np.full(len(beats), "N"), CLASS_MAPS["aami5"])
    return beats


def _two_leads(signal: Floats) -> Floats:
    return np.c_[signal, -0.5 * signal]


def _example(patient: int) -> Example:
    signal, beats = drawn_signal(USUAL_RATE)
    ecg = ECG(_two_leads(signal), USUAL_RATE, LEADS)
    return Example(ecg, beats, np.resize(CLASSES, len(beats)), patient)


def _require_found(beats: Indices, found: Indices, fs: float) -> None:
    paired = ec57.pair(ec57.unlabelled(beats), ec57.unlabelled(found), fs).paired.sum()
    if paired < len(beats) / 2:
        raise BrokenContract(
            f"it found {paired} of {len(beats)} clean beats at {fs:g} Hz. "
            "Are the indices in samples, with the filter's delay removed?"
        )


def _at_other_rates(plugin: Plugin) -> None:
    answers = {fs: _on_signal(plugin, fs) for fs in (USUAL_RATE, *OTHER_RATES)}
    if plugin.kind == "features" and len({rows.shape for rows in answers.values()}) > 1:
        widths = ", ".join(f"{np.prod(rows.shape[1:])} at {fs} Hz" for fs, rows in answers.items())
        raise BrokenContract(f"the number of columns depends on the rate: {widths}.")


def _on_table(plugin: Plugin, constant: bool = False, guarded: bool = False, calls: int = 1) -> Any:
    random = np.random.default_rng(0)
    codes = np.tile([0, 0, 0, 1, 2], 48)
    # Overlapping classes, so that an unseeded learner shows in its answers.
    X = np.abs(5 + random.standard_normal((len(codes), 4)) + codes[:, None])
    X[:, -1] = 1.0 if constant else X[:, -1]
    y = np.array(CLASSES)[codes]
    if plugin.kind == "features" or is_network(plugin) or "signals" in asked_by_fit(plugin):
        return _on_windows(plugin, X[:WINDOW_ROWS], y[:WINDOW_ROWS])
    people = np.arange(len(X), dtype=np.int64) // 40
    rows, labels = Rows(X.copy(), people, people, list("abcd")), y.copy()
    training, tested = (rows.at(slice(160)), labels[:160]), rows.at(slice(160, None))
    answer: Any
    if plugin.kind == "transform":
        transform = estimators.fitted(build(plugin), *training)
        for _ in range(calls):
            answer = estimators.transformed(transform, tested).X
        checked_table(answer, len(tested), plugin.name, None)
    else:
        offered: Any = {"device": "cpu", "report_epoch": Curves().report_epoch}
        made = estimators.fitted_classifier(lambda: build(plugin), *training, None, **offered)
        # As a run does: the fitted model is stored, and predicts in another process.
        method, names, single = pickle.loads(pickling.dumps(made)).values()
        tested = estimators.in_float32(tested) if single else tested
        for _ in range(calls):
            answer = estimators.predicted(method, names, tested, CLASSES)
    if guarded and not (np.array_equal(rows.X, X) and np.array_equal(labels, y)):
        raise BrokenContract("it changed the rows or the labels that it was given.")
    return answer


def _on_windows(plugin: Plugin, extras: Floats, y: Labels) -> Any:
    """One epoch on the network's `input_shape`, or on what the feature set `signal` gives."""
    shape = getattr(target_of(plugin), "input_shape", USUAL_WINDOW)
    windows = np.random.default_rng(0).standard_normal((len(y), *shape)) * extras[:, :1, None]
    tables = [Features("signal", (), windows), Features("extras", tuple("abcd"), extras)]
    if plugin.kind == "features":
        return encode(plugin, tables[:1], "cpu", 1)[0].values
    parts = [(tables, np.arange(len(y)), 0, 0)]
    training = Training(epochs=1, batch_size=WINDOW_ROWS // 2)
    learner = learning.Learner([plugin], [], [], None, AAMI_CLASSES, 0, training)
    return learning.predict(learner, learning.fit(learner, parts, [y]), parts)[:2]


def _on_other_files(plugin: Plugin) -> None:
    """A reader that took every CSV file would spoil all those that are read rightly without it."""
    recognises = getattr(build(plugin), "recognises", lambda path: True)
    with tempfile.TemporaryDirectory(prefix="arena-") as folder:
        for suffix in sorted({*declared_suffixes(plugin)} & {*SUFFIXES}):
            for content in (b"time,II\n0,0.1\n0.004,0.2\n", b"", bytes(range(256))):
                (path := Path(folder, f"other{suffix}")).write_bytes(content)
                if recognises(path):
                    raise BrokenContract(f"it takes a {suffix} file that is not its own.")


def _require_same(first: Any, second: Any) -> None:
    try:
        np.testing.assert_equal(first, second)
    except AssertionError:
        raise BrokenContract("two runs on the same input gave different answers.") from None
