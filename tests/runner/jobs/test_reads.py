"""The cache answers only when it can vouch for the answer."""

import importlib
import sqlite3
import sys

import pytest
from workbench import classifier_file, entry

# The name of the file is in no source, so that only watching the plugin can find it.
PREAMBLE = """
import pathlib, sqlite3, subprocess
from concurrent.futures import ThreadPoolExecutor
from quick import log
PATH = pathlib.Path(__file__).parent / 'drow'[::-1]
"""


def said(bench, suite=None, **options):
    (result,) = bench.run(suite or bench.folder / "suite.yaml", quiet=False, **options)["entries"]
    return result["error"] or "".join({key[1] for key in result["confusion"]}).upper()


def write_reader(bench, word, preamble=""):
    predict = f"log(step='read'); return [{word}] * len(X)"
    bench.write("reader.py", classifier_file("reader", predict, PREAMBLE + preamble))
    bench.suite(entry(classifier="reader"), plugins=["reader.py"])


def in_file(bench, monkeypatch, word):
    bench.write("word", word)


def by_being_there(bench, monkeypatch, word):
    if word == "V":
        bench.write("word", "")


def in_variable(bench, monkeypatch, word):
    if word == "V":
        monkeypatch.setenv("WORD", word)


def in_database(bench, monkeypatch, word):
    database = sqlite3.connect(bench.folder / "word", isolation_level=None)
    database.execute(f"pragma user_version = {ord(word)}")
    database.close()


def on_the_path(bench, monkeypatch, word):
    monkeypatch.syspath_prepend(bench.write(f"{word}/drow.py", f"WORD = {word!r}").parent)


@pytest.mark.parametrize(
    ("word", "keep", "named"),
    [
        ("PATH.read_text()", in_file, "word"),
        ("open(PATH, 'r+').read()", in_file, "word"),
        ("ThreadPoolExecutor().submit(PATH.read_text).result()", in_file, "word"),
        ("'NV'[PATH.exists()]", by_being_there, "word"),
        ("os.getenv('WORD', 'N')", in_variable, "$WORD"),
        ("chr(*next(sqlite3.connect(PATH).execute('pragma user_version')))", in_database, "word"),
        ("__import__(PATH.name[::-1]).WORD", on_the_path, "module drow"),
    ],
)
def test_what_can_be_followed_is_cached_until_it_changes(
    bench, monkeypatch, capsys, word, keep, named
):
    write_reader(bench, word)
    keep(bench, monkeypatch, "N")
    assert said(bench) == said(bench) == "N" and not bench.calls("read")
    assert "Recomputed" not in capsys.readouterr().err
    keep(bench, monkeypatch, "V")
    assert said(bench) == "V"
    (line,) = [each for each in capsys.readouterr().err.splitlines() if "Recomputed" in each]
    assert named in line


@pytest.mark.parametrize(
    ("action", "reason"),
    [
        ("subprocess.run(['true'])", "starts another program"),
        ("os.system('true')", "starts another program"),
        ("__import__('socket').getaddrinfo('127.0.0.1', 9)", "uses the network"),
        ("__import__('ctypes').CDLL(__import__('_ctypes').__file__)", "compiled code of _ctypes"),
        ("__import__('psutil')", "compiled code of psutil"),
    ],
)
def test_what_cannot_be_followed_is_recomputed_and_a_line_says_why(bench, capsys, action, reason):
    write_reader(bench, f"[{action}, 'N'][1]")
    assert said(bench) == said(bench) == "N"
    assert bench.calls("read") and not bench.calls("extract")
    lines = [each for each in capsys.readouterr().err.splitlines() if "not cached" in each]
    assert len(lines) == 2 and "reader.py" in lines[0] and reason in lines[0]


def test_a_plugin_can_say_what_its_program_depends_on(bench):
    word = "subprocess.check_output(['cat', PATH], text=True)"
    write_reader(bench, word)
    source = (bench.folder / "reader.py").read_text()
    bench.write("reader.py", source.replace("Method:", "Method:\n    depends_on = [PATH]"))
    bench.write("word", "N")
    assert said(bench) == said(bench) == "N" and not bench.calls("read")
    bench.write("word", "V")
    assert said(bench) == "V"


