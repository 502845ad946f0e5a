from types import SimpleNamespace

import numpy as np
import pytest

from arena import ArenaError
from arena.data.splits import Sides, make_folds
from arena.data.suite.model import Selection, Split


def people(seed):
    """Twenty records of twelve patients, with unequal classes and some beats left out."""
    random = np.random.default_rng(seed)
    labels = {
        f"r{n:02}": random.choice(["N", "S", "V", ""], 200, p=random.dirichlet([9, 1, 1, 1]))
        for n in range(20)
    }
    return labels, {record: f"p{n % 12}" for n, record in enumerate(labels)}


def folds_of(split, labels, patients, sides=None, allow=False, train_patients=None, **select):
    suite = SimpleNamespace(
        split=Split.model_validate(split),
        select=Selection(**select),
        allow_shared_patients=allow,
        train_patients=train_patients,
        error=lambda message, *keys: ArenaError(message),
    )
    return make_folds(suite, sides or Sides(list(labels), list(labels)), labels, patients)


def items(side):
    return [(record, int(at)) for record, positions in side.items() for at in positions]


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("split", "count"), [("patient-folds", 5), ("leave-one-patient-out", 12)])
def test_every_beat_is_tested_once_and_never_by_its_own_patient(split, count, seed):
    labels, patients = people(seed)
    folds = folds_of(split, labels, patients)
    labelled = items({record: np.flatnonzero(each != "") for record, each in labels.items()})
    assert len(folds) == count
    assert sorted(item for fold in folds for item in items(fold.test)) == labelled
    for fold in folds:
        assert not {patients[r] for r in fold.train} & {patients[r] for r in fold.test}
        assert sorted(items(fold.train) + items(fold.test)) == labelled


def test_a_class_of_five_patients_reaches_all_five_folds():
    labels = {f"r{n}": np.array(["rare" if n < 5 else "usual"] * (3 + n)) for n in range(40)}
    for fold in folds_of("patient-folds", labels, {record: record for record in labels}):
        assert sum(labels[record][0] == "rare" for record in fold.test) == 1


def test_one_person_on_both_sides_is_refused_by_record():
    labels, patients = people(0)
    split, sides = {"train": "a", "test": "b"}, Sides(["r00", "r01"], ["r12", "r02"])
    with pytest.raises(ArenaError, match=r"records r00, r12\. .*allow_shared_patients"):
        folds_of(split, labels, patients, sides)
    with pytest.raises(ArenaError, match="both sides"):
        folds_of("random-beats", labels, patients)
    assert list(folds_of(split, labels, patients, sides, allow=True)[0].test) == ["r02", "r12"]


def test_random_beats_halves_each_class_or_takes_a_number():
    labels, patients = people(1)
    total = {name: sum((each == name).sum() for each in labels.values()) for name in "NSV"}
    for select, wanted in (({}, lambda n: round(n / 2)), ({"train_per_class": 30}, lambda n: 30)):
        (fold,) = folds_of("random-beats", labels, patients, allow=True, **select)
        trained = [labels[record][at] for record, at in items(fold.train)]
        assert {name: trained.count(name) for name in "NSV"} == {
            k: wanted(n) for k, n in total.items()
        }
        assert len(set(items(fold.train) + items(fold.test))) == sum(total.values())
        assert not set(items(fold.train)) & set(items(fold.test))


def test_beats_tested_in_a_training_record_are_not_trained_on():
    labels, sides = {"a": np.array(list("NV" * 5))}, Sides(["a"], ["a"])
    split = {"train": "a", "test": "a"}
    (fold,) = folds_of(split, labels, {"a": "a"}, sides, allow=True, test_per_record=4)
    assert (fold.test["a"].tolist(), fold.train["a"].tolist()) == ([0, 1, 2, 3], [4, 5, 6, 7, 8, 9])
    with pytest.raises(ArenaError, match="has a on both sides"):
        folds_of(split, labels, {"a": "a"}, sides, allow=True)


@pytest.mark.parametrize("allow", [False, True])
@pytest.mark.parametrize("select", [{}, {"test_per_record": 10}, {"test_per_class": 5}])
def test_a_record_on_both_sides_is_refused_and_not_dropped(allow, select):
    labels, sides = dict.fromkeys("ab", np.array(list("NV" * 5))), Sides(["a", "b"], ["b"])
    split = {"train": ["a", "b"], "test": "b"}
    with pytest.raises(ArenaError, match="has b on both sides"):
        folds_of(split, labels, {"a": "a", "b": "b"}, sides, allow=allow, **select)


@pytest.mark.parametrize("allow", [False, True])
def test_the_people_of_the_valid_side_are_apart_from_both_others(allow):
    def fold(valid):
        split, sides = {"train": "a", "valid": "b", "test": "c"}, Sides(["r00"], ["r01"], [], valid)
        return folds_of(split, *people(0), sides, allow, train_per_class=1)[0]

    assert items(fold(["r02"]).valid) == [("r02", at) for at in np.flatnonzero(people(0)[0]["r02"])]
    for same_person in ("r00", "r12", "r13"):
        with pytest.raises(ArenaError, match=f"`valid` shares a person.*{same_person}"):
            fold([same_person])
    with pytest.raises(ArenaError, match="nothing to validate on"):
        fold([])


def test_each_database_is_tested_without_its_people_in_training():
    labels = {id: np.array(["N", "V"]) for id in ("a/1", "a/2", "b/1", "b/2", "c/1")}
    patients = {id: id for id in labels} | {"b/1": "a/1"}
    folds = folds_of("leave-one-database-out", labels, patients)
    assert [(list(fold.train), list(fold.test)) for fold in folds] == [
        (["b/2", "c/1"], ["a/1", "a/2"]),
        (["a/2", "c/1"], ["b/1", "b/2"]),
        (["a/1", "a/2", "b/1", "b/2"], ["c/1"]),
    ]
    with pytest.raises(ArenaError, match="two databases"):
        folds_of("leave-one-database-out", {"a/1": labels["a/1"]}, patients)


@pytest.mark.parametrize("seed", range(3))
def test_more_training_patients_hold_the_fewer_and_leave_the_test_alone(seed):
    labels, patients = people(seed)
    split, smaller = {"patient-folds": {"folds": 3, "seed": seed}}, [set()] * 3
    whole = folds_of(split, labels, patients)
    for number in (1, 3, 5):
        folds = folds_of(split, labels, patients, train_patients=number)
        for at, (fold, of_all) in enumerate(zip(folds, whole, strict=True)):
            own = {patients[id] for id in fold.train}
            assert len(own) == number and own > smaller[at]
            assert items(fold.train) == [it for it in items(of_all.train) if patients[it[0]] in own]
            assert items(fold.test) == items(of_all.test)
            smaller[at] = own
    with pytest.raises(ArenaError, match="has only"):
        folds_of(split, labels, patients, train_patients=12)
