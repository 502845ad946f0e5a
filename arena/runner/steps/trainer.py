"""The loop that trains a bare torch module, by its entry's `training` block."""

import copy
import inspect
import math
import warnings
from dataclasses import replace
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn
from torch.optim import lr_scheduler
from torch.utils.data import DataLoader

from arena.contracts import Indices, Labels
from arena.data.suite.training import SGD_MOMENTUM, USUALLY_HELD_OUT, Training
from arena.runner.registry.building import COUNTS, Plugin, build, require_untrained
from arena.runner.steps import fine_tuning
from arena.runner.steps.devices import has_bfloat16
from arena.runner.steps.epochs import Curves, Monitor
from arena.runner.steps.learner import Learner
from arena.runner.steps.losses import loss_options, usual_loss
from arena.runner.steps.network import Forward, Network
from arena.runner.steps.outputs import BrokenContract
from arena.runner.steps.resuming import Checkpoint
from arena.runner.steps.rows import Labelled, Rows

OPTIMIZERS = {"adam": torch.optim.Adam, "adamw": torch.optim.AdamW, "sgd": torch.optim.SGD}
ADAM_BETA1 = 0.9


class Trainer:
    """Holds all that changes as a fit goes on, and no data: its pickle is the checkpoint."""

    def __init__(
        self, forward: Forward, parts: dict[str, Any], training: Training, weights: Tensor | None
    ) -> None:
        self.forward, self.parts, self.training, self.weights = forward, parts, training, weights
        groups, self.frozen = fine_tuning.parameter_groups(forward.module, training)
        for part in parts.values():
            if isinstance(part, nn.Module) and (own := list(part.to(forward.device).parameters())):
                groups.append({"params": own})
        more: Any = {"momentum": SGD_MOMENTUM} if training.optimizer == "sgd" else {}
        more = more or {"betas": (ADAM_BETA1, training.beta2)}
        self.optimizer = OPTIMIZERS[training.optimizer](
            groups, lr=training.learning_rate, weight_decay=training.weight_decay, **more
        )
        self.scheduler: Any = None
        self.curves, self.epoch = Curves(training.epochs), 0
        self.best, self.best_epoch, self.best_state = math.inf, 0, dict[str, Any]()

    @property
    def is_done(self) -> bool:
        waited = self.epoch - self.best_epoch
        return self.epoch == self.training.epochs or waited == self.training.patience

    def run_epoch(self, data: Labelled, valid: Labelled | None, monitor: Monitor | None) -> None:
        self.epoch += 1
        figures, score = {"train_loss": self._learn(*data)}, math.inf
        if valid:
            rows, target = valid
            logits = self.forward.tested(rows, _batches(len(rows), self.training.batch_size))
            with torch.no_grad():
                score = self._loss(logits, torch.from_numpy(target).to(logits.device)).item()
            figures["valid_loss"] = score
            if monitor:
                said = self.forward.as_probabilities(logits)
                metric, value = monitor.of(target, said, rows.groups)
                figures[f"valid_{metric.name}"], score = value, metric.loss(value)
        self.curves.report_epoch(**figures)
        if self.training.patience and score < self.best:
            self.best, self.best_epoch = score, self.epoch
            self.best_state = copy.deepcopy(self.forward.module.state_dict())
        if isinstance(self.scheduler, lr_scheduler.ReduceLROnPlateau):
            self.scheduler.step(score)
        elif self.scheduler and not isinstance(self.scheduler, lr_scheduler.OneCycleLR):
            self.scheduler.step()

    def _learn(self, rows: Rows, codes: Indices) -> float:
        batches, losses, sizes = self._drawn(codes), [], []
        self.scheduler = self.scheduler or _scheduler(self.optimizer, self.training, len(batches))
        cycle = self.scheduler if isinstance(self.scheduler, lr_scheduler.OneCycleLR) else None
        mixed = self.training.mixed_precision and has_bfloat16(self.forward.device)
        self.forward.module.train()
        for layer in self.frozen:  # or batch normalisation would go on learning
            layer.training = False
        for at in batches:
            (x, extras), target = self.forward.inputs(rows, at), torch.from_numpy(codes[at])
            # A batch's loss is a mean by class weight, so it counts by the weight that it holds.
            sizes.append(len(at) if self.weights is None else self.weights[target].sum().item())
            x, target = self._augmented(self._cropped(x), target.to(x.device))
            self.optimizer.zero_grad()
            with torch.autocast(x.device.type, torch.bfloat16, enabled=mixed):
                logits = self.forward(x, extras)
            (loss := self._loss(logits.float() if mixed else logits, target)).backward()
            if most := self.training.clip_gradients:
                nn.utils.clip_grad_norm_(self.forward.module.parameters(), most)
            self.optimizer.step()
            if cycle and cycle.last_epoch + 1 < cycle.total_steps:  # a sampler's epochs may vary
                cycle.step()
            losses.append(loss.item())
        return float(np.average(losses, weights=sizes))

    def _drawn(self, codes: Indices) -> list[Indices]:
        size = self.training.batch_size
        if "sampler" in self.parts:
            order = np.array(list(self.parts["sampler"](torch.tensor(codes))))
            is_list = order.ndim == 1 and order.dtype.kind in "iu"
            if not (is_list and order.min() >= 0 and order.max() < len(codes)):
                raise BrokenContract(f"a sampler must give row numbers, 0 to {len(codes) - 1}.")
            batches = np.split(order, range(size, len(order), size))
        else:
            batches = _batches(len(codes), size, shuffle=True)
        # Batch normalisation cannot learn from a last batch of one row.
        return batches[:-1] if len(batches[-1]) == 1 < len(batches[0]) else batches

    def _cropped(self, x: Tensor) -> Tensor:
        if not (crop := self.forward.network.get("crop")):
            return x
        starts = torch.randint(x.shape[-1] - crop + 1, (len(x),))
        return x.unfold(-1, crop, 1)[torch.arange(len(x)), ..., starts, :].contiguous()

    def _augmented(self, x: Tensor, target: Tensor) -> tuple[Tensor, Tensor]:
        if (augment := self.parts.get("augment")) is None:
            return x, target
        if "target" in inspect.signature(getattr(augment, "forward", augment)).parameters:
            if not isinstance(pair := augment(x, target=target), tuple):
                raise BrokenContract("an augmentation that takes `target` must return (x, target).")
            changed, target = pair
        else:
            changed = augment(x)
        if (found := tuple(getattr(changed, "shape", ()))) != x.shape:
            raise BrokenContract(
                f"an augmentation must return signals of shape {tuple(x.shape)}, "
                f"not {found or type(changed).__name__}."
            )
        return torch.as_tensor(changed, dtype=x.dtype, device=x.device), target

    def _loss(self, logits: Tensor, target: Tensor) -> Tensor:
        if not isinstance(loss := self.parts["loss"](logits, target), Tensor):
            raise BrokenContract(f"a loss must return a tensor, not {type(loss).__name__}.")
        if not (loss := loss.mean() if loss.ndim else loss).isfinite():
            raise BrokenContract(
                f"expected a finite loss, not NaN or infinity, in epoch {self.epoch}. "
                "Lower `learning_rate`, or look for a division by zero."
            )
        return loss


