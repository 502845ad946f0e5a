"""What fills each named table: a function here, or `benchmarks/NAME`."""

from collections.abc import Callable

from docs.figures import beats, measured, papers
from docs.figures.commands import commands
from docs.figures.mondejar_leak import mondejar_leak
from docs.figures.runs import Runs

MAKERS: dict[str, Callable[[Runs], str]] = {
    maker.__name__.replace("_", "-"): maker
    for maker in (
        *(beats.af, beats.annotate, beats.leakage, beats.ranking, commands),
        *(papers.headline, papers.older_classifiers, papers.segment_papers, mondejar_leak),
    )
}


def markdown(name: str, runs: Runs) -> str:
    if name in MAKERS:
        return MAKERS[name](runs)
    return measured.benchmark(name.removeprefix("benchmarks/"))
