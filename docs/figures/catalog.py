"""What fills each named table: a function here, a paper's suite, or `benchmarks/NAME`."""

from collections.abc import Callable

from benchmarks import measure
from docs.figures import beats, measured, papers, signals, twelve_lead, waves
from docs.figures.mondejar_leak import mondejar_leak
from docs.figures.runs import Runs

MAKERS: dict[str, Callable[[Runs], str]] = {
    maker.__name__.replace("_", "-"): maker
    for maker in (
        *(beats.house, beats.house_ablation, beats.leakage, beats.wide),
        *(beats.ds2, beats.pooled, beats.pooled_folds, beats.ranking),
        *(signals.detectors, signals.detectors_svdb, signals.detector_halves),
        *(signals.noise_detectors, signals.noise_classifiers, signals.af),
        *(waves.delineation, waves.delineation_ludb),
        *(waves.delineation_kept_aside, waves.second_cardiologist),
        *(twelve_lead.ptbxl_all, twelve_lead.ptbxl_super),
        *(papers.headline, papers.older_classifiers, mondejar_leak),
    )
}


def markdown(name: str, runs: Runs) -> str:
    if name in MAKERS:
        return MAKERS[name](runs)
    if name.startswith("benchmarks/"):
        return measured.tables(measure(name.removeprefix("benchmarks/")))
    return papers.tables(papers.board_of(name, runs))
