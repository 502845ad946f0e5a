"""Where no beat should be labelled: the signal is lost, drowned or in ventricular fibrillation.

Each second gets evidence, roughly in log odds, and episodes are where it adds up.
"""

import numpy as np
import scipy.ndimage

from arena.contracts import Episode, EpisodeKind, Floats, Indices

from ._episodes import inside, likeliest, runs
from ._trace import RATE_HZ, TINY, Trace, disorder

SHORTEST_GAP_S = 0.1  # fewer missing samples, as at a clipped peak, may hide a true beat
SHORTEST_FLAT_S = 3.0
LONGEST_PAUSE_S = 30.0
SHORTEST_JUDGED_S, SLIVER_S = 2.0, 1.0
MOST_EVIDENCE, CHANGE_COST = 4.0, 4.0
NOISE_BIAS, VF_BIAS = 10.0, -5.6
BEATS_AROUND_S, NEIGHBOURS = 2.0, 8
FEATURELESS = 0.8  # the median of the QRS band's envelope, over its peaks
QUIET, LOUD = 0.3, 2.0  # of the usual second's size
CLIPPED_SHARE, HUM_SHARE = 0.25, 0.5
MAINS_HZ = (50, 60)
EDGE_S, EDGE_BEATS, EDGE_SIMILARITY, BESIDE_BEAT_S = 2.0, 6, 0.8, 0.2


def unreadable_episodes(signal: Floats, beats: Indices, trace: Trace) -> list[Episode]:
    """In order, and without overlap. `beats` are all that a detector found."""
    fs, kinds = trace.fs, list(EpisodeKind)
    codes, rail = np.full(len(signal), -1, np.int8), _at_a_rail(signal)
    if len(signal) >= SHORTEST_JUDGED_S * fs:
        for start, end, kind in _judged(signal, beats, trace, rail):
            codes[start:end] = kinds.index(kind)
    for start, end in _lasting(np.diff(signal) == 0, SHORTEST_FLAT_S * fs):
        codes[start : end + 1] = kinds.index(
            EpisodeKind.CLIPPED if rail[start] else EpisodeKind.FLAT
        )
    for start, end in _lasting(np.isnan(signal), SHORTEST_GAP_S * fs):
        codes[start:end] = kinds.index(EpisodeKind.MISSING)
    return sorted(
        Episode(start, end, kind)
        for code, kind in enumerate(kinds)
        for start, end in runs(codes == code).tolist()
        # What a gap leaves of a wider episode is not worth a warning of its own.
        if kind == EpisodeKind.MISSING or end - start > SLIVER_S * fs
    )


def _judged(signal: Floats, beats: Indices, trace: Trace, rail: np.ndarray) -> list[Episode]:
    fs = trace.fs
    noise, vf = np.clip(_evidence(trace, beats), -MOST_EVIDENCE, MOST_EVIDENCE)
    quiet = _quiet(signal, trace, beats, noise, vf)
    starts = np.minimum(np.arange(trace.seconds + 1) * fs, len(signal)).astype(np.int64)
    clipped = np.diff(np.r_[0, np.cumsum(rail)][starts]) > CLIPPED_SHARE * fs
    noise[quiet], vf[quiet] = -1, -MOST_EVIDENCE
    noise[clipped] = MOST_EVIDENCE
    unreadable = likeliest(np.maximum(noise, vf), CHANGE_COST)
    rough = [
        Episode(start, end, EpisodeKind.NOISE) for start, end in starts[runs(unreadable)].tolist()
    ]
    readable, found = beats[~inside(beats, rough)], []
    fibrillating = likeliest(np.where(unreadable, vf, -np.inf), 2 * CHANGE_COST)
    for first, last in runs(unreadable):
        start, end = _between_good_beats(trace, beats, readable, starts[first], starts[last])
        if (start := max(start, 0)) >= (end := min(end, len(signal))):
            continue
        found.append(Episode(start, end, _cause(signal[start:end], fs, clipped[first:last])))
        for on, off in first + runs(fibrillating[first:last]):
            onset = start if on - first <= EDGE_S else starts[on]
            found.append(
                Episode(onset, end if last - off <= EDGE_S else starts[off], EpisodeKind.VF)
            )
    # Without beats on both sides, or for this long, a lead is likelier to be off than the heart.
    for first, last in runs(quiet & ~unreadable):
        at_an_end = first == 0 or last == trace.seconds
        if last - first > (SHORTEST_FLAT_S if at_an_end else LONGEST_PAUSE_S):
            found.append(Episode(starts[first], starts[last], EpisodeKind.FLAT))
    return found