def train(learner: Learner, data: Labelled, valid: Labelled | None, device: str) -> Trainer:
    """When it is done, its network is on the CPU, with the weights of the epoch that is kept."""
    data, valid = _parted(data, valid, learner.training, learner.seed)
    if not learner.multilabel:
        data, valid = _coded(data, learner.classes), valid and _coded(valid, learner.classes)
    checkpoint = Checkpoint(learner, data, valid, device)
    trainer = checkpoint.resumed(_begun(learner, *data, device))
    while not trainer.is_done:
        trainer.run_epoch(data, valid, learner.monitor)
        if not trainer.is_done:
            checkpoint.save(trainer)
    checkpoint.remove()
    if trainer.best_state:
        trainer.forward.module.load_state_dict(trainer.best_state)
    trainer.forward.module.cpu().eval()
    return trainer


def _begun(learner: Learner, rows: Rows, codes: Indices, device: str) -> Trainer:
    training, classes = learner.training, learner.classes
    network = _without_its_module(rows, training)
    leads, *_, samples = network["input"]["x"]["shape"]
    counts = dict(zip(COUNTS, (leads, samples, rows.X.shape[1], len(classes)), strict=True))
    network["multilabel"], of_loss = learner.multilabel, loss_options(learner, codes, device)
    rate = {"fs": fs} if (fs := network["input"]["x"]["fs"]) else {}
    offered = {"loss": of_loss, "augment": rate, "sampler": {"groups": torch.tensor(rows.groups)}}

    def built(each: Plugin) -> Any:
        each, known = replace(each, seed=learner.seed), counts | offered.get(each.kind, {})
        require_untrained(each, known)
        return build(each, known)

    # Building seeds the generators. The network comes last, so that no part changes its draws.
    parts = {"loss": usual_loss(learner, of_loss)} | {p.kind: built(p) for p in learner.parts}
    network["module"], network["input"]["counts"] = built(learner.classifier), counts
    for part, file in learner.weights.items():
        fine_tuning.warm_start(network["module"], part, file.first)
    forward = Forward(network, len(classes), device)
    if counts["extras"] and not forward.takes_extras:
        warnings.warn(
            "forward does not name `extras`, so the other features go unused.", stacklevel=2
        )
    weights = of_loss["weight"].cpu() if "weight" in of_loss else None
    return Trainer(forward, parts, training, weights)


