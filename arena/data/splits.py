"""Which beats or segments are trained on, and which are tested. One person is never both."""

from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from arena.contracts import Floats, Indices, Labels
from arena.data.suite.model import SIDES, Split, Suite
from arena.errors import listed, unknown

# Positions in each record's sequence of beats or segments, by record.
Chosen = dict[str, Indices]
Spans = tuple[Floats, Floats]  # when each of them begins and ends, in seconds


@dataclass(frozen=True)
class Fold:
    train: Chosen
    test: Chosen
    valid: Chosen = field(default_factory=dict)  # watched in training; not learned from, not scored


@dataclass(frozen=True)
class Sides:
    """The records that may be trained on and tested. For folds and random beats, both are all."""

    train: list[str]
    test: list[str]
    left_out: list[str] = field(default_factory=list)  # of training, for a test patient's sake
    valid: list[str] = field(default_factory=list)

    @property
    def records(self) -> list[str]:
        return sorted({*self.train, *self.valid, *self.test})

    def among(self, kept: Container[str]) -> "Sides":
        return replace(self, **{s: [id for id in getattr(self, s) if id in kept] for s in SIDES})


def describe(split: Split) -> str:
    if split.kind == "lists":
        valid = f"validate on {listed(split.valid)}; " if split.valid else ""
        return f"train on {listed(split.train)}; {valid}test on {listed(split.test)}"
    return f"{split.folds} patient-folds" if split.kind == "patient-folds" else split.kind


def make_folds(
    suite: Suite,
    sides: Sides,
    labels: Mapping[str, Labels],
    patients: Mapping[str, str],
    copied: Sequence[str] = (),
) -> list[Fold]:
    """Split the items that have a label. An empty label leaves its item out."""
    assert suite.split
    split, select = suite.split, suite.select
    records = sides.records
    owner = np.repeat(np.arange(len(records)), [len(labels[record]) for record in records])
    position = np.concatenate([np.arange(len(labels[record])) for record in records])
    label = np.concatenate([labels[record] for record in records])
    owner, position, label = owner[label != ""], position[label != ""], label[label != ""]
    person = np.unique([patients[record] for record in records], return_inverse=True)[1][owner]
    random = np.random.default_rng(split.seed)

    def chosen(items: Indices) -> Chosen:
        items = np.sort(items)
        whose, firsts = np.unique(owner[items], return_index=True)
        places, bounds = position[items], pairwise([*firsts.tolist(), len(items)])
        spans = zip(whose.tolist(), bounds, strict=True)
        return {records[at]: places[a:b] for at, (a, b) in spans}

    def per_class(items: Indices, wanted: Callable[[str, int], int]) -> Indices:
        classes = [(str(name), items[label[items] == name]) for name in np.unique(label[items])]
        drawn = [random.permutation(each)[: wanted(name, len(each))] for name, each in classes]
        return np.sort(np.concatenate([items[:0], *drawn]))

    everything = np.arange(len(label))
    if split.kind in ("ds1-ds2", "lists"):
        on_side = (np.isin(records, side)[owner] for side in (sides.train, sides.test))
        pairs = [tuple(everything[mask] for mask in on_side)]
    elif split.kind == "random-beats":
        share = _at_most(select.train_per_class, 1 - split.test_share)
        train = per_class(everything, share)
        pairs = [(train, np.setdiff1d(everything, train))]
    elif split.kind == "leave-one-database-out":
        database = np.array([record.partition("/")[0] for record in records])[owner]
        pairs = list(_database_folds(suite, database, person))
    else:
        fold = _fold_of_each_person(suite, split, person, label)[person]
        pairs = [(everything[fold != k], everything[fold == k]) for k in np.unique(fold)]

    folds, valid = [], chosen(everything[np.isin(records, sides.valid)[owner]])
    if split.valid and not valid:
        raise suite.error("the split leaves nothing to validate on.", "split", "valid")
    for train, test in pairs:
        if shared := shared_records(valid, chosen(train) | chosen(test), patients):
            raise suite.error(
                f"`valid` shares a person with another side, in records {listed(shared)}. "
                "Its people must be neither trained on nor tested.",
                *("split", "valid"),
            )
        if select.test_per_record:
            place_in_record = np.arange(len(test)) - np.searchsorted(owner[test], owner[test])
            test = test[place_in_record < select.test_per_record]
        if select.test_per_class:
            test = per_class(test, _at_most(select.test_per_class))
        offered, train = chosen(train), train[~np.isin(train, test)]
        if used_up := sorted(offered.keys() - chosen(train).keys()):
            raise suite.error(
                f"the split has {listed(used_up)} on both sides, and what is tested is never "
                "trained on. Name each record on one side.",
                "split",
            )
        _refuse_shared_people(suite, offered, chosen(test), patients, copied)
        if suite.train_patients:
            train = train[np.isin(person[train], _first_patients(suite, person, train))]
        if select.train_per_class:
            train = per_class(train, _at_most(select.train_per_class))
        for side, items in (("train on", train), ("test", test)):
            if not len(items):
                raise suite.error(f"the split leaves nothing to {side}.", "split")
        folds.append(Fold(chosen(train), chosen(test), valid))
    return folds


