"""Calling a plugin of signal quality, and holding it to its contract. None checks nothing."""

from dataclasses import replace
from typing import Any

import numpy as np

from arena.contracts import ECG, WITHOUT_BEATS, Episode, EpisodeKind, Indices, Labels
from arena.data.classes import ClassMap
from arena.errors import listed
from arena.runner.jobs.job import stopwatch
from arena.runner.steps.leads import watched
from arena.runner.steps.outputs import BrokenContract, checked_beats, checked_labels


def cleaned(quality: Any, ecg: ECG) -> ECG:
    if not hasattr(quality, "clean"):
        return ecg
    with stopwatch("quality"):
        given = quality.clean(_copy(quality, ecg))
    if not isinstance(given, ECG) or (given.leads.shape, given.fs) != (ecg.leads.shape, ecg.fs):
        raise BrokenContract("clean must return an ECG of the same shape and rate.")
    return given


def screened(quality: Any, ecg: ECG, beats: Indices) -> tuple[np.ndarray, list[Episode]]:
    """Whatever the plugin says, no beat is kept where it found the signal unreadable."""
    if quality is None:
        return np.ones(len(beats), bool), []
    with stopwatch("quality"):
        given = quality.screen(_copy(quality, ecg), beats.copy())
    try:
        is_beat, said = np.array(given[0]), given[1]
        episodes = sorted(Episode(int(on), int(off), EpisodeKind(kind)) for on, off, kind in said)
    except (TypeError, ValueError, LookupError):
        raise BrokenContract(
            "screen must return (is_beat, episodes). An episode is (start, end, kind), in samples, "
            f"and its kind one of: {listed(EpisodeKind)}."
        ) from None
    if is_beat.shape != beats.shape or (len(beats) and is_beat.dtype != bool):
        raise BrokenContract(f"screen must give True or False for each of {len(beats)} detections.")
    for start, end, kind in episodes:
        if not 0 <= start <= end <= len(ecg.signal):
            raise BrokenContract(f"screen gave an episode outside the signal: {start} to {end}.")
        if kind in WITHOUT_BEATS:
            is_beat[slice(*np.searchsorted(beats, [start, end]))] = False
    return is_beat.astype(bool), episodes


def spliced(quality: Any, ecg: ECG, beats: Indices, episodes: list[Episode]) -> tuple[ECG, Indices]:
    if not hasattr(quality, "splice"):
        return ecg, beats
    with stopwatch("quality"):
        rest, places = quality.splice(_copy(quality, ecg), beats.copy(), list(episodes))
    if not isinstance(rest, ECG) or np.shape(places) != beats.shape:
        raise BrokenContract("splice must return an ECG, and the position of each beat in it.")
    return rest, checked_beats(places, len(rest.signal), "splice")


def reviewed(
    quality: Any, ecg: ECG, beats: Indices, labels: Labels, classes: ClassMap
) -> tuple[Labels, list[str]]:
    if not hasattr(quality, "review"):
        return labels, []
    with stopwatch("quality"):
        said = quality.review(_copy(quality, ecg), beats.copy(), labels.copy(), dict(classes))
    if isinstance(said, tuple) and len(said) == 2 and not isinstance(said[0], str):
        labels, said = checked_labels(said[0], len(beats), (*classes, *labels), "review"), said[1]
    if not isinstance(said, list | tuple):
        raise BrokenContract(f"review must return a list of warnings, not {said!r:.60}.")
    return labels, list(map(str, said))


def _copy(quality: Any, ecg: ECG) -> ECG:
    return watched(quality, replace(ecg, leads=ecg.leads.copy(order="F")))
