"""The metrics of delineation: how many marks were found, and how far off they were."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from arena.tasks.delineation.marks import SCORED_POINTS
from arena.tasks.scoring.metric import MILLISECONDS, Counts, Metric, Weighted
from arena.tasks.scoring.scorer import Figures, Scorer, ratio

# No found mark is further off: the window is 150 ms to the nearest sample, at 100 Hz or more.
MISSED_MS = 155.0


class DelineationScorer(Scorer):
    def define(self) -> Iterator[Metric]:
        for point, subject in SCORED_POINTS.items():
            yield from _of_point(point, subject)
        yield Metric("p_sp", "P Sp", _p_specificity)

    def columns(self, ranked_by: Metric, rows: Sequence[Figures]) -> list[str]:
        usual = [f"{at}_{name}" for at in SCORED_POINTS for name in ("se", "mean_ms", "sd_ms")]
        return [ranked_by.ranked_as, *usual, "p_sp"]

    def cases_and_hits(self, counts: Counts) -> tuple[Any, Any]:
        marks, found = (
            sum(counts.get(f"{point}_{name}", 0) for point in SCORED_POINTS)
            for name in ("marks", "found")
        )
        return marks, found


def _of_point(point: str, subject: str) -> Iterator[Metric]:
    def errors(weighted: Weighted) -> dict[str, Any]:
        sums = (weighted.count(f"{point}_{name}") for name in ("marks", "found", "sum", "squares"))
        return _errors(*sums)

    def value(name: str, weighted: Weighted) -> Any:
        return weighted.once(errors)[name]

    def charged(name: str, weighted: Weighted) -> Any:
        return np.where(value("se", weighted) == 0, MISSED_MS, value(name, weighted))

    yield Metric(f"{point}_se", f"{subject} Se", partial(value, "se"))
    for name in ("mean", "sd", "strict_mean", "strict_sd"):
        strict = f"{point}_strict_{name.removeprefix('strict_')}_ms"
        yield Metric(
            f"{point}_{name}_ms",
            f"{subject} {name.replace('_', ' ').replace('sd', 'SD')}",
            partial(value, name),
            MILLISECONDS,
            best="zero" if name == "mean" else "lowest",
            range=(-MISSED_MS if name == "mean" else 0, MISSED_MS),
            charged=partial(charged, name) if name.startswith("strict") else None,
            ranked_as=strict,
            remark=f"Ranked by {strict}, in which a mark that is not found counts as "
            f"{MISSED_MS:g} ms off, so that leaving out hard beats gains nothing.",
        )


def _errors(marks: Any, found: Any, total: Any, squares: Any) -> dict[str, Any]:
    """The strict figures are the mean's size and the SD, which withholding a mark can never lower.

    For the mean, missed marks lie on the side of the bias. For the SD they lie on the far side of
    its centre c, which minimises the sum of (error - c)² and of (MISSED_MS + |c|)² for each.
    """
    mean, missed = ratio(total, found), marks - found
    pull = np.maximum(abs(total) - missed * MISSED_MS, 0)
    spread = np.maximum(squares + missed * MISSED_MS**2 - pull * ratio(pull, marks), 0)
    strict_sd = np.minimum(np.sqrt(spread / np.maximum(marks - 1, 1)), MISSED_MS)
    return {
        "se": ratio(found, marks),
        "mean": mean,
        "sd": np.sqrt(ratio(np.maximum(squares - total * mean, 0), np.maximum(found - 1, 0))),
        "strict_mean": np.where(found > 0, ratio(abs(total) + missed * MISSED_MS, marks), np.nan),
        "strict_sd": np.where(found > 0, strict_sd, np.nan),
    }


def _p_specificity(weighted: Weighted) -> Any:
    absent = weighted.count("p_absent")
    return ratio(absent - weighted.count("p_false"), absent)
