"""`arena ui`: the leaderboards in MLflow's web interface."""

import os
import sys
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
    from arena.board.finding import boards_named, ranked
    from arena.report import web_ui
    from arena.report.tracking import log_boards, sync_state
    from arena.report.tracking.stores import Store, without_password

    boards, store = boards_named(out, None), Store.at(tracking_uri, out)
    listener = None if store.is_server else web_ui.listen(port)
    try:
        with store.opened():
            pass
    except Exception as error:  # MLflow, its database and the network fail in many ways
        raise ArenaError(store.trouble(error)) from None
    for warning in log_boards(out, {board: ranked(board.load()) for board in boards}, store):
        print(f"warning: {warning}", file=sys.stderr)
    states = filter(None, (sync_state(board, store) for board in boards))
    links = {name: link for state in states for name, link in state.links.items()}
    if listener is None:
        return _announce(without_password(store.uri), links)
    with web_ui.serving(store, out) as run:
        _announce(f"http://{web_ui.HOST}:{listener.getsockname()[1]}", links)
        print("Ctrl-C stops the server.", file=sys.stderr, flush=True)
        run([listener])


def _announce(address: str, links: dict[str, str]) -> None:
    import webbrowser

    for name, path in links.items():
        print(f"{name}\n  {address}{path}", flush=True)
    # Without a display, webbrowser would take over the terminal with a text browser.
    has_display = sys.platform != "linux" or {"DISPLAY", "WAYLAND_DISPLAY"} & os.environ.keys()
    if has_display and sys.stdout.isatty():
        webbrowser.open(address + next(iter(links.values()), ""))