def _without_its_module(rows: Rows, training: Training) -> Network:
    if rows.signals is None:
        raise BrokenContract(
            "a network needs the feature set `signal`, or another of leads by samples."
        )
    network: Network = {"mean": 0.0, "spread": 1.0}
    shape, fs = list(rows.signals.batch([0]).shape[1:]), rows.signals.fs
    if training.standardize:
        X = np.ascontiguousarray(rows.X)  # the order of a sum goes by the layout
        network |= {"mean": X.mean(axis=0), "spread": np.where(np.ptp(X, axis=0), X.std(axis=0), 1)}
    if training.crop:
        if not fs:
            raise BrokenContract("`crop` needs signals of one rate, as their feature sets' `fs`.")
        if not 1 <= (crop := round(training.crop * fs)) <= shape[-1]:
            raise ValueError(f"`crop` is {crop} samples, and a row has {shape[-1]} at {fs:g} Hz.")
        network |= {"crop": crop, "join": training.join}
        shape[-1] = crop
    scale = {key: np.resize(network[key], rows.X.shape[1]).tolist() for key in ("mean", "spread")}
    x, extras = {"shape": shape, "fs": fs}, {"columns": rows.feature_names, **scale}
    return network | {"input": {"x": x, "extras": extras}}


def _batches(rows: int, size: int, shuffle: bool = False) -> list[Indices]:
    """Drawn as a plain PyTorch loop draws them, so that it gives the same numbers."""
    numbers: Any = range(rows)
    return list(DataLoader(numbers, size, shuffle, collate_fn=np.array))


def _scheduler(optimizer: torch.optim.Optimizer, training: Training, steps: int) -> Any:
    if (schedule := training.schedule) is None:
        return None
    if schedule.kind == "one-cycle":
        peaks = [group["lr"] for group in optimizer.param_groups]
        return lr_scheduler.OneCycleLR(optimizer, peaks, training.epochs * steps)
    if schedule.kind == "cosine":
        return lr_scheduler.CosineAnnealingLR(optimizer, training.epochs)
    if schedule.kind == "step":
        return lr_scheduler.StepLR(optimizer, schedule.epochs, schedule.factor)
    mode: Any = "rel" if training.monitor in (None, "loss") else "abs"  # a score is negated
    return lr_scheduler.ReduceLROnPlateau(
        optimizer, factor=schedule.factor, patience=schedule.epochs - 1, threshold_mode=mode
    )


def _coded(data: tuple[Rows, Labels], classes: tuple[str, ...]) -> Labelled:
    return data[0], np.array([classes.index(each) for each in data[1]], np.int64)


def _parted(
    data: Labelled, valid: Labelled | None, training: Training, seed: int
) -> tuple[Labelled, Labelled | None]:
    """What is learned from, and what is watched: the `valid` side, or some training patients."""
    if not training.held_out and (valid or not training.watches):
        return data, valid if training.watches else None
    rows, y = data
    people = np.random.default_rng(seed).permutation(np.unique(rows.groups))
    if len(people) < 2:
        raise ValueError("holding patients out needs at least two training patients.")
    count = round((training.held_out or USUALLY_HELD_OUT) * len(people))
    out = np.isin(rows.groups, people[: np.clip(count, 1, len(people) - 1)])
    return (rows.at(~out), y[~out]), (rows.at(out), y[out])
