import numpy as np
import pytest
from scipy.spatial.distance import cdist

from arena.plugins.classifiers.fuzzy_equivalence import FuzzyEquivalence


def literal_closure(train, test, q):
    """Steps 2 and 3 of the paper, as printed. Test rows against training rows."""
    rows = np.vstack([train, test])
    rows = rows / np.abs(rows).max(axis=0)
    relation = 1 - cdist(rows, rows, "minkowski", p=q) / rows.shape[1] ** (1 / q)
    while True:
        composed = np.array([np.minimum(row[:, None], relation).max(axis=0) for row in relation])
        if (composed <= relation).all():
            return relation[len(train) :, : len(train)]
        relation = np.maximum(relation, composed)


def scattered(random):
    return random.random((30, 3)), random.random((70, 3))


def islands(random):
    """Tight groups, larger than the list of neighbours, that reach training through each other."""
    centres = np.repeat(random.random((9, 2)), 12, axis=0)
    return random.random((4, 2)), centres + random.normal(0, 0.004, centres.shape)


def lattice(random):
    """Full of ties and duplicates."""
    return random.integers(1, 9, (6, 2)) * 1.0, random.integers(1, 9, (80, 2)) * 1.0


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("q", [1, 2])
@pytest.mark.parametrize("make", [scattered, islands, lattice])
def test_equals_the_literal_closure(make, q, seed):
    train, test = make(np.random.default_rng(seed))
    closure = literal_closure(train, test, q)
    model = FuzzyEquivalence(q).fit(train, np.arange(len(train)) % 3)
    arrivals, similarities = model.closest(test)
    assert similarities == pytest.approx(closure.max(axis=1))
    assert closure[np.arange(len(test)), arrivals] == pytest.approx(closure.max(axis=1))
    assert (model.predict(test) == arrivals % 3).all()


def test_a_chain_of_test_rows_outweighs_the_nearest_neighbour():
    model = FuzzyEquivalence().fit([[0.0], [10.0]], ["N", "V"], feature_names=["rr"])
    chain = np.array([[7.0], [5.5], [3.5], [2.0], [1.0]])
    assert model.predict(chain[:1])[0] == "V"
    assert set(model.predict(chain)) == {"N"}
    explanation = model.explain(chain, 0)
    assert explanation.training_rows == [0]
    assert "5 links" in explanation.lines[0] and "0.8000" in explanation.lines[0]
    assert explanation.lines[3] == "Link 2, similarity 0.8000, to a test row: rr 3.5."


def test_a_tie_goes_to_the_row_at_which_the_path_arrives():
    train, test = np.array([[1.0], [2.0]]), np.array([[10.0]])
    assert np.ptp(literal_closure(train, test, 2)) == 0
    assert FuzzyEquivalence().fit(train, ["N", "V"]).predict(test)[0] == "V"


def test_order_of_test_rows_does_not_matter():
    train, test = lattice(np.random.default_rng(0))
    model = FuzzyEquivalence().fit(train, list("NSVNSV"))
    assert (model.predict(test[::-1])[::-1] == model.predict(test)).all()
