"""The methods paragraph's account of what the entries ran under: splits, beats and noise."""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from typing import Any

from arena.board.model import ConditionUsed, EntryResult, Ranking, Results
from arena.data.suite.entries import REFERENCE
from arena.formats.annotations import BEAT_SYMBOLS
from arena.report.html.board_charts import NOISES
from arena.report.wording import counted, grouped, in_full, joined
from arena.tasks import task_named

_SELECTIONS = {
    "by_class": "Some classes were drawn from chosen records only.",
    "train_per_class": "Training used at most {count} {unit} of a class.",
    "test_per_class": "At most {count} {unit} of a class were tested.",
    "test_per_record": "Only the first {count} {unit} of each test record were scored.",
}


def design(results: Results) -> Iterator[str]:
    """What holds under every condition is said once, and conditions that are alike share words."""
    task = task_named(results.task)
    own_task = (each for each in results.rankings() if each.task == task.name and each.scored)
    unnamed = [each.name for each in results.data if each.by_record]
    said = {each.condition.name: list(_sentences(each, unnamed)) for each in own_task}
    every = [sentence for own in said.values() for sentence in own]
    common = [each for each in dict.fromkeys(every) if all(each in own for own in said.values())]
    alike: dict[str, list[str]] = {}
    for name, own in said.items():
        if apart := " ".join(each for each in own if each not in common):
            alike.setdefault(apart, []).append(f"“{name}”")
    mapped = {symbol for symbols in results.class_map.values() for symbol in symbols}
    if said and mapped and not mapped >= {*BEAT_SYMBOLS}:
        yield "Beats of other types were neither trained on nor scored."
    yield from common
    for text, names in alike.items():
        yield f"Under {joined(names)}, {text[0].lower()}{text[1:]}"
    yield from _noise([each.condition for each in results.rankings() if each.scored])
    if results.start:
        yield f"The {task.unit} in the first {results.start:g} s of each record were left out."


def _sentences(ranking: Ranking, unnamed: list[str]) -> Iterator[str]:
    """The `unnamed` databases do not say whose their records are."""
    task, condition = task_named(ranking.task), ranking.condition
    used = {id.partition("/")[0] for id in (*condition.train_records, *condition.test_records)}
    unnamed = [name for name in unnamed if name in used]
    yield from task.options_in_words(condition.options.get(task.name, {}))
    yield f"The {task.entrants} were {_split(condition, task.unit, bool(unnamed))}."
    if external := [entry.name for entry in ranking.scored if entry.external]:
        yield (
            f"Some or all of the training of {joined(external)} took place elsewhere, "
            "and its data are taken as stated."
        )
    for entry in (entry for entry in ranking.scored if entry.fits):
        trained = {record for fit in entry.fits for record in fit.train}
        sizes = sorted(Counter(record.partition("/")[0] for record in trained).items())
        yield (
            f"The entry {entry.name} was trained on "
            + joined(f"{counted(size, 'record')} of {name}" for name, size in sizes)
            + (f", in {len(entry.fits)} folds of patients" if len(entry.fits) > 1 else "")
            + ", and no model was tested on a patient that it was trained on."
        )
    if most := condition.options.get("train_patients"):
        yield f"Each fit learned from {counted(most, 'training patient')}, drawn at random."
    if seconds := condition.options.get("adapt"):
        yield (
            f"A model was fitted for each test patient, and also learned from the labelled first "
            f"{seconds:g} s of that patient’s records. Only the {task.unit} after that were scored."
        )
    if condition.shared_patients and (not seconds or condition.options["allow_shared_patients"]):
        yield "Training and test had patients in common."
    elif condition.train_records and not seconds:
        left_out = [record.rpartition("/")[2] for record in condition.left_out]
        were = "s {} were" if left_out[1:] else " {} was"
        why = f"; for that, record{were.format(in_full(left_out))} left out of training"
        who = "record" if unnamed else "patient"
        yield f"No {who} was in both training and test{why if left_out else ''}."
    if valid := condition.valid_records:
        names = in_full(map(_set_name, condition.options["split"]["valid"]))
        yield (
            f"Validation, as for early stopping, used {_size(valid, condition, bool(unnamed))} "
            f"({names}), apart from both training and test."
        )
    if unnamed:
        both = ", and one person may have been in both training and test"
        yield (
            f"The source of {joined(unnamed)} names no people, so each record was taken for one "
            f"patient{both if condition.train_records else ''}."
        )
    for option, count in condition.options.get("select", {}).items():
        if count:
            yield _SELECTIONS[option].format(count=_limit(count), unit=task.unit)
    if task.predicts != "beats":
        yield from _beats(condition, ranking.scored)


