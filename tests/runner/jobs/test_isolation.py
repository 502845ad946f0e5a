import pytest
from workbench import by_name, classifier_file, entry

from arena import ArenaError

FAULTS = {
    "raises": ("raise KeyError('lost')", "KeyError: 'lost' (raises.py:7)"),
    "hangs": ("time.sleep(600)", "time limit"),
    "exits": ("sys.exit(0)", "called exit(0)"),
    "vanishes": ("os._exit(0)", "crashed its process"),
    "crashes": ("import ctypes; ctypes.string_at(0)", "crashed its process"),
    "reads": ("input()", "EOFError"),
    "short": ("return ['N']", "one class for each"),
    "codes": ("return [0] * len(X)", "class names"),
    "refuses": ("import arena; arena.read_text('nowhere.txt')", "nowhere.txt"),
}
ON_IMPORT = {"typo": "def (", "missing": "import no_such_module", "dies": "os._exit(3)"}


def test_a_faulty_plugin_fails_its_own_entry_and_no_other(bench):
    for name, (predict, _) in FAULTS.items():
        bench.write(f"{name}.py", classifier_file(name, predict))
    for name, preamble in ON_IMPORT.items():
        bench.write(f"{name}.py", classifier_file(name, "pass", preamble))
    bench.write("chatty.py", classifier_file("chatty", "print('hi'); return ['N'] * len(X)"))
    names = [*FAULTS, *ON_IMPORT, "chatty"]
    entries = [entry(name, classifier=name) for name in names]
    suite = bench.suite(*entries, entry(), plugins=[f"{name}.py" for name in names])
    results = by_name(bench.run(suite, time_limit=15, jobs=2))
    assert {name for name in results if results[name]["status"] == "ok"} == {"nearest", "chatty"}
    for name, (_, reason) in FAULTS.items():
        assert reason in results[name]["error"]
    assert "SyntaxError" in results["typo"]["error"]
    assert "no_such_module" in results["missing"]["error"]
    assert "exit code 3" in results["dies"]["error"]


def test_two_plugins_of_one_name_are_both_named(bench):
    bench.write("twin.py", classifier_file("nearest", "pass"))
    with pytest.raises(ArenaError, match=r"quick\.py.*twin\.py"):
        bench.run(bench.suite(plugins=["twin.py"]))


def test_two_helpers_of_one_name_are_refused(bench):
    for name in "ab":
        bench.write(f"{name}/plugin.py", classifier_file(name, "pass", "import helper"))
        bench.write(f"{name}/helper.py", f"NAME = {name!r}")
    with pytest.raises(ArenaError, match="two helper modules"):
        bench.run(bench.suite(plugins=["a/plugin.py", "b/plugin.py"]))


def test_a_plugin_whose_library_is_absent_is_listed_and_does_not_fail(bench):
    source = classifier_file("peer", "pass").replace(
        "Method:", "Method:\n    requires = ['absent']"
    )
    bench.write("peer.py", source)
    results = bench.run(bench.suite(entry("peer", classifier="peer"), entry(), plugins=["peer.py"]))
    assert results["not_installed"] == [{"name": "peer", "needs": ["absent"]}]
    assert list(by_name(results)) == ["nearest"]


def test_a_configured_pipeline_takes_parameters_and_the_seed(bench):
    bench.write(
        "pipe.py",
        """
        from sklearn.dummy import DummyClassifier
        from sklearn.pipeline import make_pipeline
        from arena import hookimpl
        @hookimpl
        def arena_classifiers(): return {"pipe": make_pipeline(DummyClassifier())}
        """,
    )
    guessing = entry(classifier={"pipe": {"dummyclassifier__strategy": "uniform"}})
    suite = bench.suite(guessing, plugins=["pipe.py"])
    first, again = (bench.run(suite, repeats=2, cache=False)["entries"][0] for _ in range(2))
    assert first["seeds"] == again["seeds"]
    assert first["seeds"][0]["records"] != first["seeds"][1]["records"]
