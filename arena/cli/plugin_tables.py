"""What `arena plugins list` and `check` print."""

import json
from collections.abc import Sequence

from rich.console import Console
from rich.padding import Padding
from rich.text import Text

from arena.formats.files.text import plain
from arena.runner.inspection import Description, Finding
from arena.runner.registry.building import Plugin


def show_plugins(plugins: Sequence[Description], broken: Sequence[str], console: Console) -> None:
    for plugin in plugins:
        facts = plugin.facts
        console.print(_heading(plugin.kind, plugin.name, plugin.origin))
        _indented(("a network, which the arena trains" if facts.network else ""), "", console)
        if facts.missing:
            _indented(f"not installed: needs {', '.join(facts.missing)}", "yellow", console)
        if plugin.failure:
            _indented(f"broken: {plugin.failure}", "red", console)
        parameters = (f"{name}={json.dumps(value)}" for name, value in facts.parameters.items())
        _indented(", ".join(parameters).replace('"', ""), "", console)
        _indented(facts.citation, "dim", console)
    show_broken(broken, console)


def show_broken(broken: Sequence[str], console: Console) -> None:
    for reason in broken:
        console.print(Text(f"FAILED {plain(reason)}", "red"))
        _indented(
            "To mend: make the file import by itself, with its hook at the top level.", "", console
        )


def show_findings(plugin: Plugin, findings: Sequence[Finding], console: Console) -> None:
    console.print(_heading(plugin.kind, plugin.name, plugin.source.origin))
    for finding in findings:
        if finding.failure:
            _indented(f"FAILED {finding.check}: {finding.failure}", "red", console)
            _indented(f"       To mend: {finding.remedy}", "", console)
        else:
            _indented(f"ok     {finding.check}", "green", console)


def _heading(kind: str, name: str, origin: str) -> Text:
    return Text.assemble(f"{kind} ", (plain(name), "bold"), (f"  ({plain(origin)})", "dim"))


def _indented(text: str, style: str, console: Console) -> None:
    if text:
        console.print(Padding(Text(plain(text), style), (0, 0, 0, 4), expand=False))
