"""Training a bare torch module. Only a worker that meets one imports this file, and torch."""

import inspect
import warnings
from typing import Any

import numpy as np
import skorch
import torch
from skorch import callbacks

from arena.contracts import Floats, Indices, Labels
from arena.data.suite.training import Training
from arena.errors import unknown
from arena.runner.jobs.progress import tell
from arena.runner.registry.building import Plugin, build, require_untrained
from arena.runner.steps.outputs import BrokenContract
from arena.runner.steps.rows import Rows

PREDICTION_ROWS = 512
OPTIMIZERS = {"adam": torch.optim.Adam, "adamw": torch.optim.AdamW, "sgd": torch.optim.SGD}
SGD_MOMENTUM = 0.9

# As plain values, so that an exported model outlasts this file: `module`, `mean`, `spread`.
Network = dict[str, Any]


def train(
    plugin: Plugin, training: Training, rows: Rows, y: Labels, classes: tuple[str, ...]
) -> tuple[Network, dict[str, list[float]], int]:
    """The network, its losses by epoch, and how many parameters it has."""
    if rows.signals is None:
        raise BrokenContract(
            "a network needs the feature set `signal`, or another of leads by samples."
        )
    shape, codes = rows.signals.batch([0]).shape, np.array([classes.index(each) for each in y])
    counts = {
        "leads": shape[1],
        "samples": shape[-1],
        "extras": rows.X.shape[1],
        "classes": len(classes),
    }
    learning, held_out = _parted(rows, training, plugin.seed)
    require_untrained(plugin, counts)
    network: Network = {"module": build(plugin, counts), "mean": 0.0, "spread": 1.0}
    if training.standardize:
        extras = rows.X[learning]
        spread = np.where(np.ptp(extras, axis=0) > 0, extras.std(axis=0), 1)
        network |= {"mean": extras.mean(axis=0), "spread": spread}
    checked, device = _Checked(network["module"], len(classes)), _device(training.device)
    if counts["extras"] and not checked.takes_extras:
        warnings.warn(
            "forward does not name `extras`, so the other features go unused.", stacklevel=2
        )
    weights = _class_weights(codes[learning], classes, training)
    net = skorch.NeuralNet(
        checked,
        criterion=torch.nn.CrossEntropyLoss(weights),
        optimizer=OPTIMIZERS[training.optimizer],
        optimizer__weight_decay=training.weight_decay,
        **({"optimizer__momentum": SGD_MOMENTUM} if training.optimizer == "sgd" else {}),
        lr=training.learning_rate,
        max_epochs=training.epochs,
        batch_size=training.batch_size,
        train_split=lambda data: (data, data.of(held_out) if len(held_out) else None),
        iterator_train__shuffle=True,
        # Batch normalisation cannot learn from a last batch of one row.
        iterator_train__drop_last=len(learning) > 1 and len(learning) % training.batch_size == 1,
        iterator_train__collate_fn=_as_it_is,
        iterator_valid__collate_fn=_as_it_is,
        callbacks=_callbacks(training),
        device=device,
        verbose=0,
    )
    net.fit(_Batches(network, rows, codes, learning))
    names = ("train_loss", "valid_loss")[: 1 + bool(len(held_out))]
    curves = {name: [float(loss) for loss in net.history[:, name]] for name in names}
    network["module"].cpu().eval()
    return network, curves, sum(each.numel() for each in network["module"].parameters())


def probabilities(network: Network, rows: Rows, classes: int, device: str) -> Floats:
    device = _device(device)
    checked, data = _Checked(network["module"], classes).to(device).eval(), _Batches(network, rows)
    parts = []
    with torch.no_grad():
        for start in range(0, len(rows), PREDICTION_ROWS):
            inputs, _ = data.__getitems__(range(start, min(start + PREDICTION_ROWS, len(rows))))
            logits = checked(**{name: each.to(device) for name, each in inputs.items()})
            if not logits.isfinite().all():
                raise BrokenContract("forward must return finite logits, and gave NaN or infinity.")
            parts.append(logits.double().softmax(dim=1).cpu().numpy())
    return np.vstack(parts)


class _Checked(torch.nn.Module):
    def __init__(self, module: torch.nn.Module, classes: int) -> None:
        super().__init__()
        self.module, self.classes = module, classes
        self.takes_extras = "extras" in inspect.signature(module.forward).parameters

    def forward(self, x: torch.Tensor, extras: torch.Tensor) -> torch.Tensor:
        try:
            logits = self.module(x, extras=extras) if self.takes_extras else self.module(x)
        except RuntimeError as error:  # torch names the shapes that clash, but not ours
            more = f", extras {tuple(extras.shape)}" if self.takes_extras else ""
            error.args = (f"with x of shape {tuple(x.shape)}{more}: {error}",)
            raise
        found = tuple(logits.shape) if isinstance(logits, torch.Tensor) else type(logits).__name__
        if found != (len(x), self.classes):
            raise BrokenContract(
                f"forward must return logits of shape (rows, classes), here "
                f"{(len(x), self.classes)}, not {found}."
            )
        return _as_logits(logits)