def with_own_first_seconds(
    suite: Suite, folds: list[Fold], spans: Callable[[str], Spans], patients: Mapping[str, str]
) -> Iterator[Fold]:
    """A fold for each test patient, which also trains on the start of that patient's records.

    Those come last. A beat or segment that spans the boundary is on neither side.
    """
    assert suite.adapt
    for fold in folds:
        if shared := fold.train.keys() & fold.test.keys():
            message = f"`adapt` needs test records that are not trained on, unlike {min(shared)}."
            raise suite.error(message, "adapt")
        own: dict[str, Fold] = {}
        for id, items in fold.test.items():
            begins, ends = (each[items] for each in spans(id))
            early, late = items[ends <= suite.adapt], items[begins >= suite.adapt]
            if not len(late):
                message = f"{id} has nothing to test after its first {suite.adapt:g} s."
                raise suite.error(message, "adapt")
            theirs = own.setdefault(patients[id], Fold(dict(fold.train), {}, fold.valid))
            theirs.train.update({id: early} if len(early) else {})
            theirs.test[id] = late
        yield from own.values()


def _database_folds(
    suite: Suite, database: Labels, person: Indices
) -> Iterator[tuple[Indices, Indices]]:
    """Someone who is also in another database is not trained on there while being tested."""
    if len(names := np.unique(database)) < 2:
        raise suite.error("the split needs two databases or more in `data`.", "split")
    for name in names:
        test = database == name
        apart = ~test if suite.allow_shared_patients else ~np.isin(person, person[test])
        yield np.flatnonzero(apart), np.flatnonzero(test)


def _first_patients(suite: Suite, person: Indices, train: Indices) -> Indices:
    """In one order for every number of them, so that a larger set holds each smaller one."""
    assert suite.split and suite.train_patients
    order = np.random.default_rng([suite.split.seed, 1]).permutation(person.max() + 1)
    if len(order := order[np.isin(order, person[train])]) < suite.train_patients:
        message = f"the split has only {len(order)} training patients."
        raise suite.error(message, "train_patients")
    return order[: suite.train_patients]


def check_selected_classes(suite: Suite, classes: list[str]) -> None:
    for option, value in suite.select:
        for name in value if isinstance(value, dict) else ():
            if name not in classes:
                raise suite.error(unknown("class", name, classes), "select", option, name)


def shared_records(train: Chosen, test: Chosen, patients: Mapping[str, str]) -> list[str]:
    """The records of people who are on both sides."""
    both = {patients[record] for record in train} & {patients[record] for record in test}
    return sorted(record for record in {*train, *test} if patients[record] in both)


def _refuse_shared_people(
    suite: Suite, train: Chosen, test: Chosen, patients: Mapping[str, str], copied: Sequence[str]
) -> None:
    if not suite.allow_shared_patients and (shared := shared_records(train, test, patients)):
        raise suite.error(
            f"the split has one person on both sides, in records {listed(shared)}. "
            + (f"These hold the same recording: {listed(copied)}. " if copied else "")
            + "To allow that, set `allow_shared_patients: true`.",
            "split",
        )


def _at_most(limit: int | dict[str, int] | None, share: float = 1.0) -> Callable[[str, int], int]:
    """How many of a class's items to draw: its limit, or without one a share of them."""
    limits = limit if isinstance(limit, dict) else {}
    common = limit if isinstance(limit, int) else None
    return lambda name, available: limits.get(name) or common or round(available * share)


def _fold_of_each_person(suite: Suite, split: Split, person: Indices, label: Labels) -> Indices:
    people = len(np.unique(person))
    needed = split.folds if split.kind == "patient-folds" else 2
    if people < needed:
        raise suite.error(f"the split needs {needed} patients, and the data has {people}.", "split")
    if split.kind == "leave-one-patient-out":
        return np.arange(person.max() + 1)
    return balanced_folds(person, label, split.folds, split.seed)


def balanced_folds(person: Indices, label: Labels, folds: int, seed: int) -> Indices:
    """A fold for each person, such that every class is spread as evenly as people allow.

    Not scikit-learn's: a protocol must not change with a library's version.
    """
    classes = np.unique(label, return_inverse=True)[1]
    share = np.zeros((person.max() + 1, classes.max() + 1))
    np.add.at(share, (person, classes), 1.0)
    share /= share.sum(axis=0)
    shuffled = np.random.default_rng(seed).permutation(len(share))
    # Those who hold most of a class go first, but only roughly, so that the seed matters.
    rough_size = np.floor(np.log2(share.max(axis=1) + 1e-300))
    load, fold = np.zeros((folds, share.shape[1])), np.zeros(len(share), dtype=np.int64)
    for who in shuffled[np.argsort(-rough_size[shuffled], kind="stable")]:
        fold[who] = np.lexsort((load.sum(axis=1), np.round(load @ share[who], 12)))[0]
        load[fold[who]] += share[who]
    return fold
