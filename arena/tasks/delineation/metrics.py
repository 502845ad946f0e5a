"""The metrics of delineation: how many marks were found, and how far off they were."""

import re
from typing import Any

import numpy as np

from arena.tasks.delineation.marks import SCORED_POINTS
from arena.tasks.scoring.metrics import Basis, Counts, Metrics, Scorer, ratio

# No found mark is further off: the window is 150 ms to the nearest sample, at 100 Hz or more.
MISSED_MS = 155.0


class DelineationScorer(Scorer):
    def metrics(self, counts: Counts) -> Metrics:
        metrics: Metrics = {}
        for point in SCORED_POINTS:
            marks, found, total, squares = (
                counts.get(f"{point}_{name}", 0) for name in ("marks", "found", "sum", "squares")
            )
            mean = ratio(total, found)
            variance = ratio(np.maximum(squares - total * mean, 0), np.maximum(found - 1, 0))
            metrics[f"{point}_se"] = ratio(found, marks)
            metrics |= {f"{point}_mean_ms": mean, f"{point}_sd_ms": np.sqrt(variance)}
            mean, sd = _strict(marks, found, total, squares)
            metrics |= {f"{point}_strict_mean_ms": mean, f"{point}_strict_sd_ms": sd}
        absent = counts.get("p_absent", 0)
        return metrics | {"p_sp": ratio(absent - counts.get("p_false", 0), absent)}

    def charged(self, metrics: Metrics) -> Metrics:
        return metrics | {
            name: np.where(metrics[f"{point}_se"] == 0, MISSED_MS, metrics[name])
            for point in SCORED_POINTS
            for name in (f"{point}_strict_mean_ms", f"{point}_strict_sd_ms")
        }

    def basis(self, rank_by: str, counts: Counts) -> Basis:
        if (metric := strict_name(rank_by)) is None:
            return Basis(rank_by)
        said = (
            f"Ranked by {metric}, in which a mark that is not found counts as {MISSED_MS:g} ms "
            "off, so that leaving out hard beats gains nothing."
        )
        return Basis(metric, (said,))

    def cases_and_hits(self, counts: Counts) -> tuple[Any, Any]:
        marks, found = (
            sum(counts.get(f"{point}_{name}", 0) for point in SCORED_POINTS)
            for name in ("marks", "found")
        )
        return marks, found


def _strict(marks: Any, found: Any, total: Any, squares: Any) -> tuple[Any, Any]:
    """The mean's size and the SD, which withholding a mark can never lower.

    For the mean, missed marks lie on the side of the bias. For the SD they lie on the far side of
    its centre c, which minimises the sum of (error - c)² and of (MISSED_MS + |c|)² for each.
    """
    missed = marks - found
    pull = np.maximum(abs(total) - missed * MISSED_MS, 0)
    spread = np.maximum(squares + missed * MISSED_MS**2 - pull * ratio(pull, marks), 0)
    mean = ratio(abs(total) + missed * MISSED_MS, marks)
    sd = np.minimum(np.sqrt(spread / np.maximum(marks - 1, 1)), MISSED_MS)
    return np.where(found > 0, mean, np.nan), np.where(found > 0, sd, np.nan)


def strict_name(metric: str) -> str | None:
    """`t_end_strict_sd_ms` for itself and for `t_end_sd_ms`; None for what is no timing error."""
    parts = re.fullmatch(r"(.+?)(?:_strict)?_(mean|sd)_ms", metric)
    return f"{parts[1]}_strict_{parts[2]}_ms" if parts else None
