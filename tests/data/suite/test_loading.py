import pytest

from arena import ArenaError
from arena.data.suite.loading import load_suite, shipped_suites

GOOD = """\
name: mine
data: mitdb
split: ds1-ds2
entries:
  - name: one
    features: [fft]
    classifier: gra
"""


@pytest.fixture
def load(tmp_path):
    def from_text(text, encoding="utf-8"):
        (tmp_path / "mine.yaml").write_text(text, encoding)
        return load_suite(tmp_path / "mine.yaml")

    return from_text


@pytest.mark.parametrize("name", shipped_suites())
def test_shipped_suites_load_by_name(name):
    assert load_suite(name).file == shipped_suites()[name]


@pytest.mark.parametrize(
    ("old", "new", "line", "says"),
    [
        ("split:", "splitt:", 3, "Did you mean 'split'"),
        ("ds1-ds2", "ds1-ds3", 3, "Did you mean 'ds1-ds2'"),
        ("ds1-ds2", "{patient-folds: {fold: 3}}", 3, "Did you mean 'folds'"),
        (
            "ds1-ds2",
            "{patient-folds: {folds: 1}}",
            3,
            "folds: should be greater than or equal to 2",
        ),
        ("classifier:", "clasifier:", 7, "Did you mean 'classifier'"),
        ("gra", "{gra: 5}", 7, "{name: {parameter: value}}"),
        ("gra", "gra\n    balance: much", 8, "'undersample' or 'oversample'"),
        ("gra", "gra\n    classifier: wnn", 8, "given twice"),
        ("gra", "gra\n  - {name: one}", 8, "two entries are named 'one'"),
        ("gra", "gra\n    grid: {xi: 5}", 8, "a list of values"),
        ("name: mine", "classes: aami", 1, "Did you mean 'aami5'"),
        ("name: mine", "classes: {a: [N], b: [N]}", 1, "in class 'a' already"),
        ("name: mine", "classes: {a: [N], A: [V]}", 1, "only in case"),
        ("name: mine", "claims: [{entry: on, metric: kappa, value: 1}]", 1, "Did you mean 'one'"),
        ("name: mine", "extends: mine.yaml", 1, "extends itself"),
        ("data: mitdb\n", "", 1, "'data' is missing"),
        ("  - name", "\t- name", 5, "not tabs"),
    ],
)
def test_a_mistake_is_given_with_file_line_and_cause(load, old, new, line, says):
    with pytest.raises(ArenaError) as caught:
        load(GOOD.replace(old, new))
    assert f"mine.yaml:{line}: " in str(caught.value)
    assert says in str(caught.value)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_a_suite_saved_on_windows_reads_the_same(load, encoding):
    assert load(GOOD.replace("\n", "\r\n"), encoding).model_dump() == load(GOOD).model_dump()


def test_yaml_traps_do_not_change_names(load):
    suite = load(
        GOOD + "records: [04015, 100, 118e06x, no]\nclasses: {no: [N], yes: [V]}\nstart: 3e2"
    )
    assert suite.records == ["04015", "100", "118e06x", "no"]
    assert (suite.classes, suite.start) == ({"no": ["N"], "yes": ["V"]}, 300)


def test_a_grid_gives_every_combination(load):
    grid = "    grid: {xi: [1, 2], features.fft.components: [6], balance: [10, oversample]}"
    entries = load(GOOD.replace("name: one", "name: xi{xi}") + grid).entries
    assert [e.name for e in entries] == [
        "xi1-6-10",
        "xi1-6-oversample",
        "xi2-6-10",
        "xi2-6-oversample",
    ]
    assert [e.classifier.parameters["xi"] for e in entries] == [1, 1, 2, 2]
    assert entries[3].features[0].parameters == {"components": 6}
    assert entries[3].balance == "oversample"


def test_lines_after_a_grid_are_still_right(load):
    with pytest.raises(ArenaError, match=r"mine.yaml:10: unknown option 'colums'"):
        load(GOOD + "    grid: {xi: [1, 2, 3]}\n  - name: two\n    colums: [a]")


