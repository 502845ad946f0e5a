import numpy as np
import pytest

from arena.plugins.classifiers.mamdani import Mamdani
from benchmarks._simulator import simulate, simulator_of

CLASSES = ["healthy", "hyperkalaemia", "ischaemia", "lvh", "pacemaker"]
# Inputs, class, and that class's output.
TABLE_3 = [
    ([5.7, 4.7, 5.3, 1], "healthy", 0.8614),
    ([0.45, 0.25, 2.1, 0.1], "pacemaker", 0.87),
    ([3.8, 3.16, 3.4, 0.7], "ischaemia", 0.8648),
    ([7.9, 7.3, 6, 1.2], "lvh", 0.87),
    ([4.1, 4.4, 6.4, 3.88], "hyperkalaemia", 0.8532),
]
RULES = """\
input qrs from 0 to 0.3   # seconds
    narrow  trapezoid 0 0 0.08 0.12
    wide    triangle  0.1 0.2 0.25
input rr from 0 to 2
    short   gaussian  0.4 0.1
    usual   bell      0.3 2 0.9

if qrs is narrow and rr is usual then N is highly_likely
if qrs is wide then V is highly_likely and N is likely
If qrs is narrow AND rr is short THEN V is likely.
"""


def paper(**parameters):
    return Mamdani("abdul-jabbar", **parameters).fit(np.zeros((5, 4)), CLASSES)


@pytest.fixture
def from_text(tmp_path):
    def fit(text=RULES, encoding="utf-8", names=("qrs", "rr"), **parameters):
        path = tmp_path / "my.rules"
        path.write_bytes(text.encode(encoding))
        return Mamdani(path, **parameters).fit(np.zeros((3, len(names))), list("NVV"), names)

    return fit


@pytest.mark.parametrize(("centroid", "low"), [("summed", 0.13), ("integrated", 0.4 / 3)])
def test_both_centroids_of_a_rule_that_fires_fully(centroid, low):
    outputs = paper(centroid=centroid).outputs([TABLE_3[1][0]])[0]
    assert outputs == pytest.approx([low] * 4 + [1 - low])


def test_shipped_rules_give_table_3():
    rows, classes, outputs = zip(*TABLE_3, strict=True)
    assert tuple(paper().predict(rows)) == classes
    assert paper().outputs(rows).max(axis=1) == pytest.approx(outputs, abs=0.02)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("source", ["paper", "file", "learned"])
def test_equals_the_scikit_fuzzy_simulator(source, from_text):
    random = np.random.default_rng(0)
    if source == "paper":
        model, X = paper(centroid="integrated"), random.uniform(0, [8, 8, 7, 4], (2000, 4))
    elif source == "file":
        model, X = from_text(centroid="integrated"), random.uniform(0, [0.3, 2], (300, 2))
    else:
        X = random.random((300, 2))
        model = Mamdani(terms=3, centroid="integrated").fit(X, np.where(X[:, 0] > X[:, 1], *"NV"))
    X = X[model.rule_base_.strengths(X).any(axis=0)]
    assert len(X) > 100
    assert model.outputs(X) == pytest.approx(simulate(simulator_of(model), model, X), abs=1e-3)


def test_row_that_fires_no_rule(from_text):
    model, rows = from_text(), [[0.28, 1], [0.05, 0.9]]
    with pytest.warns(UserWarning, match="1 of 2 rows fire no rule"):
        assert list(model.predict(rows)) == ["V", "N"]
    assert list(model.outputs(rows)[0]) == [0.5, 0.5]
    assert model.explain(rows, 0).lines[0].startswith("No rule fires")


def test_inputs_find_their_columns_and_explain_themselves(from_text):
    lines = from_text(names=("rr", "other", "qrs")).explain([[0.9, 7, 0.175]], 0).lines
    assert lines[1] == "qrs is 0.175: wide 75%."
    assert lines[3:] == [
        "Rule 2 fires at 75%. If qrs is wide then N is likely and V is highly_likely."
    ]


