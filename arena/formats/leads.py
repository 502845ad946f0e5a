"""Telling a file's ECG leads from its other signals, and choosing the one to label."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from arena.errors import ArenaError, listed
from arena.formats.names import bare, is_ambiguous, leads_and_others, millivolts_per
from arena.formats.plausibility import look_like_ecgs
from arena.formats.recording import Channel, ChosenLeads, Hints, LeadChoice, Recording

MOST_LEADS = 15  # more signals than an ECG has are not all read just to look at them


def choose_channels(path: Path, channels: Sequence[Channel], hints: Hints) -> ChosenLeads:
    """By names and units. What they leave open, `choose_by_samples` decides."""
    if hints.as_stored and hints.insists:
        return choose_among_all(path, channels, hints)
    named, others = leads_and_others(channels)
    possible = [at for at in range(len(channels)) if at not in others]
    in_doubt = len(named) < len(possible) <= MOST_LEADS
    if hints.lead is not None:
        chosen = _asked_for(path, channels, hints.lead)
        if in_doubt and not named and chosen in possible:
            return ChosenLeads(possible, chosen, open=len(possible) > 1)
        return ChosenLeads(sorted({*named, chosen}), chosen)
    if named:
        preferred = (at for lead in hints.prefers for at in _matching(channels, named, lead))
        chosen = next(preferred, named[0])
        in_doubt &= all(is_ambiguous(channels[at]) for at in named)
        passed_over = any(at < chosen for at in others)
        return ChosenLeads(possible if in_doubt else named, chosen, in_doubt, passed_over)
    if not possible:
        raise ArenaError(
            f"{path}: no signal is an ECG lead, by its name or unit. It has: "
            f"{listed(channel.name for channel in channels)}. Choose one with --lead, by name or "
            "by position from 0."
        )
    for lead in (lead for lead in hints.prefers if isinstance(lead, str)):
        if found := _matching(channels, possible, lead):  # as a model's own suite named it
            return ChosenLeads(possible, found[0])
    return ChosenLeads(possible, possible[0], len(possible) > 1, possible[0] > 0)


def choose_among_all(path: Path, channels: Sequence[Channel], hints: Hints) -> ChosenLeads:
    """For a suite, which keeps every signal. A position that the user wrote counts them all."""
    everything, (named, others) = list(range(len(channels))), leads_and_others(channels)
    possible = [at for at in everything if at not in others]
    if named:  # beside a named lead, what is not even a voltage is none
        possible = [at for at in possible if at in named or millivolts_per(channels[at].unit)]
    among = everything if hints.insists or not possible else possible
    chosen = _first_present(path, channels, among, hints.prefers)
    return ChosenLeads(everything, chosen, passed_over=any(at not in among for at in range(chosen)))


def name_warnings(channels: Sequence[Channel], chosen: int) -> list[str]:
    if chosen not in leads_and_others(channels)[1]:
        return []
    name = channels[chosen].name
    return [f"By its name or unit, {name} is not an ECG. Choose the lead with --lead."]


def choose_by_samples(recording: Recording) -> None:
    """Keep the signals that look like an ECG, and label the first, unless the user chose one."""
    choice, lead = recording.choice, recording.lead
    if not choice.open:
        return
    likely = [at for at, looks in enumerate(look_like_ecgs(recording)) if looks]
    if recording.hints.lead is not None:
        return recording.keep(sorted({*likely, lead}), lead)
    named = leads_and_others(recording.channels)[0]
    best = [at for at in named if at in likely] or likely or [lead]
    chosen = lead if lead in best else best[0]
    recording.keep(named if chosen in named else best, chosen)
    recording.choice = replace(choice, passed_over=choice.passed_over or chosen != lead)
    if chosen not in named:
        which = "only one" if len(likely) == 1 else "first"
        recording.notes.append(
            f"No name tells which signal is the ECG. {recording.channels[0].name} is taken, as the "
            f"{which}{' that looks like one' if likely else ''} (--lead)."
        )


def _asked_for(path: Path, channels: Sequence[Channel], lead: str) -> int:
    everything = range(len(channels))
    spellings = ({c.name.casefold(), f"{c.name} ({c.unit})".casefold()} for c in channels)
    found = [at for at, each in enumerate(spellings) if lead.strip().casefold() in each]
    found = found or _matching(channels, everything, int(lead) if lead.isdecimal() else lead)
    if len(found) == 1:
        return found[0]
    raise ArenaError(
        f"{path}: has {'more than one' if found else 'no'} lead {lead}. It has: "
        f"{listed(channel.name for channel in channels)}. "
        "Give --lead one of these, or its position from 0."
    )


def _matching(channels: Sequence[Channel], among: Sequence[int], lead: str | int) -> list[int]:
    if isinstance(lead, int):
        return list(among[lead : lead + 1])
    return [at for at in among if bare(channels[at].name) == bare(lead)]


def _first_present(
    path: Path, channels: Sequence[Channel], among: list[int], choice: LeadChoice
) -> int:
    names = [channel.name.strip().casefold() for channel in channels]
    for wanted in choice:
        if isinstance(wanted, int):
            if 0 <= wanted < len(among):
                return among[wanted]
        elif wanted.strip().casefold() in names:
            return names.index(wanted.strip().casefold())
    raise ArenaError(
        f"{path}: has no lead {' or '.join(map(str, choice))}. "
        f"Its leads: {', '.join(channel.name for channel in channels)}."
    )
