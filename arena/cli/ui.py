"""`arena ui`: the leaderboards in MLflow's web interface."""

import os
import signal
import sys
from contextlib import suppress
from typing import Annotated

from typer import Option

from arena.cli.options import DEFAULT_OUT, Out, TrackingUri
from arena.errors import ArenaError


def ui(
    port: Annotated[
        int | None,
        Option(min=0, max=65535, metavar="N", help="[default: 5000, or any that is free]"),
    ] = None,
    out: Out = DEFAULT_OUT,
    tracking_uri: TrackingUri = None,
) -> None:
    """Serve MLflow on this machine, and open the leaderboard of the suite run last."""
    from arena.board.finding import boards_named
    from arena.report.tracking import log_boards
    from arena.report.tracking.links import leaderboard_links
    from arena.report.tracking.server import HOST, free_port, serving
    from arena.report.tracking.stores import Store

    boards, store = boards_named(out, None), Store.at(tracking_uri, out)
    port = 0 if store.is_server else free_port(port)
    links = leaderboard_links(store, boards)
    for warning in log_boards(out, boards, store):
        print(f"warning: {warning}", file=sys.stderr)
    if store.is_server:
        _announce(str(store), links)
        return
    print("Starting MLflow...", file=sys.stderr, flush=True)
    for ending in ("SIGTERM", "SIGHUP"):  # so that the server ends with us
        if hasattr(signal, ending):
            signal.signal(getattr(signal, ending), signal.default_int_handler)
    with suppress(KeyboardInterrupt), serving(store, port) as server:
        _announce(f"http://{HOST}:{port}", links)
        print("Ctrl-C stops the server.", file=sys.stderr, flush=True)
        if server.wait() > 0:
            raise ArenaError(f"{store}: the MLflow server stopped with code {server.returncode}.")


def _announce(address: str, links: dict[str, str]) -> None:
    import webbrowser

    for name, path in links.items():
        print(f"{name}\n  {address}{path}", flush=True)
    # Without a display, webbrowser would take over the terminal with a text browser.
    has_display = sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys()
    if has_display and sys.stdout.isatty():
        webbrowser.open(address + next(iter(links.values()), ""))
