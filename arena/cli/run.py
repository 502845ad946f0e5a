from typing import Annotated

from typer import Argument, Exit, Option

from arena.cli.options import (
    DEFAULT_OUT,
    FAILED,
    Data,
    Json,
    NoOfficial,
    Offline,
    Out,
    PluginFiles,
    TrackingUri,
)
from arena.formats.files.writing import require_writable_file, write_whole


def run(
    suites: Annotated[
        list[str], Argument(metavar="SUITE...", help="A file, or the name of a shipped suite.")
    ],
    data: Data = None,
    out: Out = DEFAULT_OUT,
    only: Annotated[
        list[str] | None, Option(metavar="ENTRY", help="Run this entry alone. May be repeated.")
    ] = None,
    plugin: PluginFiles = None,
    json: Json = None,
    jobs: Annotated[
        int | None,
        Option(metavar="N", help="Workers; 0 to debug.  [default: one per core, up to 8]"),
    ] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on this Dask scheduler.")
    ] = None,
    time_limit: Annotated[
        float | None,
        Option(metavar="SECONDS", help="Fail an entry if one step takes longer.  [default: 1800]"),
    ] = None,
    tracking_uri: TrackingUri = None,
    repeats: Annotated[
        int | None,
        Option(metavar="N", help="Seeds for an entry that depends on one.  [default: 3]"),
    ] = None,
    offline: Offline = False,
    simulated: Annotated[
        bool, Option("--simulated", help="Use simulated patients in place of the real data.")
    ] = False,
    no_cache: Annotated[
        bool, Option("--no-cache", help="Neither read nor fill the cache.")
    ] = False,
    no_official: NoOfficial = False,
) -> None:
    """Run suites, rank their entries and log them to MLflow."""
    from arena.api import run_suites
    from arena.data.suite.loading import load_suite
    from arena.runner.settings import Settings

    if json:
        require_writable_file(json)
    settings = Settings(
        data=data,
        out=out,
        only=only or [],
        plugins=plugin or [],
        jobs=jobs,
        scheduler=scheduler,
        time_limit=time_limit,
        tracking_uri=tracking_uri,
        repeats=repeats,
        offline=offline,
        simulated=simulated,
        cache=not no_cache,
        official=not no_official,
    )
    all_results = run_suites([load_suite(name) for name in suites], settings)
    if json:
        documents = ",\n".join(results.model_dump_json(indent=1) for results in all_results)
        write_whole(json, f"{documents}\n" if len(suites) == 1 else f"[{documents}]\n")
    if any(entry.status == "failed" for results in all_results for entry in results.entries):
        raise Exit(FAILED)
