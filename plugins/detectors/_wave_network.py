"""The house delineator's network: for each point of an averaged beat, how likely each instant is.

It is a small U-Net, which also says if there is a P wave.
"""

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from arena.contracts import Floats

from ._augmentation import Batch
from ._beat_table import COLUMNS, P_OFF, POINTS, QRS_ON, Rhythm
from ._marked_beats import MarkedBeats
from ._search import Mask
from ._similar_beats import BEFORE, RATE_HZ, heights, samples

INPUTS, WIDTHS = 8, (16, 24, 32, 32)
INSTANTS = COLUMNS[::2].astype(np.float32)  # the columns that it gives odds for
COARSEST = 2 ** len(WIDTHS)  # columns to one of the deepest level
BEFORE_COMPLEX = slice((BEFORE - samples(0.288)) // COARSEST, (BEFORE + samples(0.032)) // COARSEST)
STEPS, BATCH, LEARNING_RATE, WARM_UP, DECAY = 700, 32, 0.008, 0.15, 0.05
DISTANCE_WEIGHT, HAS_P_WEIGHT = 0.3, 0.3  # in the loss, beside the cross-entropy
# By point: how much a mark is blurred to be learned, and how far off the rules often are.
BLUR = np.array([0.008, 0.008, 0.005, 0.006, 0.01, 0.012]) * RATE_HZ
RULES_DOUBT = np.array([0.04, 0.04, 0.024, 0.024, 0.064, 0.04]) * RATE_HZ
HAS_P_FROM = 0.3


class WaveNetwork(nn.Module):
    """Time is the width of a picture one row high, for which torch has its fastest kernels."""

    def __init__(self, learned: Mask) -> None:
        super().__init__()
        self.learned = learned
        pairs = list(zip((INPUTS, *WIDTHS), WIDTHS, strict=False))
        self.down = nn.ModuleList(_layer(*pair, stride=2) for pair in pairs)
        self.middle = _layer(WIDTHS[-1], WIDTHS[-1], dilation=2)
        self.up = nn.ModuleList(_layer(deep, shallow, 3) for shallow, deep in pairs[:0:-1])
        self.places = nn.Sequential(
            _layer(WIDTHS[0], WIDTHS[0]), nn.Conv2d(WIDTHS[0], len(POINTS), 1)
        )
        self.has_p = nn.Linear(WIDTHS[-1], 1)

    def forward(self, x: Tensor) -> tuple[Tensor, Tensor]:
        """Log odds, of the shapes (beats, points, instants) and (beats,)."""
        levels = []
        for layer in self.down:
            levels.append(x := layer(x))
        x = self.middle(levels.pop())
        has_p = self.has_p(x[:, :, 0, BEFORE_COMPLEX].mean(-1))
        for layer in self.up:
            x = functional.interpolate(layer(x), scale_factor=(1, 2)) + levels.pop()
        return self.places(x)[:, :, 0].contiguous().log_softmax(-1), has_p[:, 0]

    def corrected(self, by_rules: Floats, waves: Floats, rhythm: Rhythm) -> Floats:
        """The mean instant, by its own odds times a long-tailed bell around the rules' answer.

        So the rules settle what it is unsure of, and it overrules them where it is sure.
        """
        at_home = np.zeros(len(waves))
        with torch.no_grad():
            upright, inverted = (self(_inputs(sign * waves, rhythm, at_home)) for sign in (1, -1))
        odds = (upright[0].exp() + inverted[0].exp()).numpy().astype(float)
        odds /= 1 + np.nan_to_num((INSTANTS - by_rules[..., None]) / RULES_DOUBT[:, None]) ** 2
        columns = odds @ INSTANTS / odds.sum(axis=-1)
        columns[((upright[1] + inverted[1]) / 2).sigmoid().numpy() < HAS_P_FROM, :QRS_ON] = np.nan
        return _in_order(np.where(self.learned, columns, by_rules))


def trained(marked_beats: MarkedBeats, learned: Mask, seed: int) -> WaveNetwork:
    random = np.random.default_rng(seed)
    with torch.random.fork_rng(devices=[]):
        torch.manual_seed(seed)
        network = WaveNetwork(learned).to(memory_format=torch.channels_last)  # type: ignore[call-overload]
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=DECAY, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimiser, LEARNING_RATE, total_steps=STEPS, pct_start=WARM_UP
    )
    for _ in range(STEPS):
        optimiser.zero_grad()
        _loss(network, marked_beats.draw(BATCH, random)).backward()
        optimiser.step()
        schedule.step()
    optimiser.zero_grad()
    return network.eval()


def _layer(given: int, made: int, size: int = 5, stride: int = 1, dilation: int = 1) -> nn.Module:
    padding = (0, dilation * (size // 2))
    convolution = nn.Conv2d(given, made, (1, size), (1, stride), padding, (1, dilation), bias=False)
    return nn.Sequential(convolution, nn.BatchNorm2d(made), nn.ReLU(inplace=True))


def _inputs(waves: Floats, rhythm: Rhythm, foreign: Floats) -> Tensor:
    """Each of about unit size. `foreign` lets it set another database's habits apart."""
    near = waves[:, BEFORE - samples(0.24) : BEFORE + samples(0.32) : 4]
    level = (waves - np.median(near, axis=1, keepdims=True)) / heights(waves)
    slope, seconds = np.gradient(level, axis=1), (COLUMNS - BEFORE) / RATE_HZ
    cycles = seconds / np.where(seconds > 0, rhythm.next[:, None], rhythm.last[:, None])
    channels = np.broadcast_arrays(
        2 * level,
        8 * np.abs(slope),
        np.arcsinh(12 * level) / 2,  # these two magnify the small waves
        np.arcsinh(150 * slope) / 2,
        2 * seconds,
        cycles.clip(-1.2, 1.2),
        2 * seconds / np.sqrt(rhythm.usual[:, None]),  # as QT is corrected for the rate
        foreign[:, None],
    )
    return torch.from_numpy(np.stack(channels, -1, dtype=np.float32))[:, None].permute(0, 3, 1, 2)


def _loss(network: WaveNetwork, batch: Batch) -> Tensor:
    log_odds, p_odds = network(_inputs(batch.waves, batch.rhythm, batch.foreign))
    arrays = batch.marks, batch.has_p, BLUR, INSTANTS
    marks, has_p, blur, instants = (torch.tensor(each, dtype=torch.float32) for each in arrays)
    inside, marks = (marks > 0) & (marks < instants[-1]), marks.nan_to_num()
    off = ((instants - marks[..., None]) / blur[:, None]).clamp(-8, 8)  # or else slow subnormals
    entropy = -(torch.softmax(-(off**2) / 2, -1) * log_odds).sum(-1)
    distance = (log_odds.exp() @ instants - marks).abs() / blur
    presence = functional.binary_cross_entropy_with_logits(
        p_odds, has_p.nan_to_num(), has_p.isfinite().float()
    )
    return ((entropy + DISTANCE_WEIGHT * distance) * inside).mean() + HAS_P_WEIGHT * presence


def _in_order(columns: Floats) -> Floats:
    """Going outwards from the QRS onset, which is the surest, no point passes its neighbour."""
    for point in range(QRS_ON + 1, len(POINTS)):
        columns[:, point] = np.maximum(columns[:, point], columns[:, point - 1] + 1)
    for point in range(P_OFF, -1, -1):
        columns[:, point] = np.minimum(columns[:, point], columns[:, point + 1] - 1)
    return columns
