"""The network. Its tensors are by stretch, then by beat."""

import torch
from torch import Tensor, nn
from torch.nn.functional import pad, softsign

from ...features.house.beat_waves import LEADS

P_WAVE, QRS = slice(22, 46), slice(44, 68)  # samples of a beat's window
SMALL_WAVES = 8  # the gain that makes a P wave count beside a QRS complex
BRANCH = 48  # units that read the intervals, and as many that read other columns
NEVER = -1e4  # a logit


class BeatSequence(nn.Module):
    """Gives each beat a logit for each class, and a last one for atrial fibrillation."""

    def __init__(self, classes: int, extras: int, width: int) -> None:
        super().__init__()
        self.lead = nn.Sequential(
            *(nn.Conv1d(3, 16, 8, stride=4), nn.ReLU(), nn.Conv1d(16, 32, 4, stride=2), nn.ReLU()),
            *(nn.Flatten(), nn.Linear(32 * 12, width), nn.ReLU()),
        )
        self.trust = nn.Linear(width, 1)
        self.rhythm = nn.Sequential(nn.Linear(12, BRANCH), nn.GELU())
        self.extras = nn.Sequential(nn.Linear(extras, BRANCH), nn.GELU())
        self.beat = nn.Sequential(
            nn.Dropout(0.1), nn.Linear(2 * width + 2 * BRANCH, width), nn.LayerNorm(width)
        )
        self.along = nn.ModuleList(
            nn.LSTM(width, width // 2, bidirectional=True, batch_first=True) for _ in range(2)
        )
        self.within = nn.ModuleList(
            nn.Sequential(
                *(nn.LayerNorm(width), nn.Linear(width, 2 * width)),
                *(nn.GELU(), nn.Linear(2 * width, width)),
            )
            for _ in range(2)
        )
        self.sharpness = nn.Parameter(torch.tensor([2.5, 1.5]))
        self.alike = nn.Linear(3 * width, width)
        self.head = nn.Sequential(nn.LayerNorm(width), nn.Linear(width, classes + 1))

    def forward(self, waves: Tensor, intervals: Tensor, extras: Tensor) -> Tensor:
        parts = [self._shape(waves), self.rhythm(_prematurity(intervals)), self.extras(extras)]
        beats = self.beat(torch.cat(parts, dim=-1))
        beats = beats + self.along[0](beats)[0]
        qrs, p_wave = waves[:, :, :LEADS, QRS], waves[:, :, :LEADS, P_WAVE].diff()
        others = [
            _likeness(*each) @ beats for each in zip((qrs, p_wave), self.sharpness, strict=True)
        ]
        beats = beats + self.alike(torch.cat([beats, *others], dim=-1))
        beats = beats + self.within[0](beats)
        beats = beats + self.along[1](beats)[0]
        return self.head(beats + self.within[1](beats))

    def _shape(self, waves: Tensor) -> Tensor:
        """The leads share their weights, so any one or two will do, in either order."""
        signal, change = waves.split(LEADS, dim=2)
        small = [2 * softsign(SMALL_WAVES * signal), 3 * softsign(SMALL_WAVES * change)]
        channels = torch.stack([2 * signal, *small], dim=3)
        by_lead = self.lead(channels.flatten(0, 2)).unflatten(0, signal.shape[:3])
        live = signal.abs().amax(dim=(1, 3), keepdim=True) > 0
        trust = self.trust(by_lead).masked_fill(~live, NEVER).softmax(dim=2)
        return torch.cat([(trust * by_lead).sum(dim=2), (live * by_lead).amax(dim=2)], dim=-1)


def _prematurity(intervals: Tensor) -> Tensor:
    """Each log interval against two either side, its stretch's, and the record's around that."""
    rr, of_record = intervals[..., :1], intervals[..., 1:]
    beside = pad(rr.mT, (2, 2), mode="replicate")[:, 0].unfold(1, 5, 1)[..., [0, 1, 3, 4]] - rr
    of_stretch = rr.quantile(torch.tensor([0.5, 0.85]), dim=1).permute(1, 2, 0)
    apart = torch.cat([beside, of_stretch - rr, of_record - rr], dim=-1)
    return torch.cat([2 * rr + 0.5, (8 * apart).asinh(), 3 * beside[..., 1:]], dim=-1)


def _likeness(waves: Tensor, sharpness: Tensor) -> Tensor:
    """Each beat's attention to the others, which falls as a power of how their waves differ."""
    apart = torch.cdist(waves.flatten(2), waves.flatten(2)).square()
    usual = apart.median(dim=2, keepdim=True).values.median(dim=1, keepdim=True).values
    logits = -sharpness * (apart / (usual + 1e-4) + 1e-3).log()
    return (logits + NEVER * torch.eye(apart.shape[1])).softmax(dim=2)
