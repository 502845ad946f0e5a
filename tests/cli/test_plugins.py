import re

from workbench import ROOT

FAULTY = """
import time
import numpy as np
from arena import hookimpl

class Careless:
    def extract(self, ecg, beats):
        signal = ecg.signal
        signal /= signal.max()
        width = round(0.05 * ecg.fs)
        return np.array([signal[b - width : b + width] + np.random.rand() for b in beats])

class Stuck:
    def detect(self, signal, fs):
        time.sleep(600)

@hookimpl
def arena_features(): return {"careless": Careless}
@hookimpl
def arena_detectors(): return {"stuck": Stuck}
"""


def test_check_finds_each_fault_and_says_how_to_mend_it(bench):
    done = bench.command("plugins", "check", bench.write("faulty.py", FAULTY), "--time-limit", "5")
    assert done.returncode == 1
    assert re.findall(r"FAILED ([\w ]+):", done.stdout) == [
        "shapes",
        "determinism",
        "inputs left unchanged",
        "other rates",
        "flat signal",
        "ends of the record",
    ]
    assert done.stdout.count("To mend:") == 6
    assert "time limit" in done.stdout


def test_the_one_file_examples_are_short_and_keep_the_contract(bench):
    files = sorted((ROOT / "examples/one-file").glob("*.py"))
    assert [len(file.read_text().splitlines()) <= 15 for file in files] == [True] * 3
    done = bench.command("plugins", "check", *files)
    assert done.returncode == 0, done.stdout
    assert done.stdout.count("ok     shapes") == 3


def test_every_built_in_plugin_keeps_the_contract(bench):
    done = bench.command("plugins", "check", "--time-limit", "300")
    assert done.returncode == 0, done.stdout
    assert "classifier wnn" in done.stdout


def test_list_shows_kind_origin_parameters_and_citation(bench):
    bench.write("broken.py", "import nothing_of_the_sort")
    done = bench.command("plugins", "list", "--plugin", "quick.py", "--plugin", "broken.py")
    shown = " ".join(done.stdout.split())
    assert "classifier nearest (quick.py) jitter=0.0" in shown
    assert re.search(r"classifier gra \(built-in\) .*xi=5.*Lin", shown)
    assert "nothing_of_the_sort" in shown
