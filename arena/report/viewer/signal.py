"""A signal packed for a page, in blocks that the browser unpacks as they come into sight.

A block is deflated. It has a byte for each sample, the change from the one before in steps, and
after those a little-endian int32 for each sample whose change was too large for its byte.
"""

import base64
import zlib
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from arena.contracts import ECG, Floats
from arena.formats.files.text import plain

BLOCK_SAMPLES, PROBES = 2**16, 16
LARGE, MISSING = -128, -127
STEP_MV = 0.005
MOST_CHARACTERS = 20_000_000  # which leaves a day's page room for its beats
MOST_SAMPLES_OF_ALL_LEADS = 6_000_000  # beyond it, only the chosen lead is kept
# The least rate in Hz, and a multiple of the step. The first that fits is taken.
DETAILS = ((np.inf, 1), (240, 1), (240, 2), (170, 2), (120, 2), (120, 4), (100, 8))

Read = Callable[[int, int], ECG]


def packed_signal(read: Read, length: int) -> dict[str, Any]:
    """`read` gives the samples between two positions. Each `thinning` of them become their mean."""
    head = read(0, 1)
    others = [at for at in range(head.leads.shape[1]) if at != head.lead]
    fit = length * head.leads.shape[1] <= MOST_SAMPLES_OF_ALL_LEADS
    leads = sorted([head.lead, *(others if fit else [])])
    starts = range(0, length, BLOCK_SAMPLES)
    probed = starts[:: -(-len(starts) // PROBES)]
    finest = _step([read(start, start + round(10 * head.fs)).signal for start in probed])

    def blocks(starts: range) -> Iterator[list[str]]:
        for start in starts:
            samples = read(start, start + size * thinning).leads[:, leads]
            whole = samples[: len(samples) // thinning * thinning]
            means = whole.reshape(-1, thinning, len(leads)).mean(axis=1)
            yield [_block(lead, step) for lead in means.T]

    for rate, coarser in DETAILS:
        thinning, step = max(int(head.fs // rate), 1), finest * coarser
        starts = range(0, length, (size := BLOCK_SAMPLES // thinning) * thinning)
        every, is_last = -(-len(starts) // PROBES), (rate, coarser) == DETAILS[-1]
        if is_last or every == 1 or every * _size(blocks(starts[::every])) <= MOST_CHARACTERS:
            packed = list(blocks(starts))
            if _size(packed) <= MOST_CHARACTERS:
                break
    return {
        "leads": [plain(head.lead_names[at]) for at in leads],
        "lead": leads.index(head.lead),
        "thinning": thinning,
        "step": step,
        "reduced": thinning > 1 or coarser > 1,
        "size": size,
        "length": length // thinning,
        "blocks": packed,
    }


def _size(blocks: Iterable[list[str]]) -> int:
    return sum(len(lead) for block in blocks for lead in block)


def _step(stretches: list[Floats]) -> float:
    """The usual one, unless the signal is far from the size of an ECG in mV."""
    heights = [float(np.ptp(valid)) for each in stretches if len(valid := each[np.isfinite(each)])]
    height = np.median([each for each in heights if each] or [1.0])
    return float(np.clip(STEP_MV, height / 4000, height / 50))


def _block(lead: Floats, step: float) -> str:
    valid = np.isfinite(lead)
    levels = np.rint(np.clip(lead[valid] / step, -(2**30), 2**30)).astype(np.int64)
    changes = np.diff(levels, prepend=0)
    is_large = np.abs(changes) >= -MISSING
    codes = np.full(len(lead), MISSING, np.int8)
    codes[valid] = np.where(is_large, LARGE, changes)
    # An ECG's changes hardly repeat, so a search for repeats costs time and gains nothing.
    deflater = zlib.compressobj(strategy=zlib.Z_RLE)
    content = codes.tobytes() + levels[is_large].astype("<i4").tobytes()
    return base64.b64encode(deflater.compress(content) + deflater.flush()).decode()
