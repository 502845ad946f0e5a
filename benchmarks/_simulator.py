"""A Mamdani rule base rebuilt in scikit-fuzzy's own simulator, the reference for ours."""

import operator
from functools import reduce

import numpy as np
import skfuzzy
from skfuzzy import control

from arena.contracts import Floats
from arena.plugins.classifiers.mamdani import Mamdani

OUTPUT_SETS = {"un": (0, 0, 0.4), "likely": (0.1, 0.5, 0.9), "highly": (0.6, 1, 1)}


def simulator_of(model: Mamdani) -> control.ControlSystemSimulation:
    base, inputs, outputs = model.rule_base_, [], []
    for each in base.inputs:
        # The simulator interpolates, so the axis must hold every corner.
        corners = np.clip(np.concatenate([t.numbers for t in each.terms]), each.low, each.high)
        axis = np.union1d(np.linspace(each.low, each.high, 501), corners)
        inputs.append(control.Antecedent(axis, each.name))
        for term in each.terms:
            inputs[-1][term.name] = term.degree(axis)
    for name, used in zip(base.classes, base.verdicts.T, strict=True):
        outputs.append(control.Consequent(np.linspace(0, 1, 101), name))
        # On arrays, the simulator fails on a set that no rule concludes.
        for verdict, feet in (list(OUTPUT_SETS.items())[k] for k in set(used)):
            outputs[-1][verdict] = skfuzzy.trimf(outputs[-1].universe, feet)
    rules = []
    for premise, verdicts in zip(base.premises, base.verdicts, strict=True):
        ifs = [inputs[k][base.inputs[k].terms[t].name] for k, t in enumerate(premise) if t >= 0]
        thens = [outputs[k][list(OUTPUT_SETS)[verdict]] for k, verdict in enumerate(verdicts)]
        rules.append(control.Rule(reduce(operator.and_, ifs), thens))
    return control.ControlSystemSimulation(control.ControlSystem(rules), cache=False)


def simulate(simulator: control.ControlSystemSimulation, model: Mamdani, X: Floats) -> Floats:
    """Every row must fire a rule, or the whole batch fails."""
    for each, x in zip(model.rule_base_.inputs, X.T, strict=True):
        simulator.input[each.name] = x.copy()
    simulator.compute()
    return np.column_stack([simulator.output[name] for name in model.rule_base_.classes])
