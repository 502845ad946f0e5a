"""Finding records that hold the same recording, under another name, format, gain or length."""

import hashlib
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping
from itertools import chain, combinations

import numpy as np

from arena.contracts import Floats
from arena.data.survey import RecordInfo
from arena.formats.annotations import NO_MARKS
from arena.formats.reading import Stored

STRETCH = 64  # samples around a landmark
LANDMARK_REACH_S = 0.5
FEWEST_TURNS = 12  # a smoother stretch could be anyone's
MOST_OWNERS = 50  # one that is in more records than this is a test signal
SURELY_SHARED, FEWEST_SHARED = 10, 3

PROBE_BEATS, PROBES = 40, 8
PROBE_TOLERANCE_S, LEAST_SWING_S = 0.012, 0.03

Signature = tuple[np.ndarray, int]


def among(
    records: Mapping[str, RecordInfo],
    own: Collection[str],
    signatures: Callable[[Mapping[str, Stored]], list[Signature]],
) -> Iterator[tuple[str, str]]:
    """The catalog knows its own people, so signals are compared only beside a user's `own`."""
    first_with: dict[str, str] = {}
    with_signal = {id: each.stored for id, each in records.items() if each.header.lead_names}
    for id, stored in with_signal.items():
        samples = repr([sha256 for name, sha256 in stored.files.sums if not name.endswith(".hea")])
        if first_with.setdefault(samples, id) != id:
            yield first_with[samples], id
    if not own:
        return
    yield from same_signals(dict(zip(with_signal, signatures(with_signal), strict=True)))
    for database in sorted(own):
        ours, theirs = dict[str, Floats](), dict[str, Floats]()
        for id, record in records.items():
            side = ours if record.database.name == database else theirs
            side[id] = (record.annotations or NO_MARKS).beats / record.header.fs
        if theirs:
            yield from chain(same_beats(ours, theirs), same_beats(theirs, ours))


def signature(stored: Stored) -> Signature:
    """Hashes of the ups and downs around the steepest slopes, and how many a lead usually has.

    They are the noise of that one recording, and outlast cutting, scaling and another format.
    """
    ecg = stored.read()
    by_lead = [_hashes(np.nan_to_num(np.diff(lead)), ecg.fs) for lead in ecg.leads.T]
    return np.unique(np.concatenate(by_lead)), max(map(len, by_lead))


def _hashes(slope: Floats, fs: float) -> np.ndarray:
    from scipy.ndimage import maximum_filter1d

    if len(slope) <= STRETCH:
        return np.empty(0, np.uint64)
    size = np.abs(slope)
    steepest = (size > 0) & (size == maximum_filter1d(size, 2 * round(LANDMARK_REACH_S * fs) + 1))
    at = np.flatnonzero(steepest[STRETCH // 2 : -STRETCH // 2])
    signs = np.sign(slope).astype(np.int8)[at[:, None] + np.arange(STRETCH)]
    signs *= signs[:, [STRETCH // 2]]  # the same upside down
    rough = signs[np.count_nonzero(np.diff(signs), axis=1) >= FEWEST_TURNS]
    digests = b"".join(hashlib.blake2b(row.tobytes(), digest_size=8).digest() for row in rough)
    found, times = np.unique(np.frombuffer(digests, np.uint64), return_counts=True)
    return found[times == 1]  # what recurs is hum or a pattern, and not noise


def same_signals(signatures: Mapping[str, Signature]) -> Iterator[tuple[str, str]]:
    ids, sizes = list(signatures), [len(hashes) for hashes, _ in signatures.values()]
    hashes = np.concatenate([np.empty(0, np.uint64), *(each for each, _ in signatures.values())])
    order = np.argsort(hashes, kind="stable")
    owners = np.repeat(np.arange(len(ids)), sizes)[order]
    _, firsts, counts = np.unique(hashes[order], return_index=True, return_counts=True)
    wanted = (counts > 1) & (counts <= MOST_OWNERS)
    shared = Counter(
        pair
        for first, count in zip(firsts[wanted], counts[wanted], strict=True)
        for pair in combinations(owners[first : first + count].tolist(), 2)
    )
    for pair, count in sorted(shared.items()):
        half = min(signatures[ids[at]][1] for at in pair) / 2
        if count >= min(SURELY_SHARED, max(FEWEST_SHARED, half)):
            yield ids[pair[0]], ids[pair[1]]


def same_beats(
    ours: Mapping[str, Floats], theirs: Mapping[str, Floats]
) -> Iterator[tuple[str, str]]:
    """Pairs in which a stretch of beats has the same times, which outlast filters and resampling.

    Times are in seconds. A steady rhythm could be any pacemaker's, and is not compared.
    """
    ids, every = list(theirs), np.concatenate([[], *theirs.values()])
    owners = np.repeat(np.arange(len(ids)), [len(each) for each in theirs.values()])
    intervals = np.diff(every)[: max(len(every) - PROBE_BEATS, 0)]
    order = np.argsort(intervals)
    ascending, slack = intervals[order], np.array([-1, 1]) * PROBE_TOLERANCE_S
    for id, times in ours.items():
        found: set[int] = set()
        for probe in _probes(times):
            starts = order[slice(*np.searchsorted(ascending, probe[1] + slack))]
            for step in range(2, PROBE_BEATS):
                drift = every[starts + step] - every[starts] - probe[step]
                starts = starts[np.abs(drift) <= PROBE_TOLERANCE_S]
            found.update(owners[starts].tolist())
        yield from ((id, ids[at]) for at in sorted(found))


def _probes(times: Floats) -> Iterator[Floats]:
    for part in np.array_split(times, max(min(PROBES, len(times) // (PROBE_BEATS + 1)), 1)):
        if len(part) > PROBE_BEATS:
            stretches = np.lib.stride_tricks.sliding_window_view(part, PROBE_BEATS + 1)
            swings = np.diff(stretches).std(axis=1)
            if swings.max() >= LEAST_SWING_S:
                yield stretches[swings.argmax()] - stretches[swings.argmax(), 0]
