"""A small network on twelve leads, and the plainest loop that trains it."""

import time

import torch
from torch import nn

EPOCHS, BATCH_ROWS, CROP, LEARNING_RATE = 20, 64, 256, 0.004


def network(leads: int, classes: int) -> nn.Module:
    """Of about 400,000 parameters."""
    layers: list[nn.Module] = []
    for width, stride in ((48, 2), (64, 1), (96, 2), (96, 1), (128, 2), (128, 1), *[(128, 2)] * 2):
        layers += [nn.Conv1d(leads, width, 5, stride, 2), nn.BatchNorm1d(width), nn.ReLU()]
        leads = width
    return nn.Sequential(*layers, nn.AdaptiveAvgPool1d(1), nn.Flatten(), nn.Linear(leads, classes))


def bare_loop(rows: int, labels: int) -> float:
    """Its seconds, which do not depend on what the signals hold."""
    x, y = torch.randn(rows, 12, 1000), torch.rand(rows, labels).round()
    net = network(12, labels)
    optimizer, began = torch.optim.Adam(net.parameters(), LEARNING_RATE), time.perf_counter()
    for _ in range(EPOCHS):
        for at in torch.randperm(rows).split(BATCH_ROWS):
            windows = x.unfold(2, CROP, 1)[at, :, torch.randint(1001 - CROP, at.shape)]
            optimizer.zero_grad()
            nn.functional.binary_cross_entropy_with_logits(net(windows), y[at]).backward()
            optimizer.step()
    return time.perf_counter() - began
