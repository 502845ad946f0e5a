from pathlib import Path
from typing import Annotated

from typer import Argument, Context, Exit, Option, Typer

from arena.cli.options import FAILED, PluginFiles

app = Typer(help="List, start and check plugins.", rich_markup_mode=None)

LISTING_TIME_LIMIT_S = 120.0


@app.callback(invoke_without_command=True)
def _default(context: Context, plugin: PluginFiles = None) -> None:
    if context.invoked_subcommand is None:
        list_plugins(plugin)


@app.command("list")
def list_plugins(plugin: PluginFiles = None) -> None:
    """Show every plugin's kind, origin, parameters and citation."""
    from rich.console import Console

    from arena.cli.plugin_tables import show_plugins
    from arena.runner.inspection import describe_all
    from arena.runner.jobs.pool import worker_pool
    from arena.runner.registry.registry import Registry

    with worker_pool(time_limit=LISTING_TIME_LIMIT_S) as dispatcher:
        registry = Registry(dispatcher, plugin or [])
        show_plugins(describe_all(registry, dispatcher), registry.broken, Console())


@app.command()
def new(
    name: Annotated[str, Argument(metavar="NAME", help="The plugin's name, or a folder so named.")],
    kind: Annotated[
        str, Option(help="classifier, network, labeller, features, detector or reader.")
    ] = "classifier",
) -> None:
    """Write an installable package with one plugin, its test and a suite or a sample file."""
    from arena.runner.registry.scaffold import write_package

    folder = Path(name)
    for path in write_package(folder, kind):
        print(path)
    use = f"run {folder / 'suite.yaml'}"
    use = f"annotate {folder / 'example.holter'} --out labels" if kind == "reader" else use
    print(f"\nNext:\n  pip install -e {folder.resolve()}\n  arena {use}")


@app.command()
def check(
    names: Annotated[
        list[str] | None,
        Argument(metavar="[NAME|FILE]...", help="By default, all that are not built in."),
    ] = None,
    plugin: PluginFiles = None,
    time_limit: Annotated[
        float, Option(min=0.001, metavar="SECONDS", help="For each check.")
    ] = 30.0,
) -> None:
    """Test plugins against their contracts, and say how to mend each failure."""
    from rich.console import Console

    from arena.cli.plugin_tables import show_broken, show_findings
    from arena.runner.inspection import check_plugin, chosen_plugins
    from arena.runner.jobs.pool import worker_pool
    from arena.runner.registry.registry import Registry

    files = [*(plugin or []), *(Path(name) for name in names or [] if name.endswith(".py"))]
    names = [name for name in names or [] if not name.endswith(".py")]
    console, passed = Console(), True
    with worker_pool(jobs=1, time_limit=time_limit, cache=False) as dispatcher:
        registry = Registry(dispatcher, files)
        plugins, broken = chosen_plugins(registry, names, files)
        show_broken(broken, console)
        for each in plugins:
            findings = check_plugin(each, dispatcher)
            show_findings(each, findings, console)
            passed &= not any(finding.failure for finding in findings)
    if broken or not passed:
        raise Exit(FAILED)