def test_a_relative_path_means_another_file_in_another_folder(bench, monkeypatch):
    write_reader(bench, "open(PATH.name).read()")
    for word in "NV":
        monkeypatch.chdir(bench.write(f"{word}/word", word).parent)
        assert said(bench) == word


def test_a_library_reinstalled_under_its_old_version_is_another(bench, monkeypatch):
    monkeypatch.syspath_prepend(bench.folder / "site")
    for listed in ("one", "another"):
        bench.write("site/library-1.0.dist-info/METADATA", "Name: library\nVersion: 1.0")
        bench.write("site/library-1.0.dist-info/RECORD", listed)
        bench.run(bench.suite())
        assert bench.calls("fit")


@pytest.fixture
def cell(bench, monkeypatch):
    """Runs code as a notebook does, and gives what its class `Mine` says in the arena."""
    monkeypatch.chdir(bench.folder)
    monkeypatch.syspath_prepend(bench.folder)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    namespace = {"__name__": "__main__"}

    def run(code="", word=None):
        importlib.invalidate_caches()
        if word:
            code += "\nclass Mine:\n def fit(self, X, y): pass\n"
            code += f" def predict(self, X): return [{word}] * len(X)"
        exec(code, namespace)
        return said(bench, bench.suite(), entries=[entry(classifier=namespace["Mine"])])

    yield run
    for name in ("config", "mine"):
        sys.modules.pop(name, None)


@pytest.mark.parametrize(
    ("code", "word"),
    [
        ("", "open('config.py').read()[8]"),
        ("", "__import__('config').WORD"),
        ("import config", "config.WORD"),
    ],
)
def test_a_notebook_class_follows_its_files_and_helpers(bench, cell, code, word):
    bench.write("config.py", "WORD = 'N'")
    assert cell(code, word) == "N"
    bench.write("config.py", "WORD = 'V'")
    assert cell() == "V"


@pytest.mark.parametrize(
    ("word", "setting"),
    [
        ("config.WORD", "config.WORD = {!r}"),
        ("config.say()", "config.WORD = {!r}"),
        ("config.TABLE['word']", "config.TABLE['word'] = {!r}"),
        ("config.Options.word", "config.Options.word = {!r}"),
        ("config.say()", "config.say = lambda: {!r}"),
    ],
)
def test_a_setting_made_in_a_cell_reaches_the_worker(bench, cell, word, setting):
    source = "WORD = 'N'\nTABLE = {'word': 'N'}\ndef say(): return WORD\nclass Options: word = 'N'"
    bench.write("config.py", source)
    assert cell("import config", word) == "N"
    assert [cell(setting.format(each)) for each in "VS"] == ["V", "S"]


def test_a_plugin_that_is_named_cannot_take_a_setting_and_says_so(bench, cell):
    bench.write("config.py", "WORD = 'N'")
    bench.write(
        "mine.py", classifier_file("mine", "return [config.WORD] * len(X)", "import config")
    )
    assert cell("import config; Mine = 'mine:Method'") == "N"
    assert "config.WORD is not as its file sets it" in cell("config.WORD = 'V'")
    assert cell("from mine import Method as Mine") == "V"


def test_parameters_in_another_order_are_the_same_try(bench):
    weights = {"N": 1, "S": 2, "V": 3}
    given = {"max_depth": 2, "class_weight": weights}
    turned = {"class_weight": dict(reversed(weights.items())), "max_depth": 2}
    results = [
        bench.run(bench.suite(entry(classifier={"sklearn.tree:DecisionTreeClassifier": each})))
        for each in (given, dict(reversed(given.items())), turned, given | {"max_depth": 3})
    ]
    assert [each["entries"][0]["tries"] for each in results] == [1, 1, 1, 2]
    assert results[0]["entries"][0]["fingerprint"] == results[1]["entries"][0]["fingerprint"]
