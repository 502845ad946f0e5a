"""A fitted ANFIS in words, with every number in its feature's own units."""

from typing import TYPE_CHECKING

import numpy as np

from arena.contracts import Explanation, Floats, Membership, ModelSummary

from ._base import term_names
from ._sugeno import FAINTEST

if TYPE_CHECKING:
    from .anfis import Anfis

FAINT_SHARE = 0.01  # rules with less of a say are left out of an explanation
MOST_RULES = 5
CURVE_POINTS = 101


def summary(model: "Anfis") -> ModelSummary:
    network, scale, names = model.network_, model.range_, _set_names(model)
    axis = np.linspace(0, 1, CURVE_POINTS)
    data = np.tile(axis, (model.n_features_in_, 1))
    before, after = (
        np.exp(network.log_memberships(sets, data)[0]).round(4)
        for sets in (model.initial_sets_, model.sets_)
    )
    memberships = [
        Membership(
            model.columns_[column],
            names[k],
            (scale.low[column] + scale.span[column] * axis).tolist(),
            after[k].tolist(),
            before[k].tolist(),
        )
        for k, column in enumerate(network.inputs)
    ]
    rules = [f"{_rule(model, k, names)}." for k in range(len(network.premises))]
    return ModelSummary(rules, memberships)


def explain(model: "Anfis", values: Floats) -> Explanation:
    network, names = model.network_, _set_names(model)
    data = model.range_(values)[:, None]
    logs = network.log_memberships(model.sets_, data)[0]
    degrees, shares = np.exp(logs[:, 0]), network.strengths(logs)[:, 0]
    fired = [k for k in np.argsort(-shares)[:MOST_RULES] if shares[k] >= FAINT_SHARE]
    shown = network.premises[fired].any(axis=0)

    lines = [f"The rules together say {_verdict(model, model.outputs(values[None])[0])}."]
    if (network.premises @ (degrees < 2 * FAINTEST)).all():
        lines.append("No rule fires, so those that come nearest decide.")
    for column, name in enumerate(model.columns_):
        held = model.range_.low[column] + model.range_.span[column] * data[column, 0]
        note = "" if np.isclose(held, values[column]) else f", taken as {held:.3g}"
        sets = np.flatnonzero(shown & (network.inputs == column))
        terms = ", ".join(f"{names[k]} {degrees[k]:.0%}" for k in sets)
        lines.append(f"{name} is {values[column]:.3g}{note}: {terms}.")
    lines += [
        f"Rule {k + 1} has {shares[k]:.0%} of the say. {_rule(model, k, names, data)}."
        for k in fired
    ]
    return Explanation(lines)


def _set_names(model: "Anfis") -> list[str]:
    """Named by where training left them: by rank in a grid, by centre in a cluster."""
    inputs, scale = model.network_.inputs, model.range_
    centres = scale.low[inputs] + scale.span[inputs] * model.sets_[:, 0]
    names = [f"about {centre:.3g}" for centre in centres]
    counts = np.bincount(inputs)
    if np.prod(counts, dtype=float) == len(model.network_.premises):
        for column, count in enumerate(counts):
            sets = np.flatnonzero(inputs == column)
            for k, name in zip(sets[np.argsort(centres[sets])], term_names(count), strict=True):
                names[k] = name
    return names


def _rule(model: "Anfis", rule: int, names: list[str], data: Floats | None = None) -> str:
    """A first-order rule concludes something else at every point: at `data`, or at its centre."""
    network = model.network_
    sets = np.flatnonzero(network.premises[rule])
    premise = " and ".join(f"{model.columns_[network.inputs[k]]} is {names[k]}" for k in sets)
    where = "" if not network.order else ", at its centre," if data is None else ", here,"
    point = np.clip(model.sets_[sets, :1], 0, 1) if data is None else data
    coefficients = np.split(model.consequents_, len(network.premises))[rule]
    return f"If {premise} then{where} {_verdict(model, network.terms(point)[:, 0] @ coefficients)}"


def _verdict(model: "Anfis", outputs: Floats) -> str:
    name = model.classes_of(outputs[None])[0]
    if model.codes is not None:
        return f"class {name} (output {outputs[0]:z.2f})"
    scores = ", ".join(f"{model.classes_[k]} {outputs[k]:z.2f}" for k in np.argsort(-outputs)[:2])
    return f"class {name} ({scores})"
