"""Fits in this process, on a few rows of signal."""

import numpy as np
import torch
from torch import nn

from arena.data.suite.training import Training
from arena.runner.jobs.code import Code
from arena.runner.registry.building import Plugin
from arena.runner.registry.sources import Source
from arena.runner.steps import learning
from arena.runner.steps.learner import Learner
from arena.runner.steps.outputs import Features

CLASSES, FS, SAMPLES = ("N", "S", "V"), 10, 20


def plugin(kind, target, **parameters):
    setattr(nn, name := f"given_{id(target)}", target)
    return Plugin(kind, kind, Source("", "torch.nn"), Code(), parameters, target=name)


def small(leads, samples, classes):
    body = nn.Sequential(nn.Flatten(), nn.Linear(leads * samples, 6), nn.BatchNorm1d(6))
    return nn.Sequential(body, nn.Dropout(0.2), nn.Linear(6, classes))


def side(patients, rows=24):
    """Parts and labels. Lead 0 is noise around the class's number, and lead 1 counts samples."""
    parts, labels = [], []
    for patient in patients:
        random = np.random.default_rng(patient)
        codes = random.permutation(np.resize([0, 0, 1, 2], rows))
        x = random.normal(codes[:, None, None], 3, (rows, 2, SAMPLES)).astype(np.float32)
        x[:, 1] = np.arange(SAMPLES) / SAMPLES
        parts.append(([Features("signal", (), x, FS)], np.arange(rows), patient, patient))
        labels.append(np.array(CLASSES)[codes])
    return parts, labels


def tensors(parts, labels):
    x = torch.from_numpy(np.vstack([part[0][0].values for part in parts]))
    return x, torch.tensor([CLASSES.index(each) for each in np.concatenate(labels)])


def learner(network=small, parts=(), files=None, monitor=None, seed=0, **training):
    if monitor:
        training["monitor"] = monitor.metric
    options = Training(**{"epochs": 3, "batch_size": 16, "learning_rate": 0.02} | training)
    chosen = [plugin("classifier", network)]
    return Learner(chosen, [], [], None, CLASSES, seed, options, list(parts), files or {}, monitor)


def fitted(learner, valid=None):
    return learning.fit(learner, *side(range(3)), valid)


def module_of(fitted):
    return learning.unpickled(fitted, [], 0)["network"]["module"]


def weights(module):
    return torch.cat([each.flatten().float() for each in module.state_dict().values()])
