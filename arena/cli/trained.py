"""The commands that use a trained entry: `annotate`, `explain` and `export`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option, echo

from arena.cli.options import BAD_INPUT, DEFAULT_OUT, FAILED, Data, Offline, Out, PluginFiles
from arena.errors import ArenaError

ItsSuite = Annotated[
    str | None,
    Option("--suite", metavar="SUITE", help="[default: the last run with ENTRY, else aami5]"),
]
Simulated = Annotated[
    bool, Option("--simulated", help="Train on simulated patients in place of the real data.")
]


class EmptyRowsMean(StrEnum):
    skip = "skip"
    missing = "missing"


def annotate(
    file: Annotated[
        list[Path],
        Argument(metavar="FILE...", help="WFDB, EDF, BDF, text, NumPy or MATLAB, or a folder."),
    ],
    out: Annotated[
        Path, Option(metavar="DIR", help="Where to write the labels, episodes and page.")
    ],
    fs: Annotated[
        float | None, Option(metavar="HZ", help="The sampling rate.  [default: the file's]")
    ] = None,
    lead: Annotated[
        str | None,
        Option(metavar="NAME", help="A name, or a position from 0.  [default: the suite's]"),
    ] = None,
    units: Annotated[
        str | None,
        Option(metavar="UNIT", help="V, mV, uV, or counts as in 200/mV.  [default: the file's]"),
    ] = None,
    empty_rows: Annotated[
        EmptyRowsMean | None, Option(help="What they are in a CSV with no time column.")
    ] = None,
    entry: Annotated[
        str | None,
        Option(metavar="NAME", help="The entry.  [default: annotate, or with --suite house]"),
    ] = None,
    suite: Annotated[
        str | None,
        Option(metavar="NAME", help="By name or file.  [default: aami5, or annotate's end-to-end]"),
    ] = None,
    results: Annotated[
        Path, Option(metavar="DIR", help="The results folder. An entry there is used as it ran.")
    ] = DEFAULT_OUT,
    model: Annotated[
        Path | None,
        Option(metavar="DIR", help="A model from `arena export` instead. Its code is run."),
    ] = None,
    data: Data = None,
    plugin: PluginFiles = None,
    offline: Offline = False,
    simulated: Simulated = False,
) -> None:
    """Find and label the beats of recordings. For research, not for diagnosis."""
    from rich.console import Console

    from arena.apply.annotate.command import Annotator
    from arena.apply.annotate.inputs import is_folder
    from arena.apply.given_files import GivenFiles
    from arena.apply.recalling import for_annotate
    from arena.formats.files.text import plain
    from arena.formats.recording import Hints
    from arena.runner.jobs.process import JobFailed
    from arena.runner.settings import Settings

    if model and (entry or suite or simulated):
        raise ArenaError("--model is trained: leave out --entry, --suite and --simulated.")
    hints, console = Hints(fs, lead, units, empty_rows), Console(stderr=True)
    given = Settings(data, results, (), plugin or [], offline=offline, simulated=simulated)
    source = model or for_annotate(entry, suite, given)

    def show(step: str) -> None:
        """One line that is written over. A live display would clash with a download's bar."""
        if console.is_terminal and not console.is_dumb_terminal:
            echo(f"\x1b[2K{plain(step)[: console.width - 1]}\r", nl=False, err=True)

    def tell(lines: list[str], err: bool = False) -> None:
        show("")
        echo("\n".join(line if line.isprintable() else plain(line) for line in lines), err=err)

    readers = [*(plugin or []), *([] if isinstance(source, Path) else source.plugin_files)]
    files = GivenFiles(readers, lambda reason: tell([f"warning: {reason}"], err=True))
    annotator, labelled = Annotator(source, hints, given.library, out, show, files), []
    try:
        if len(file) == 1 and not is_folder(file[0]) and not files.recordings(file[0])[1:]:
            tell(annotator.one(file[0]))
            return
        for is_labelled, lines in annotator.many(file):
            tell(lines, err=not is_labelled)
            labelled.append(is_labelled)
    except JobFailed as failure:
        what = f"the model {source}" if isinstance(source, Path) else f"entry '{source.name}'"
        tell([f"error: {what} failed: {failure}"], err=True)
        raise Exit(FAILED) from None
    finally:
        show("")
        annotator.worker.close()
        files.close()
    count = f"{sum(labelled):,} of {len(labelled):,} recordings labelled."
    tell(["", count, *annotator.closing_words()])
    if not all(labelled):
        raise Exit(FAILED if any(labelled) else BAD_INPUT)


def explain(
    entry: Annotated[str, Argument(metavar="ENTRY")],
    record: Annotated[str, Argument(metavar="RECORD", help="Such as 100, or svdb/800.")],
    beat: Annotated[
        str, Argument(metavar="BEAT", help="Its number in the record, from 0; or @SAMPLE.")
    ],
    suite: ItsSuite = None,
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


def export(
    entry: Annotated[str, Argument(metavar="ENTRY", help="An entry that classifies.")],
    to: Annotated[Path, Option(metavar="DIR", help="The folder to write.")],
    suite: ItsSuite = None,
    data: Data = None,
    out: Out = DEFAULT_OUT,
    plugin: PluginFiles = None,
    offline: Offline = False,
    simulated: Simulated = False,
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
        raise Exit(FAILED) from None
    for warning in warnings:
        progress.say(f"warning: {warning}")
    print(plain(f"Wrote {entry} of {chosen.suite.name} to {to}."))
    print("Loading it runs the code that it carries, so take models only from people you trust.")
