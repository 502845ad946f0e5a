"""The manner in which intervals vary, which tells the harmless kinds from ectopy.

Breathing bends them smoothly to and fro, fibrillation scatters them, and an ectopic beat breaks a
calm line. Intervals are logarithms of seconds, and reaches are beats.
"""

import numpy as np

from arena.contracts import Floats

from ._local import Mask, mean_of, shifted

LEVEL_REACH, NEAR, FAR = 6, 15, 60
STILL = 1e-4  # a variance that rounding to samples can explain


def sway_columns(rr: Floats, conducted: Mask) -> dict[str, Floats]:
    everyone = np.ones_like(conducted)
    swing = rr - mean_of(rr, everyone, LEVEL_REACH)
    step = rr - shifted(rr, -1)
    bend = shifted(step, 1) - step
    gap = np.log(abs(step) + 0.01)
    echo = np.min([abs(rr - shifted(rr, -by)) for by in (1, 2, 3, 4)], axis=0)
    terms = {
        "swing2": swing**2 + STILL,
        "swing3": swing**3,
        "next": swing * shifted(swing, 1),
        "next_but_one": swing * shifted(swing, 2),
        "step2": step**2 + STILL,
        "step3": step**3,
        "bend": abs(bend),
        "bend2": bend**2 + STILL,
        "pull": bend * swing,
        "echo": np.log(echo + 0.005),
        "gap": gap,
        "gap2": gap**2,
    }
    table = np.column_stack(list(terms.values()))
    means = (mean_of(table, everyone, reach).T for reach in (NEAR, FAR))
    near, far = (dict(zip(terms, each, strict=True)) for each in means)
    # A sine wave bends back in proportion to its swing.
    spring = near["pull"] / near["swing2"]
    columns = {
        "sway_before": shifted(swing, -1),
        "sway_two_before": shifted(swing, -2),
        "sway_two_after": shifted(swing, 2),
        "sway_size": np.log(near["swing2"]),
        "sway_skew": np.arcsinh(near["swing3"] / near["swing2"] ** 1.5),
        "sway_sine": np.log(np.maximum(1 - spring * near["pull"] / near["bend2"], 0.02)),
        "sway_unforeseen": np.arcsinh((bend - spring * swing) / 0.05),
        "sway_spiky": np.log(near["bend2"] / (near["bend"] ** 2 + STILL)),
        "sway_gap": mean_of(gap, conducted & shifted(conducted, -1) & shifted(conducted, -2), FAR),
        "sway_gap_spread": np.sqrt(np.maximum(far["gap2"] - far["gap"] ** 2, 0) + STILL),
    }
    for name, mean in (("near", near), ("far", far)):
        columns |= {
            f"sway_{name}_next": mean["next"] / mean["swing2"],
            f"sway_{name}_next_but_one": mean["next_but_one"] / mean["swing2"],
            f"sway_{name}_step_skew": np.arcsinh(mean["step3"] / mean["step2"] ** 1.5),
            f"sway_{name}_echo": mean["echo"],
        }
    return columns
