from pathlib import Path

import edfio
import numpy as np
import pytest
from made_recordings import heartbeats, read

from arena.formats.leads import choose_channels
from arena.formats.names import names_a_lead
from arena.formats.recording import Channel, Hints
from arena.formats.table_in_memory import ecg_of_table


@pytest.mark.parametrize(
    "name", ["MLII", "aVF", "V2-V3", "mod.V1", "D4", "ML5", "CM5", "EKG 1", "lead_ii", "ECG1"]
)
def test_leads(name):
    assert names_a_lead(name)


@pytest.mark.parametrize("name", ["EEG Fpz-Cz", "ECG HR", "lead off", "Resp", "ABP", "mV", "time"])
def test_other_signals(name):
    assert not names_a_lead(name)


def test_a_suites_own_name_for_a_lead_is_found_among_nameless_signals():
    channels = [Channel("chan1"), Channel("chan2")]
    choice = choose_channels(Path("a.csv"), channels, Hints(prefers=("Chan2", 0)))
    assert (choice.leads, choice.chosen, choice.open) == ([0, 1], 1, False)


LEADS, _ = heartbeats(10)
UNNAMED = np.c_[np.round(np.sin(np.arange(len(LEADS)) / 200), 2), LEADS]


def saved(folder, ending):
    path = folder / f"a.{ending}"
    if ending == "csv":
        np.savetxt(path, UNNAMED, delimiter=",")
    elif ending == "npy":
        np.save(path, UNNAMED)
    elif ending == "edf":
        signals = [edfio.EdfSignal(x, 360, label=f"ch{at}") for at, x in enumerate(UNNAMED.T)]
        edfio.Edf(signals).write(path)
    else:
        np.rint(200 * UNNAMED).astype("<i2").tofile(folder / "a.dat")
        path.write_text("a 3 360\n" + "a.dat 16\n" * 3)
    return path


@pytest.mark.parametrize("ending", ["csv", "npy", "edf", "hea"])
def test_every_format_takes_the_first_unnamed_signal_that_looks_like_an_ecg(tmp_path, ending):
    ecg, notes = read(saved(tmp_path, ending), fs=360)
    assert ecg.lead == 0 and "the first that looks like one" in notes
    assert ecg.leads == pytest.approx(LEADS, abs=1e-4)
    ecg, notes = read(saved(tmp_path, ending), fs=360, lead="2")
    assert ecg.lead == 1 and "--lead" not in notes
    assert ecg.leads == pytest.approx(LEADS, abs=1e-4)


def test_so_does_a_table_in_memory():
    assert ecg_of_table(UNNAMED, 360, ()).signal == pytest.approx(LEADS[:, 0])
