from typing import Annotated

from typer import Argument, Option

from arena.cli.options import DEFAULT_OUT, Data, Offline, Out, PluginFiles


def explain(
    entry: Annotated[str, Argument(metavar="ENTRY")],
    record: Annotated[str, Argument(metavar="RECORD", help="Such as 100, or svdb/800.")],
    beat: Annotated[
        str, Argument(metavar="BEAT", help="Its number in the record, from 0; or @SAMPLE.")
    ],
    suite: Annotated[
        str | None,
        Option("--suite", metavar="SUITE", help="[default: the last run with ENTRY, else aami5]"),
    ] = None,
    condition: Annotated[str | None, Option(metavar="NAME", help="[default: the first]")] = None,
    data: Data = None,
    out: Out = DEFAULT_OUT,
    plugin: PluginFiles = None,
    offline: Offline = False,
) -> None:
    """Say why an entry gave one beat its class, and plot the beat."""
    from rich.console import Console

    from arena.apply.explain.inquiry import explain_beat
    from arena.apply.explain.view import plot_explanation, show_explanation
    from arena.apply.recalling import recall
    from arena.runner.settings import Settings

    settings = Settings(data, out, [entry], plugin or [], offline=offline)
    explained = explain_beat(recall(suite, settings), condition, record, beat)
    console = Console(highlight=False)
    show_explanation(explained, console)
    console.print(f"Plot: {plot_explanation(explained, out)}", markup=False, soft_wrap=True)
