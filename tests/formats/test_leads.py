import pytest

from arena.formats.names import names_a_lead


@pytest.mark.parametrize(
    "name", ["MLII", "aVF", "V2-V3", "mod.V1", "D4", "ML5", "CM5", "EKG 1", "lead_ii", "ECG1"]
)
def test_leads(name):
    assert names_a_lead(name)


@pytest.mark.parametrize("name", ["EEG Fpz-Cz", "ECG HR", "lead off", "Resp", "ABP", "mV", "time"])
def test_other_signals(name):
    assert not names_a_lead(name)
