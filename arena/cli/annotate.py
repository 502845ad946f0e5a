from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option, echo

from arena.cli.options import DEFAULT_OUT, Data, Offline, PluginFiles
from arena.cli.run import BAD_INPUT, ENTRY_FAILED
from arena.errors import ArenaError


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
    simulated: Annotated[
        bool, Option("--simulated", help="Train on simulated patients in place of the real data.")
    ] = False,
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
        raise Exit(ENTRY_FAILED) from None
    finally:
        show("")
        annotator.worker.close()
        files.close()
    count = f"{sum(labelled):,} of {len(labelled):,} recordings labelled."
    tell(["", count, *annotator.closing_words()])
    if not all(labelled):
        raise Exit(ENTRY_FAILED if any(labelled) else BAD_INPUT)