def test_learned_rules_are_those_of_the_examples():
    X = np.array([[0, 0], [0, 1], [1, 0], [1, 1], [1, 1], [1, 1]], dtype=float)
    model = Mamdani(terms=2, class_weight=None).fit(np.r_[X, X[:1]], list("NVVNNVN"), ["a", "b"])
    assert sorted(model.summary().rules) == [
        "If a is high and b is high then N is highly_likely.",
        "If a is high and b is low then V is highly_likely.",
        "If a is low and b is high then V is highly_likely.",
        "If a is low and b is low then N is highly_likely.",
    ]


def test_memberships_are_in_the_features_units(from_text):
    wide = next(each for each in from_text().summary().memberships if each.term == "wide")
    assert np.interp([0.15, 0.2, 0.25], wide.x, wide.after) == pytest.approx([0.5, 1, 0], abs=1e-3)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_file_as_windows_saves_it(from_text, encoding):
    text = RULES.replace("\n", "\r\n").replace("    ", "\t")
    assert from_text(text, encoding).summary() == from_text().summary()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("input qrs", "input qrss", r":1: unknown feature column 'qrss'. Did you mean 'qrs'"),
        ("from 0 to 2", "from 2 to 0", ":4: the range must ascend"),
        ("from 0 to 2", "0 2", ":4: expected: input NAME"),
        ("input rr", "input qrs", ":4: input 'qrs' is declared twice"),
        ("input qrs", "# input qrs", ":2: expected an input"),
        ("    narrow", "input rr from 0 to 1\n    narrow", ":5: input 'rr' is declared twice"),
        ("triangle ", "triangel ", ":3: unknown shape 'triangel'. Did you mean 'triangle'"),
        ("0.2 0.25", "0.2", ":3: a triangle takes 3 numbers, not 2"),
        ("0.2 0.25", "0.3 0.25", ":3: the corners"),
        ("0.2 0.25", "0,2 0.25", ":3: '0,2' is not a finite number"),
        ("0.2 0.25", "0.2 nan", ":3: 'nan' is not a finite number"),
        ("0.4 0.1", "0.4 0", ":5: a gaussian takes"),
        ("usual   bell", "short bell", ":6: term 'short' is declared twice"),
        ("is wide then", "is broad then", ":9: unknown term of qrs 'broad'. Known: narrow, wide"),
        ("qrs is wide", "qt is wide", ":9: unknown input 'qt'"),
        ("is wide then", "is wide or rr is short then", ":9: 'or' and 'not'"),
        ("is wide then", "is wide and qrs is narrow then", ":9: 'qrs' appears twice"),
        ("wide then", "wide", ":9: expected: if"),
        ("N is likely", "N is likly", ":9: unknown verdict 'likly'. Did you mean 'likely'"),
        (RULES, "# nothing\n", ": has no rules"),
        (RULES, "input qrs from 0 to 1\n", ":1: this input has no terms"),
    ],
)
def test_mistakes_name_the_file_and_line(from_text, old, new, message):
    with pytest.raises(ValueError, match=r"my\.rules" + message):
        from_text(RULES.replace(old, new))


def test_class_that_training_lacks(from_text):
    with pytest.warns(UserWarning, match=r"my\.rules:9: unknown class 'F'"):
        model = from_text(RULES.replace("V is highly", "F is highly"))
    assert model.predict([[0.2, 1]])[0] == "F"
    with pytest.raises(ValueError, match=r"abdul-jabbar\.rules:\d+: unknown class 'pacemaker'"):
        Mamdani("abdul-jabbar").fit(np.zeros((2, 4)), ["N", "V"])


def test_missing_file(tmp_path):
    with pytest.raises(ValueError, match=r"none\.rules: cannot be read"):
        Mamdani(tmp_path / "none.rules").fit(np.zeros((2, 4)), ["N", "V"])
