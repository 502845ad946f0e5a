"""The `arena` command. Commands import what they need when called, so that help is quick."""

import gc
import os
import sys

import typer

from arena.cli import bundles, cache, data, options, plugins, results, run, score, trained, ui
from arena.errors import ArenaError

RARE_COLLECTION = 100_000  # new objects; the default spends a fifth of large imports collecting

app = typer.Typer(
    help="What an ECG method is worth on people it has never seen.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.command()(run.run)
app.command()(results.leaderboard)
app.command()(results.compare)
app.command()(results.paper)
app.command()(results.site)
app.command()(bundles.bundle)
app.command()(bundles.verify)
app.command()(bundles.add)
app.command()(results.view)
app.command()(trained.explain)
app.command()(ui.ui)
app.command()(score.score)
app.command()(trained.annotate)
app.command()(trained.export)
app.add_typer(plugins.app, name="plugins")
app.add_typer(data.app, name="data")
app.add_typer(cache.app, name="cache")


def main() -> None:
    gc.set_threshold(RARE_COLLECTION)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin on workers' cores
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    try:
        app(prog_name="arena")
    except (ArenaError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(options.BAD_INPUT)
    finally:
        gc.freeze()  # or Python spends a second on them as it exits
