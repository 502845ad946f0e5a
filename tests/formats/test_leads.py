from pathlib import Path

import pytest

from arena.formats.leads import choose_channels
from arena.formats.names import names_a_lead
from arena.formats.recording import Channel, Hints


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
