from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option, echo

from arena.cli.options import DEFAULT_OUT, Data, Offline, Out, PluginFiles
from arena.cli.run import ENTRY_FAILED


def export(
    entry: Annotated[str, Argument(metavar="ENTRY", help="An entry that classifies.")],
    to: Annotated[Path, Option(metavar="DIR", help="The folder to write.")],
    suite: Annotated[
        str | None,
        Option("--suite", metavar="SUITE", help="[default: the last run with ENTRY, else aami5]"),
    ] = None,
    data: Data = None,
    out: Out = DEFAULT_OUT,
    plugin: PluginFiles = None,
    offline: Offline = False,
    simulated: Annotated[
        bool, Option("--simulated", help="Train on simulated patients in place of the real data.")
    ] = False,
) -> None:
    """Write a trained entry, with its detector, features and code, as an MLflow model."""
    from rich.console import Console

    from arena.apply.models import saving
    from arena.apply.recalling import recall
    from arena.formats.files.text import plain
    from arena.runner.jobs.process import JobFailed
    from arena.runner.progress_bar import RunProgress
    from arena.runner.settings import Settings

    given = Settings(data, out, [entry], plugin or [], offline=offline, simulated=simulated)
    chosen = recall(suite, given, tasks=saving.TASKS)
    try:
        with RunProgress(Console(stderr=True)) as progress:
            progress.begin(entry, 1)
            warnings = saving.export(chosen, to, progress.step)
    except JobFailed as failure:
        echo(f"error: entry '{entry}' failed: {plain(str(failure))}", err=True)
        raise Exit(ENTRY_FAILED) from None
    for warning in warnings:
        progress.say(f"warning: {warning}")
    print(plain(f"Wrote {entry} of {chosen.suite.name} to {to}."))
    print("Loading it runs the code that it carries, so take models only from people you trust.")
