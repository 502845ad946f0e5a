from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from arena.cli.options import Data, PluginFiles
from arena.errors import ArenaError, unknown

if TYPE_CHECKING:
    from arena.data.library import Library

MOST_FAULTS_SHOWN = 20

app = typer.Typer(help="List, download or verify databases.", rich_markup_mode=None)


@app.callback(invoke_without_command=True)
def _default(context: typer.Context, data: Data = None) -> None:
    context.obj = data
    if context.invoked_subcommand is None:
        list_(context)


@app.command("list")
def list_(context: typer.Context, data: Data = None, plugin: PluginFiles = None) -> None:
    """Show the known databases, and how many records of each are in the data folder."""
    library = _library(data or context.obj, plugin)
    print(f"Data folder: {library.folder}\n")
    databases = library.real()
    width = max(map(len, databases))
    print(f"{'name':<{width}}  {'version':<7}  {'records':>7}  title")
    for name, database in databases.items():
        try:
            records = f"{len(database.records):,}" if database.folder.is_dir() else "-"
        except ArenaError:
            records = "-"
        dataset = database.dataset
        print(f"{name:<{width}}  {dataset.version or '-':<7}  {records:>7}  {dataset.title}")


@app.command()
def fetch(
    context: typer.Context,
    names: Annotated[list[str], typer.Argument(metavar="NAME...")],
    fs: Annotated[
        int | None, typer.Option(metavar="HZ", help="500 for PTB-XL's larger files.")
    ] = None,
    signals: Annotated[
        bool | None,
        typer.Option(
            help="For afdb and apnea-ecg: also if a copy lacks them, or beat times alone."
        ),
    ] = None,
    data: Data = None,
    plugin: PluginFiles = None,
) -> None:
    """Download databases that are not there yet, from ARENA_MIRROR or PhysioNet."""
    library = _library(data or context.obj, plugin)
    _require_known(names, list(library.real()))
    for name in names:
        _ = library.open(name, fs, signals).records  # a folder without records is refused


@app.command()
def verify(
    context: typer.Context,
    names: Annotated[
        list[str] | None, typer.Argument(metavar="[NAME]...", help="[default: all that are there]")
    ] = None,
    data: Data = None,
    plugin: PluginFiles = None,
) -> None:
    """Check that databases are complete and match their checksums. Nothing is changed."""
    from arena.data import verification
    from arena.formats.files.folders import is_filled

    library = _library(data or context.obj, plugin)
    databases = library.real()
    _require_known(names or [], list(databases))
    names = names or [name for name, each in databases.items() if is_filled(each.folder)]
    if not names:
        raise ArenaError(f"{library.folder}: holds no database. See `arena data list`.")
    faults = []
    for name in names:
        if not databases[name].folder.is_dir():
            faults.append(f"{databases[name].folder}: is missing. Run `arena data fetch {name}`.")
            continue
        try:
            verdict = verification.verify(databases[name])
        except ArenaError as error:
            faults.append(str(error))
            continue
        state = "DAMAGED" if verdict.faults else "ok"
        counts = f"{verdict.summed:,} files with a checksum, {verdict.unsummed:,} without"
        print(f"{name}: {state}; {counts}")
        faults += verdict.faults
    if faults:
        more = len(faults) - MOST_FAULTS_SHOWN
        lines = faults[:MOST_FAULTS_SHOWN] + ([f"and {more:,} more."] if more > 0 else [])
        advice = (
            "For a fresh copy, move the database's folder away and run `arena data fetch NAME`."
        )
        raise ArenaError("\n".join([*lines, advice]))


def _require_known(names: list[str], known: list[str]) -> None:
    for name in names:
        if name not in known:
            raise ArenaError(unknown("database", name, known))


def _library(data: Path | None, plugin_files: list[Path] | None) -> "Library":
    from arena.data.library import Library
    from arena.formats.files.folders import data_folder
    from arena.runner.jobs.pool import worker_pool
    from arena.runner.registry.registry import Registry

    with worker_pool(jobs=1) as dispatcher:
        registry = Registry(dispatcher, plugin_files or [])
    for reason in registry.broken:
        typer.echo(f"warning: {reason}", err=True)
    return Library(data_folder(data), extra=registry.datasets)
