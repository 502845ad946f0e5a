"""Progress on stderr: a live bar in a terminal, one line per result elsewhere."""

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Column

from arena.board.model import EntryResult
from arena.formats.files.text import plain
from arena.runner.jobs.progress import News
from arena.tasks.scoring.metric import Metric


class RunProgress:
    def __init__(self, console: Console) -> None:
        self._console = console
        one_line = Column(ratio=1, no_wrap=True, overflow="ellipsis")
        self._bar = Progress(
            TextColumn("{task.description}", style="bold", markup=False),
            BarColumn(20),
            MofNCompleteColumn(),
            TimeElapsedColumn(),
            TextColumn("{task.fields[step]}", style="dim", markup=False, table_column=one_line),
            console=console,
            expand=True,
            transient=True,
            refresh_per_second=4,
            disable=not console.is_terminal,
        )
        self._task = self._bar.add_task("", total=None, step="")

    def __enter__(self) -> "RunProgress":
        return self

    def __exit__(self, *error: object) -> None:
        if self._console.is_terminal:
            self._bar.stop()

    def begin(self, suite: str, trials: int) -> None:
        self._bar.reset(self._task, description=plain(suite), total=trials, step="")
        self._bar.start()

    def step(self, about: str) -> None:
        self._bar.update(self._task, step=plain(about))
        if isinstance(about, News) and not self._console.is_terminal:
            self.say(about)

    def finished(self, entry: EntryResult) -> None:
        self._bar.advance(self._task)
        if not self._console.is_terminal:
            task = self._bar.tasks[0]
            self.say(f"[{task.completed}/{task.total}] {_name(entry)}: {entry.status}")

    def first_seed(self, entry: EntryResult, metric: Metric) -> None:
        score = metric.text(entry.metrics.get(metric.name))
        self.say(f"{_name(entry)}: {metric.heading} {score} with its first seed; trying another.")

    def say(self, text: str) -> None:
        self._console.print(plain(text), markup=False, highlight=False, soft_wrap=True)


def _name(entry: EntryResult) -> str:
    return f"{entry.name} ({entry.condition})" if entry.condition else entry.name
