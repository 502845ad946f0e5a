"""The five layers of ANFIS and their gradient (Jang 1993, as Benali et al. 2010 give them).

Data has one column per row. A fuzzy set is a row of parameters: its centre, the log of its half
width at half height, then the logs of whatever else its shape needs, so that all stay positive.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from arena.contracts import Floats, Indices

# A shape gives log memberships, and a function for their slopes with respect to each parameter.
Slopes = Callable[[], list[Floats]]

LOG_2 = float(np.log(2))
FAINTEST = 1e-6  # stands for zero outside a trapezoid, so that some rule is always the nearest
LOG_WEAKEST = -30.0  # of a rule beside the strongest; weaker would be slow subnormal numbers


def bell(offset: Floats, log_width: Floats, log_power: Floats) -> tuple[Floats, Slopes]:
    """1 / (1 + |offset / width| ** power)."""
    power, square = np.exp(log_power), offset * offset + 1e-12
    exponent = np.clip(power * (np.log(square) / 2 - log_width), LOG_WEAKEST, -2 * LOG_WEAKEST)
    odds = np.exp(exponent)

    def slopes() -> list[Floats]:
        outside = odds / (1 + odds)
        return [outside * power * offset / square, outside * power, -outside * exponent]

    return -np.log(1 + odds), slopes


def gaussian(offset: Floats, log_width: Floats) -> tuple[Floats, Slopes]:
    pull = LOG_2 * np.exp(-2 * log_width) * offset
    logs = -pull * offset
    return logs, lambda: [2 * pull, -2 * logs]


def trapezoid(
    offset: Floats, log_width: Floats, log_rise: Floats, log_fall: Floats
) -> tuple[Floats, Slopes]:
    """Straight sides that pass 0.5 at the half width, and are `rise` and `fall` long."""
    width, rise, fall = np.exp(log_width), np.exp(log_rise), np.exp(log_fall)
    left, right = (width + offset) / rise, (width - offset) / fall
    degree = np.clip(0.5 + np.minimum(left, right), FAINTEST, 1)

    def slopes() -> list[Floats]:
        sloping = ((degree > FAINTEST) & (degree < 1)) / degree
        on_left = sloping * (left < right)
        on_right = sloping - on_left
        up, down = on_left / rise, on_right / fall
        return [down - up, width * (up + down), -on_left * left, -on_right * right]

    return np.log(degree), slopes


SHAPES: dict[str, Callable[..., tuple[Floats, Slopes]]] = {
    "bell": bell,
    "gaussian": gaussian,
    "trapezoid": trapezoid,
}


def initial_sets(shape: str, centres: Floats, widths: Floats) -> Floats:
    further = {"bell": [np.full_like(widths, 4)], "gaussian": [], "trapezoid": [widths * 1.5] * 2}
    return np.column_stack([centres, *np.log([widths, *further[shape]])])


@dataclass(frozen=True)
class Sugeno:
    """`inputs` names the feature of each set; `premises` has a 1 where a rule uses a set."""

    shape: str
    order: int
    inputs: Indices
    premises: Floats

    def log_memberships(self, sets: Floats, data: Floats) -> tuple[Floats, Slopes]:
        """Layer 1."""
        centres, *others = sets.T.astype(data.dtype)[:, :, None]
        return SHAPES[self.shape](data[self.inputs] - centres, *others)

    def strengths(self, log_memberships: Floats) -> Floats:
        """Layers 2 and 3: products, over their sum. In logs, since long products vanish."""
        logs = self.premises.astype(log_memberships.dtype) @ log_memberships
        products = np.exp(np.maximum(logs - logs.max(axis=0), LOG_WEAKEST))
        return products / products.sum(axis=0)

    def terms(self, data: Floats) -> Floats:
        """What a consequent is linear in: a constant and, at first order, the centred inputs."""
        ones = np.ones((1, data.shape[1]), data.dtype)
        return np.vstack([ones, data - 0.5]) if self.order else ones

    def design(self, strengths: Floats, data: Floats) -> Floats:
        """Layer 4 before its coefficients: layer 5 is `consequents.T @ design`."""
        products = strengths[:, None] * self.terms(data)
        return products.reshape(products.shape[0] * products.shape[1], -1 if data.size else 0)

    def hybrid_pass(
        self, sets: Floats, data: Floats, targets: Floats, weights: Floats, ridge: float
    ) -> tuple[float, Floats, Floats]:
        """Forward, the least-squares consequents; backward, their error's gradient in the sets."""
        logs, slopes = self.log_memberships(sets, data)
        strengths = self.strengths(logs)
        design = self.design(strengths, data)
        # The ridge draws a rule that hardly fires towards the mean target, not towards zero.
        usual = np.zeros((len(strengths), len(design) // len(strengths), len(targets)))
        usual[:, 0] = targets @ weights
        prior = usual.reshape(len(design), -1)
        # In double precision: the ridge is below the rounding of single-precision sums.
        root = np.sqrt(weights, dtype=float)
        rooted = design * root
        gram = rooted @ rooted.T + ridge * np.eye(len(design))
        consequents = np.linalg.solve(gram, rooted @ (targets * root).T + ridge * prior)

        coefficients = consequents.astype(data.dtype)
        errors = coefficients.T @ design - targets
        weighted = errors * weights
        by_rule = ((coefficients @ weighted) * design).reshape(*usual.shape[:2], -1).sum(axis=1)
        by_log_strength = by_rule - strengths * by_rule.sum(axis=0)
        by_log_membership = self.premises.T.astype(data.dtype) @ by_log_strength
        gradient = np.column_stack([np.vecdot(by_log_membership, each) for each in slopes()])
        error = (weighted * errors).sum(dtype=float) + ridge * ((consequents - prior) ** 2).sum()
        return float(error) / 2, consequents, gradient.astype(float)