def test_a_suite_that_expands_without_bound_is_refused(load):
    grid = ", ".join(f"p{number}: [1, 2, 3, 4, 5]" for number in range(30))
    with pytest.raises(ArenaError, match="more than 10,000 results"):
        load(GOOD + f"    grid: {{{grid}}}")
    doubling = "".join(f"x{n + 1}: &a{n + 1} [*a{n}, *a{n}, *a{n}]\n" for n in range(25))
    for aliases in ("x0: &a0 [1]\n" + doubling, "x: &a [*a]\n"):
        with pytest.raises(ArenaError, match="expands to more than"):
            load(aliases + GOOD)


def test_extending_keeps_the_protocol_and_drops_figures_that_no_longer_apply(load):
    base, same = load_suite("aami5"), load("extends: aami5\nentries: [{name: new}]")
    assert (same.name, same.split, same.published) == ("aami5", base.split, base.published)
    assert base.published
    assert not load("extends: aami5\nsplit: patient-folds").published


def test_entries_are_taken_from_another_suite_by_name(load):
    own = {entry.name: entry for entry in load_suite("aami5").entries}
    taken = load(GOOD + "  - {from: aami5, only: [wnn-meyer, lda]}").entries
    assert taken[1:] == [own["wnn-meyer"], own["lda"]]
    assert len(load(GOOD + "  - from: aami5").entries) == 1 + len(own)
    with pytest.raises(ArenaError, match=r"mine.yaml:8: unknown entry 'ldb'. Did you mean 'lda'"):
        load(GOOD + "  - {from: aami5, only: ldb}")
    with pytest.raises(ArenaError, match="takes its own entries"):
        load(GOOD + "  - from: mine.yaml")


def test_an_entry_takes_along_the_records_that_its_suite_says_guided_it(load, tmp_path):
    (tmp_path / "lender.yaml").write_text("extends: aami5\nguided: {gra: [svdb/800]}")
    assert load(GOOD + "  - {from: lender.yaml, only: gra}").entries[1].guided == ["svdb/800"]


@pytest.mark.parametrize(
    "more",
    [
        # Aliases that a grid multiplies; a search; a long text, repeated; conditions.
        f"    notes: [&a [{'1,' * 10}], &b [{'*a,' * 10}], [*b,*b,*b,*b,*b]]\n"
        "    grid: {a: &n [1,2,3,4,5,6,7,8,9], b: *n, c: *n, d: *n}",
        "    search: {a: &n [1,2,3,4,5,6,7,8,9], b: *n, c: *n, d: *n, e: *n, f: *n, g: *n}",
        f"notes: [&t {'x' * 600}, &a [{'*t,' * 25}], &b [{'*a,' * 25}], [{'*b,' * 25}]]",
        f"    notes: [&t {'x' * 600}, [{'*t,' * 40}]]\n"
        "    grid: {a: &n [1,2,3,4,5,6,7,8,9], b: *n, c: *n}",
    ],
)
def test_a_small_file_cannot_expand_past_the_limits(load, more):
    with pytest.raises(ArenaError, match=r"mine.yaml:\d+: .*expands to more than"):
        load(GOOD + more)


def test_what_is_typed_by_hand_is_read_as_it_was_meant(load):
    text = GOOD.replace("[fft]", "timing, fft").replace("gra", "{extra-trees: {max_depth: None}}")
    suite = load(
        text + "    search: {max_depth: [None, 3]}\nclasses: {None: N, größer: V}", "cp1252"
    )
    (entry,) = suite.entries
    assert [each.name for each in entry.features] == ["timing", "fft"]
    assert entry.classifier.parameters == {"max_depth": None}
    assert (entry.search, list(suite.classes)) == ({"max_depth": [None, 3]}, ["None", "größer"])


def test_the_texts_of_a_suite_give_it_again_after_its_files_have_changed(tmp_path):
    base, own = tmp_path / "base.yaml", tmp_path / "own.yaml"
    base.write_text("data: mitdb\nseed: 3\nentries: [{name: a, classifier: lda}]")
    own.write_text("extends: base.yaml\nentries: [{from: base.yaml}, {name: b}]")
    first = load_suite(own)
    base.unlink()
    own.write_text("data: svdb\nentries: [{name: c}]")
    assert load_suite(own, texts=first.texts).model_dump() == first.model_dump()
    assert [entry.name for entry in load_suite(own).entries] == ["c"]
