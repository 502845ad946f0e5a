"""Stretches of successive beats: which are drawn for training, and how they are disguised."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import interpolate

from arena.contracts import Floats, Indices

from ...features.house._local import percentile
from ...features.house.beat_waves import LEADS, SAMPLES

STRETCH_BEATS, BATCH_STRETCHES = 80, 16
RECORD_REACH = 300  # beats either side: a tachycardia may outlast a stretch
UNKNOWN = -1
# The most beats of a class that count in one record, so that no patient defines a class.
REAL_BEATS, REAL_NORMAL_BEATS = 150, 60
SIMULATED_BEATS, SIMULATED_NORMAL_BEATS = 20, 30
SIMULATED_SHARE = 0.7
ONE_LEAD_SHARE = 0.12
BLIND_SHARE = 0.5  # of stretches, which get no other columns and so must read the signal


class Beats(NamedTuple):
    """Of one record, or of a batch of stretches. The first three are what the network reads."""

    waves: Tensor
    intervals: Tensor
    extras: Tensor
    classes: Tensor
    fibrillating: Tensor  # 1 or 0 where that is known, which is in simulated patients

    def at(self, rows: Tensor) -> "Beats":
        return Beats(*(each[rows] for each in self))


def intervals_of(rr: Floats) -> Tensor:
    around = (percentile(rr, RECORD_REACH, percent) for percent in (50, 90))
    return torch.tensor(np.column_stack([rr, *around]), dtype=torch.float32)


def batches(
    random: np.random.Generator, real: Sequence[Beats], simulated: Sequence[Beats], normal: int
) -> Iterator[Beats]:
    """Without end. Each stretch holds a beat that was drawn by its record and class."""
    pools: list[tuple[Beats, Indices]] = []
    odds: list[float] = []
    for records, share, most, most_normal in (
        (real, 1 - SIMULATED_SHARE, REAL_BEATS, REAL_NORMAL_BEATS),
        (simulated, SIMULATED_SHARE, SIMULATED_BEATS, SIMULATED_NORMAL_BEATS),
    ):
        sizes = []
        for record in records:
            for code in np.setdiff1d(record.classes.numpy(), UNKNOWN):
                pools.append((record, rows := np.flatnonzero(record.classes.numpy() == code)))
                sizes.append(min(len(rows), most_normal if code == normal else most))
        odds += list(share * np.divide(sizes, sum(sizes)))
    chances = np.divide(odds, sum(odds))
    while True:
        drawn = random.choice(len(pools), BATCH_STRETCHES, p=chances)
        stretches = [_around(random, *pools[at]) for at in drawn]
        yield _disguised(Beats(*map(torch.stack, zip(*stretches, strict=True))))


def _around(random: np.random.Generator, record: Beats, rows: Indices) -> Beats:
    """A record of fewer beats than a stretch is repeated."""
    count = len(record.classes)
    first = min(random.choice(rows) - random.integers(STRETCH_BEATS), count - STRETCH_BEATS)
    return record.at((max(first, 0) + torch.arange(STRETCH_BEATS)) % count)


def _disguised(batch: Beats) -> Beats:
    """As if from other electrodes, in more noise, and at another heart rate."""
    size, beats = batch.classes.shape
    waves = batch.waves.float().unflatten(2, (2, LEADS))
    live = waves.abs().amax(dim=(1, 2, 4)) > 0
    gains = torch.randn(size, LEADS).sign() * (0.2 * torch.randn(size, LEADS)).exp()
    mixing = gains.diag_embed() + 0.3 * torch.randn(size, LEADS, LEADS) * (1 - torch.eye(LEADS))
    noise = interpolate(torch.randn(size, beats * LEADS, 16), SAMPLES, mode="linear")
    noise = noise.view(size, beats, 1, LEADS, -1) * 0.03 * torch.rand(size, 1, 1, LEADS, 1).square()
    live[:, 1] &= torch.rand(size) > ONE_LEAD_SHARE
    waves = (mixing[:, None, None] @ waves + noise) * live[:, None, None, :, None]

    intervals = batch.intervals + 0.1 * torch.randn(size, 1, 1)
    intervals[..., 0] += 0.01 * torch.rand(size, 1) * torch.randn(size, beats)
    extras = batch.extras + 0.3 * torch.randn_like(batch.extras)
    extras *= torch.rand(size, 1, 1) >= BLIND_SHARE
    return batch._replace(waves=waves.flatten(2, 3), intervals=intervals, extras=extras)