def _limit(count: Any) -> str:
    if isinstance(count, dict):
        return joined(f"{each} ({name})" for name, each in count.items())
    return f"{count:,}"


def _size(records: list[str], condition: ConditionUsed, by_record: bool) -> str:
    if by_record:
        return counted(len(records), "record")
    patients = {condition.patients.get(record, record) for record in records}
    return f"{counted(len(records), 'record')} of {counted(len(patients), 'patient')}"


def _split(condition: ConditionUsed, unit: str, by_record: bool) -> str:
    size = partial(_size, condition=condition, by_record=by_record)
    adapted = {*condition.test_records} if condition.options.get("adapt") else set()
    train = size([id for id in condition.train_records if id not in adapted])
    test = size(condition.test_records)
    split = condition.options.get("split", {"kind": condition.split})
    if not condition.train_records:
        return f"run on {test}"
    match split["kind"]:
        case "ds1-ds2":
            return f"trained on DS1 ({train}) and tested on DS2 ({test})"
        case "lists" if "train" in split:
            first, second = (in_full(map(_set_name, split[side])) for side in ("train", "test"))
            return f"trained on {train} ({first}) and tested on {test} ({second})"
        case "patient-folds" if "folds" in split:
            of = "records" if by_record else "patients"
            return f"cross-validated over {split['folds']} folds of {of}, on {test}"
        case "leave-one-database-out":
            return f"tested on each database after training on the others, on {test} in all"
        case "leave-one-patient-out":
            return f"tested on each patient after training on the others, on {test}"
        case "random-beats":
            both = size(sorted({*condition.train_records, *condition.test_records}))
            share = ""
            if "test_share" in split and not condition.options["select"].get("train_per_class"):
                share = f", with {split['test_share']:.0%} of each class for the test"
            return f"trained and tested on a random division of the {unit} of {both}{share}"
    return f"tested on {test}, by the split “{condition.split}”"


def _set_name(name: str) -> str:
    half, _, without = name.partition("-without-")
    is_half = half in ("ds1", "ds2")
    return half.upper() + (f" without {without}" if without else "") if is_half else name


def _beats(condition: ConditionUsed, entries: list[EntryResult]) -> Iterator[str]:
    """From the detector that each entry ran with, whether its own, the suite's or imposed."""
    users = grouped((source, e.name) for e in entries if (source := _source_of_beats(e)))
    named = sum(map(len, users.values())) < len(entries) or len(users) > 1
    sources = [
        source + (f" for {in_full(names)}" if named else "") for source, names in users.items()
    ]
    if sources:
        yield f"The positions of beats came from {', and from '.join(sources)}."
    without_signal = condition.leads and condition.patients.keys() - condition.leads.keys()
    if without_signal and any(source.endswith("detector") for source in users):
        yield "Records without a signal gave their annotated beats."


def _source_of_beats(entry: EntryResult) -> str:
    if entry.own_beats:
        return "the method itself"
    if (detector := entry.parameters.get("detector")) == REFERENCE:
        return "the database’s annotations"
    return f"the {next(iter(detector))} detector" if detector else ""


def _noise(conditions: list[ConditionUsed]) -> Iterator[str]:
    levels: dict[str, dict[str, None]] = {}
    for noise in filter(None, (condition.noise for condition in conditions)):
        kind = NOISES.get(noise["kind"], noise["kind"])
        levels.setdefault(kind[0].lower() + kind[1:], {})[f"{noise['snr_db']:g}"] = None
    if levels:
        added = "; ".join(f"{kind} at {joined(snr)} dB" for kind, snr in levels.items())
        names = dict.fromkeys(f"“{each.name}”" for each in conditions if each.noise and each.name)
        noise_was = f"Under {in_full(names)}, noise was" if names else "Noise was"
        yield f"{noise_was} added to the test records at these signal-to-noise ratios: {added}."