def _evidence(trace: Trace, beats: Indices) -> tuple[Floats, Floats]:
    """For noise, and for fibrillation."""
    strange = trace.by_second(beats, _strangeness(trace, beats), BEATS_AROUND_S, -1.0)
    irregular = trace.by_second(
        beats[1:], np.log(disorder(np.diff(beats), 2) + 0.02), BEATS_AROUND_S, -2.0
    )
    slow, fast = trace.band(0.5, 3), trace.band(8, 30)
    sizes = [trace.windows(each).std(axis=1) + TINY for each in (slow, fast)]
    wander = np.log(sizes[0] / sizes[1] + 0.1)
    energy = scipy.ndimage.uniform_filter1d(fast**2, round(0.07 * RATE_HZ))
    middle, top = np.percentile(trace.windows(np.sqrt(np.abs(energy))), [50, 98], axis=1)
    restless = np.log((middle + TINY) / (top + TINY) + 0.01)

    waves = trace.windows(trace.band(1.5, 30))
    power = waves**2 + TINY
    peaked = np.log((power**2).mean(axis=1) / power.mean(axis=1) ** 2)
    spectra = np.abs(np.fft.rfft(waves * np.hanning(waves.shape[1]), 512)) ** 2 + TINY
    spectra, hz = spectra / spectra.sum(axis=1, keepdims=True), np.fft.rfftfreq(512, 1 / RATE_HZ)
    strongest = hz[spectra.argmax(axis=1), None]
    one_tone = (spectra * (np.abs(hz - strongest) < 0.3 * strongest)).sum(axis=1)
    in_band = spectra[:, (hz > 2.3) & (hz < 9)].sum(axis=1)
    sharp = np.log(spectra[:, hz > 11].sum(axis=1) + 0.01)

    noise = NOISE_BIAS + 2.3 * strange + 1.3 * restless + 1.1 * irregular + 0.6 * wander - peaked
    vf = VF_BIAS + 6.5 * one_tone + 6 * in_band - 1.2 * sharp + 2 * strange - 2 * peaked
    noise[middle > FEATURELESS * top] = MOST_EVIDENCE  # hum is regular, and repeats perfectly
    return noise, vf


def _quiet(signal: Floats, trace: Trace, beats: Indices, noise: Floats, vf: Floats) -> np.ndarray:
    """The seconds that may be a pause: without beats, and with nothing that could hide them."""
    has_beats = trace.by_second(beats, np.ones(len(beats)), 1.0, 0.0) > 0
    if not (clear := has_beats & (noise < 0) & (vf < 0)).any():
        return clear

    def size(values: Floats, rate: float) -> Floats:
        starts = np.minimum(np.arange(trace.seconds) * rate, len(values) - 1).astype(np.int64)
        power = np.add.reduceat(values**2, starts)
        return np.sqrt(power / (np.median(power[clear]) + TINY))

    complexes, waves = (size(trace.band(low, 30), RATE_HZ) for low in (8, 2.5))
    hiss = size(np.nan_to_num(np.diff(signal)), trace.fs)
    return ~has_beats & (complexes < QUIET) & (hiss < LOUD) & ((vf < 0) | (waves < QUIET / 2))


def _strangeness(trace: Trace, beats: Indices) -> Floats:
    """From -4 for a beat whose shape recurs in a quarter of those nearby, to 0 for noise."""
    if len(beats) < 2:
        return np.full(len(beats), -2.0)
    count = min(2 * NEIGHBOURS + 1, len(beats))
    first = np.clip(np.arange(len(beats)) - NEIGHBOURS, 0, len(beats) - count)
    alike = np.sort(trace.similarity(beats, beats[first[:, None] + np.arange(count)]), axis=1)
    return np.log(1.02 - alike[:, -1 - max((count - 1) // 4, 1)])  # the likest is itself


def _between_good_beats(
    trace: Trace, beats: Indices, readable: Indices, start: int, end: int
) -> tuple[int, int]:
    """Each edge moves to where the beats stop being like the readable ones beside it."""
    reach, beside = round(EDGE_S * trace.fs), round(BESIDE_BEAT_S * trace.fs)

    def edge(at: int, inwards: int) -> int:
        depth, middle = inwards * (beats - at), (end - start) // 2
        near = beats[(depth > -reach) & (depth < min(reach, middle))][::inwards]
        known = readable[inwards * (readable - at) <= -reach][::inwards][-EDGE_BEATS:]
        if not len(known):
            return at - inwards * reach
        if not len(near):
            return at
        alike = trace.similarity(near, np.tile(known, (len(near), 1))).max(axis=1) > EDGE_SIMILARITY
        kept = np.r_[0, np.cumsum(np.where(alike, 1, -1.5))].argmax()
        last_good = int(near[kept - 1] if kept else known[-1])
        room = abs(int(near[kept]) - last_good) // 2 if kept < len(near) else beside
        return last_good + inwards * max(min(beside, room), 1) if kept else at - inwards * reach

    return edge(start, 1), edge(end, -1)


def _cause(signal: Floats, fs: float, clipped: np.ndarray) -> EpisodeKind:
    spectrum = np.abs(np.fft.rfft(np.nan_to_num(signal - np.nanmax(signal, initial=0)))) ** 2
    hz = np.fft.rfftfreq(len(signal), 1 / fs)
    seen_at = [abs(mains - fs * round(mains / fs)) for mains in MAINS_HZ]  # a low rate folds them
    hum = spectrum[np.abs(hz[:, None] - seen_at).min(axis=1) < 1.5].sum()
    if hum > HUM_SHARE * spectrum[hz > 1].sum():
        return EpisodeKind.HUM
    return EpisodeKind.CLIPPED if clipped.mean() > CLIPPED_SHARE else EpisodeKind.NOISE


def _at_a_rail(signal: Floats) -> np.ndarray:
    """The samples at the highest or lowest value, unless that is the baseline."""
    known = signal[~np.isnan(signal)]
    low, middle, high = np.percentile(known, [0, 50, 100]) if len(known) else (0, 0, 0)
    rails = [each for each in (low, high) if abs(each - middle) > (high - low) / 10]
    return np.isin(signal, rails)


def _lasting(mask: np.ndarray, fewest: float) -> Indices:
    found = runs(mask)
    return found[found[:, 1] - found[:, 0] >= fewest]
