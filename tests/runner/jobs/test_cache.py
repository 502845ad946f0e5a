import json
import shutil

import pytest
from workbench import by_name, classifier_file, entry

SAYS_WHAT_ITS_HELPER_SAYS = classifier_file(
    "parrot", "return [helper.say()] * len(X)", "import helper"
)


def steps(bench):
    return len(bench.calls("extract")), len(bench.calls("fit"))


def called(result):
    return {key[1] for key in result["confusion"]}


def test_work_is_shared_and_redone_only_when_its_inputs_change(bench, cohort, monkeypatch):
    bench.data = shutil.copytree(cohort, bench.folder / "cohort")
    jittered = entry("other", classifier={"nearest": {"jitter": 0.1}})
    first = bench.run(bench.suite(entry(), jittered))
    assert steps(bench) == (6, 2)
    assert bench.run(bench.suite(entry(), jittered)) == first
    assert steps(bench) == (0, 0)
    bench.run(bench.suite(entry("renamed"), name="another-suite"))
    assert steps(bench) == (0, 0)
    bench.run(bench.suite(entry(), entry("other", classifier={"nearest": {"jitter": 0.2}})))
    assert steps(bench) == (0, 1)
    bench.run(bench.suite(seed=1))
    assert steps(bench) == (0, 1)

    signal = bytearray((bench.data / "p0.dat").read_bytes())
    signal[999] ^= 1
    (bench.data / "p0.dat").write_bytes(signal)
    assert bench.run(bench.suite())["protocol"] != first["protocol"]
    assert steps(bench) == (1, 1)

    bench.write("site/library-2.0.dist-info/METADATA", "Name: library\nVersion: 2.0")
    monkeypatch.syspath_prepend(bench.folder / "site")
    bench.run(bench.suite())
    assert steps(bench) == (6, 1)


@pytest.mark.parametrize(
    ("helper", "edited"),
    [
        ("def say(): return 'N'", "helper.py"),
        ("def say():\n    from inner.deep import WORD\n    return WORD", "inner/deep.py"),
        (
            "import importlib\ndef say(): return importlib.import_module('inner.deep').WORD",
            "inner/deep.py",
        ),
        (
            "import os\ndef say(): return open(os.path.join(__file__[:-9], 'word.txt')).read()",
            "word.txt",
        ),
    ],
)
def test_editing_a_helper_recomputes_its_entry_alone(bench, helper, edited):
    files = {"helper.py": helper, "inner/deep.py": "WORD = 'N'", "word.txt": "N"}
    for name, text in (files | {"parrot.py": SAYS_WHAT_ITS_HELPER_SAYS}).items():
        bench.write(name, text)
    suite = bench.suite(entry("parrot", classifier="parrot"), entry(), plugins=["parrot.py"])
    assert called(by_name(bench.run(suite))["parrot"]) == {"n"}
    bench.write(edited, files[edited].replace("N", "V"))
    assert called(by_name(bench.run(suite))["parrot"]) == {"v"}
    assert steps(bench) == (0, 0)


def test_a_file_given_as_a_parameter_counts_by_content(bench):
    source = classifier_file("reader", "return [open(self.file).read()] * len(X)")
    constructor = "Method:\n    def __init__(self, file=None): self.file = file"
    bench.write("reader.py", source.replace("Method:", constructor))
    suite = bench.suite(entry(classifier={"reader": {"file": "word.txt"}}), plugins=["reader.py"])
    for word in "NV":
        bench.write("word.txt", word)
        assert called(bench.run(suite)["entries"][0]) == {word.lower()}


def test_a_built_in_classifier_depends_on_its_helpers_and_not_on_its_neighbours():
    from arena.runner.jobs.code import code_of

    names = {files.first.name for files in code_of("arena.plugins.classifiers.wnn").files}
    assert {"wnn.py", "_wavelets.py"} <= names
    assert not {"gra.py", "anfis.py", "api.py"} & names


def test_a_failure_is_not_cached(bench):
    bench.write("flaky.py", classifier_file("flaky", "return [os.environ['WORD']] * len(X)"))
    suite = bench.suite(entry(classifier="flaky"), plugins=["flaky.py"])
    assert bench.run(suite)["entries"][0]["status"] == "failed"
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("WORD", "N")
        assert bench.run(suite)["entries"][0]["status"] == "ok"


def test_a_plugin_edited_during_the_run_is_not_cached_under_its_old_source(bench):
    edits = "open(helper.__file__, 'a').write('#'); return ['N'] * len(X)"
    bench.write("editor.py", classifier_file("editor", edits, "import helper"))
    suite = bench.suite(entry(classifier="editor"), plugins=["editor.py"])
    for _ in range(2):
        helper = bench.write("helper.py", "")
        bench.run(suite)
        assert helper.read_text() == "#"


