"""Looking at plugins outside a suite: what they declare, and whether they keep their contracts."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from arena.data.catalog import CATALOG
from arena.errors import ArenaError, unknown
from arena.runner.jobs.dispatch import Dispatcher
from arena.runner.jobs.job import Job
from arena.runner.jobs.process import JobFailed
from arena.runner.registry.building import METHODS, Plugin
from arena.runner.registry.facts import Facts, facts_of
from arena.runner.registry.registry import Registry
from arena.runner.registry.sources import BUILT_IN
from arena.runner.steps.checks import REMEDIES, checks_for, run_check

TIMED_OUT = "time limit"


@dataclass(frozen=True)
class Description:
    kind: str
    name: str
    origin: str
    facts: Facts
    failure: str | None = None


@dataclass(frozen=True)
class Finding:
    check: str
    failure: str | None = None
    remedy: str = ""


def describe_all(registry: Registry, dispatcher: Dispatcher) -> list[Description]:
    described = []
    for plugin in _all_plugins(registry):
        known = plugin.kind, plugin.name, plugin.source.origin
        try:
            described.append(Description(*known, _facts(plugin, dispatcher)))
        except JobFailed as failure:
            described.append(Description(*known, Facts({}), str(failure)))
    for name, dataset in (CATALOG | registry.datasets).items():
        source = registry.offered.get(("dataset", name))
        origin = source.origin if source else BUILT_IN
        described.append(Description("dataset", name, origin, Facts({}, citation=dataset.citation)))
    return described


def chosen_plugins(
    registry: Registry, names: Sequence[str], files: Sequence[Path]
) -> tuple[list[Plugin], list[str]]:
    """The plugins of those names, packages or files, and the failures to load that concern them."""
    plugins = _all_plugins(registry)
    known = {name for plugin in plugins for name in (plugin.name, plugin.source.origin)}
    missing = [name for name in names if name not in known]
    if missing and not registry.broken:
        raise ArenaError(unknown("plugin", missing[0], known))
    wanted = set(names or map(os.fspath, files))
    if wanted:
        chosen = [plugin for plugin in plugins if {plugin.name, plugin.source.origin} & wanted]
    else:
        chosen = [plugin for plugin in plugins if plugin.source.origin != BUILT_IN]
    if not wanted and not chosen and not registry.broken:
        chosen = plugins
    concerned = missing or not wanted
    return chosen, [b for b in registry.broken if concerned or any(name in b for name in wanted)]


def check_plugin(plugin: Plugin, dispatcher: Dispatcher) -> list[Finding]:
    try:
        if missing := (facts := _facts(plugin, dispatcher)).missing:
            return [Finding(f"not installed: needs {', '.join(missing)}")]
    except JobFailed as failure:
        remedy = "Make it import, and give every parameter of its constructor a default."
        return [Finding("loads", str(failure), remedy)]
    findings, role = [], "network" if facts.network else plugin.kind
    for check in checks_for(role):
        try:
            dispatcher.value(Job(run_check, plugin, role, check, about=check, alone=False))
            findings.append(Finding(check))
        except JobFailed as failure:
            reason = str(failure).removeprefix(f"{check}: ")
            hung = TIMED_OUT in reason
            remedy = "Bound every loop, or raise --time-limit." if hung else REMEDIES[check]
            findings.append(Finding(check, reason, remedy))
            if len(findings) == 1:
                break  # the other checks would only repeat it
    return findings


def _all_plugins(registry: Registry) -> list[Plugin]:
    return [registry.plugin(*key) for kind in METHODS for key in registry.offered if key[0] == kind]


def _facts(plugin: Plugin, dispatcher: Dispatcher) -> Facts:
    return dispatcher.value(Job(facts_of, plugin, about=f"loading {plugin}", alone=False))
