from contextlib import closing
from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option, echo

from arena.cli.options import Data, Offline, PluginFiles
from arena.cli.run import BAD_INPUT, ENTRY_FAILED
from arena.errors import ArenaError

USUAL_ENTRY, USUAL_SUITE = "house", "aami5"


class EmptyRows(StrEnum):
    skip = "skip"
    missing = "missing"


def annotate(
    file: Annotated[
        list[Path],
        Argument(metavar="FILE...", help="WFDB, EDF, BDF, text, NumPy or MATLAB, or a folder."),
    ],
    out: Annotated[
        Path, Option(metavar="DIR", help="Where to write NAME.arena, NAME.csv and NAME.html.")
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
        EmptyRows | None, Option(help="What they are in a CSV with no time column.")
    ] = None,
    entry: Annotated[str, Option(metavar="NAME", help="The entry that labels.")] = USUAL_ENTRY,
    suite: Annotated[str, Option(metavar="NAME", help="Its suite, by name or file.")] = USUAL_SUITE,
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

    from arena.apply.annotate.command import Annotator, entry_of, exported
    from arena.apply.annotate.inputs import is_folder
    from arena.formats.files.text import plain
    from arena.formats.recording import Hints
    from arena.runner.jobs.process import JobFailed
    from arena.runner.settings import Settings

    if model and ((entry, suite) != (USUAL_ENTRY, USUAL_SUITE) or plugin or simulated):
        raise ArenaError("--model is trained: leave out --entry, --suite, --plugin, --simulated.")
    hints, console = Hints(fs, lead, units, empty_rows), Console(stderr=True)
    settings = Settings(data, out, [entry], plugin or [], offline=offline, simulated=simulated)

    def show(step: str) -> None:
        """One line that is written over. A live display would clash with a download's bar."""
        if console.is_terminal and not console.is_dumb_terminal:
            echo(f"\x1b[2K{plain(step)[: console.width - 1]}\r", nl=False, err=True)

    labelled = []
    try:
        try:
            source = exported(model) if model else entry_of(suite, settings, show)
            with closing(Annotator(hints, source, settings, show)) as annotator:
                if len(file) == 1 and not is_folder(file[0]):
                    told, labelled = annotator.one(file[0]), [True]
                else:
                    for is_labelled, line in annotator.many(file):
                        show("")
                        echo(line if is_labelled else plain(line), err=not is_labelled)
                        labelled.append(is_labelled)
                    count = f"{sum(labelled):,} of {len(labelled):,} recordings labelled."
                    told = f"\n{count}\n{annotator.closing_words()}"
        finally:
            show("")
    except JobFailed as failure:
        what = f"the model {model}" if model else f"entry '{entry}'"
        echo(plain(f"error: {what} failed: {failure}"), err=True)
        raise Exit(ENTRY_FAILED) from None
    print(told)
    if not all(labelled):
        raise Exit(ENTRY_FAILED if any(labelled) else BAD_INPUT)