def _as_logits(output: torch.Tensor) -> torch.Tensor:
    """The logarithm of what a final softmax gave. After log-softmax, a softmax changes nothing."""
    precision = torch.finfo(output.dtype)
    is_whole = (output.sum(dim=1) - 1).abs() <= 2 * output.shape[1] * precision.eps
    if (output >= 0).all() and is_whole.all():
        return output.clamp_min(precision.tiny).log()
    if type(output.grad_fn).__name__.startswith(("Sigmoid", "Softmax")):
        raise BrokenContract(
            "forward must return logits, or probabilities that add up to 1 in each row. "
            "Remove its last sigmoid, or give its softmax dim=1."
        )
    return output


class _Batches(torch.utils.data.Dataset[Any]):
    """Hands out whole batches, so that a window exists only while it is used."""

    def __init__(
        self,
        network: Network,
        rows: Rows,
        codes: Indices | None = None,
        chosen: Indices | None = None,
    ) -> None:
        self.network, self.rows, self.codes = network, rows, codes
        self.chosen = np.arange(len(rows)) if chosen is None else chosen

    def of(self, chosen: Indices) -> "_Batches":
        return _Batches(self.network, self.rows, self.codes, chosen)

    def __len__(self) -> int:
        return len(self.chosen)

    def __getitems__(self, wanted: Any) -> Any:
        assert self.rows.signals
        at = self.chosen[np.asarray(wanted)]
        extras = (self.rows.X[at] - self.network["mean"]) / self.network["spread"]
        inputs = {"x": self.rows.signals.batch(at), "extras": extras.astype(np.float32)}
        targets = None if self.codes is None else torch.from_numpy(self.codes[at])
        return {name: torch.from_numpy(each) for name, each in inputs.items()}, targets


class _Watch(callbacks.Callback):
    def on_batch_end(self, net: Any, batch: Any = None, training: bool = True, **step: Any) -> None:
        # An epoch's loss is the mean of the batches' by this size. A batch's loss is itself a mean
        # by class weight, so it must count by the weight that it holds, and not by its rows.
        if (weights := net.criterion_.weight) is not None:
            size = "train_batch_size" if training else "valid_batch_size"
            net.history.record_batch(size, weights[batch[1]].sum().item())
        if training and not step["loss"].isfinite():
            raise BrokenContract(
                f"expected a finite loss, not NaN or infinity, in epoch {len(net.history)}. "
                "Lower `learning_rate`, or look for a division by zero."
            )

    def on_epoch_end(self, net: Any, **_: Any) -> None:
        last = net.history[-1]
        held_out = f", held out {last['valid_loss']:.4f}" if "valid_loss" in last else ""
        tell(f"epoch {last['epoch']} of {net.max_epochs}, loss {last['train_loss']:.4f}{held_out}")


def _callbacks(training: Training) -> list[Any]:
    schedule, chosen = training.schedule, list[Any]([_Watch()])
    if training.clip_gradients:
        chosen.append(callbacks.GradientNormClipping(training.clip_gradients))
    if schedule and schedule.kind == "cosine":
        chosen.append(callbacks.LRScheduler("CosineAnnealingLR", T_max=training.epochs))
    elif schedule and schedule.kind == "step":
        chosen.append(
            callbacks.LRScheduler("StepLR", step_size=schedule.epochs, gamma=schedule.factor)
        )
    elif schedule:
        settings = {"patience": schedule.epochs - 1, "factor": schedule.factor}
        chosen.append(callbacks.LRScheduler("ReduceLROnPlateau", monitor="valid_loss", **settings))
    if training.patience:
        chosen.append(
            callbacks.EarlyStopping(patience=training.patience, threshold=0, load_best=True)
        )
    return chosen


def _parted(rows: Rows, training: Training, seed: int) -> tuple[Indices, Indices]:
    """The rows to learn from, and those of the training patients who are held out."""
    held_out = np.zeros(len(rows), bool)
    if share := training.share_held_out:
        people = np.random.default_rng(seed).permutation(np.unique(rows.groups))
        if len(people) < 2:
            raise ValueError("holding patients out needs at least two training patients.")
        count = np.clip(round(share * len(people)), 1, len(people) - 1)
        held_out = np.isin(rows.groups, people[:count])
    return np.flatnonzero(~held_out), np.flatnonzero(held_out)


def _class_weights(codes: Indices, classes: tuple[str, ...], training: Training) -> Any:
    if (given := training.class_weight) is None:
        return None
    if isinstance(given, dict):
        if absent := given.keys() - set(classes):
            raise ValueError(unknown("class in `class_weight`,", min(absent), classes))
        return torch.tensor([given.get(name, 1.0) for name in classes])
    counts = np.bincount(codes, minlength=len(classes))
    weights = len(codes) / np.count_nonzero(counts) / np.where(counts, counts, len(codes))
    return torch.tensor(weights if given == "balanced" else np.sqrt(weights), dtype=torch.float32)


def _device(wanted: str) -> str:
    accelerator = torch.accelerator.current_accelerator(check_available=True)
    there = accelerator.type if accelerator else "cpu"
    if wanted == "auto":
        return there
    if wanted.partition(":")[0] in ("cpu", there):
        return wanted
    warnings.warn(f"There is no {wanted} device, so the CPU was used.", stacklevel=2)
    return "cpu"


def _as_it_is(batch: Any) -> Any:
    return batch