def test_a_damaged_or_unwritable_cache_only_costs_time(bench, monkeypatch):
    first = bench.run(bench.suite())["entries"][0]
    for number, path in enumerate(sorted((bench.folder / "cache" / "jobs").glob("*/*"))):
        content = bytearray(path.read_bytes())
        content[60::500] = bytes(byte ^ 1 for byte in content[60::500])
        path.write_bytes(content if number % 2 else content[:10])
    assert bench.run(bench.suite())["entries"][0]["records"] == first["records"]
    assert steps(bench) == (6, 1)
    monkeypatch.setenv("ARENA_CACHE", str(bench.write("a-file", "")))
    assert bench.run(bench.suite())["entries"][0]["records"] == first["records"]


def test_the_cache_can_be_inspected_and_cleared(bench):
    bench.run(bench.suite())
    assert ["extract", "6"] in [
        line.split()[:2] for line in bench.command("cache").stdout.splitlines()
    ]
    assert bench.command("cache", "clear").returncode == 0
    bench.run(bench.suite())
    assert steps(bench) == (6, 1)


def test_two_suites_each_get_their_own_helper(bench):
    suites = []
    for word in "NV":
        bench.write(f"{word}/helper.py", f"def say(): return {word!r}")
        bench.write(f"{word}/parrot.py", SAYS_WHAT_ITS_HELPER_SAYS)
        options = {"name": word.lower(), "plugins": [f"{word}/parrot.py"]}
        text = bench.suite(entry(classifier="parrot"), **options).read_text()
        suites.append(bench.write(f"{word}.yaml", text))
    bench.write("helper.py", "def say(): return 'S'")  # in the working folder, and nobody's
    done = bench.command("run", *suites, "--jobs", "1", "--offline", "--json", "both.json")
    both = json.loads((bench.folder / "both.json").read_text())
    assert [called(each["entries"][0]) for each in both] == [{"n"}, {"v"}], done.stderr
    assert called(bench.run(suites[1])["entries"][0]) == {"v"}


READERS = {
    "a path in pieces": "(HERE / 'models' / 'v1' / 'weights.pt').read_text()",
    "by another program": "os.popen(f'cat {HERE}/models/v{1}/weights.pt').read()",
    "a name worked out": "(HERE / 'sledom'[::-1] / 'v1' / 'tp.sthgiew'[::-1]).read_text()",
    "once, on import": "AT_IMPORT",
}


@pytest.mark.parametrize("how", READERS)
def test_weights_below_a_plugin_are_seen(bench, how):
    preamble = "import pathlib\nHERE = pathlib.Path(__file__).parent\n"
    preamble += "AT_IMPORT = max(HERE.glob('mod*/*/*')).read_text()" * (how == "once, on import")
    for folder in ("one", "two"):
        source = classifier_file("reader", f"return [{READERS[how]}] * len(X)", preamble)
        bench.write(f"{folder}/reader.py", source)
    for folder, word in [("one", "N"), ("one", "V"), ("two", "S")]:
        bench.write(f"{folder}/models/v1/weights.pt", word)
        suite = bench.suite(
            entry(classifier="reader"), entry("other"), plugins=[f"{folder}/reader.py"]
        )
        assert called(by_name(bench.run(suite))["nearest"]) == {word.lower()}
    assert steps(bench) == (0, 0)


def test_a_plugin_that_reads_an_unchanged_file_and_writes_a_log_stays_cached(bench):
    reads = "open(HERE + '/' + 'gol'[::-1], 'a').write('x'); "
    reads += "return [open(HERE + '/W'.lower()).read()] * len(X)"
    bench.write("w", "N")
    bench.write("r.py", classifier_file("reader", reads, "HERE = os.path.dirname(__file__)"))
    for _ in range(2):
        bench.run(bench.suite(entry(classifier="reader"), plugins=["r.py"]))
    assert (bench.folder / "log").read_text() == "x"


@pytest.mark.parametrize(
    "options",
    [
        {"classifier": "reader", "search": {"file": ["word.txt"]}},
        {"classifier": {"reader": {"file": ["word.txt"]}}},
    ],
)
def test_a_file_under_search_or_in_a_list_counts_by_content(bench, options):
    read = "return [os.popen('cat ' + ''.join(self.file)).read()] * len(X)"
    constructor = "Method:\n    def __init__(self, file=None): self.file = file"
    bench.write("reader.py", classifier_file("reader", read).replace("Method:", constructor))
    for word in "NV":
        bench.write("word.txt", word)
        results = bench.run(bench.suite(entry(**options), plugins=["reader.py"]))
        assert called(results["entries"][0]) == {word.lower()}
