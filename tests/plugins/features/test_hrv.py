import numpy as np
import pytest

from arena import ECG
from arena.plugins.features.hrv import Hrv
from arena.plugins.features.hrv_cycles import HrvCycles

FS = 1000
NO_SIGNAL = ECG(np.empty((0, 1)), FS)


def beats_of(rr):
    return np.rint(np.r_[0, np.cumsum(rr)] * FS).astype(np.int64)


def swinging(seconds, swing):
    """Beats whose interval is half a second plus `swing(time)`."""
    times = [0.0]
    while times[-1] < seconds:
        times.append(times[-1] + 0.5 + swing(times[-1]))
    return beats_of(np.diff(times))


def hrv(beats):
    return dict(zip(Hrv.columns, Hrv().extract(NO_SIGNAL, beats)[0], strict=True))


def test_time_domain_by_hand():
    found = hrv(beats_of([0.8, 0.85, 0.6, 1.0, 0.8]))
    assert found["mean_rr"] == pytest.approx(0.81)
    assert found["rmssd"] == pytest.approx(np.sqrt((0.05**2 + 0.25**2 + 0.4**2 + 0.2**2) / 4))
    assert found["pnn50"] == 0.75  # a step of exactly 50 ms does not count
    assert found["early_then_late"] == 0.25


def test_time_domain_agrees_with_neurokit():
    nk = pytest.importorskip("neurokit2")
    beats = beats_of(np.random.default_rng(0).normal(0.8, 0.05, 300))
    ours, theirs = hrv(beats), nk.hrv_time(beats, sampling_rate=FS).iloc[0]
    for name, their_name in {"mean_rr": "MeanNN", "sdnn": "SDNN", "rmssd": "RMSSD"}.items():
        assert 1000 * ours[name] == pytest.approx(theirs[f"HRV_{their_name}"])
    assert 100 * ours["pnn50"] == pytest.approx(theirs["HRV_pNN50"], abs=0.5)


@pytest.mark.parametrize(("band", "hertz"), [("vlf", 0.02), ("lf", 0.1), ("hf", 0.2)])
def test_a_sine_puts_half_its_squared_height_in_its_band(band, hertz):
    found = hrv(swinging(600, lambda time: 0.03 * np.sin(2 * np.pi * hertz * time)))
    assert found[band] == pytest.approx(0.03**2 / 2, rel=0.1)
    assert found[f"{band}_share"] > 0.98


def test_cycles_are_found_where_they_are_and_a_missed_beat_is_not_one():
    beats = swinging(2400, lambda time: 0.05 * np.sin(2 * np.pi * time / 42) * (time > 1200))
    beats = np.delete(beats, np.searchsorted(beats, 600 * FS))
    rows = HrvCycles().extract(NO_SIGNAL, beats)
    quiet, cycling = (
        dict(zip(HrvCycles.columns, rows[np.searchsorted(beats, at * FS)], strict=True))
        for at in (600, 1800)
    )
    assert np.exp(cycling["share_0.018hz_300s"]) > 0.8
    assert cycling["power_0.018hz_300s"] - quiet["power_0.018hz_300s"] > np.log(1000)
    assert quiet["outliers_60s"] > 0 == round(cycling["outliers_60s"], 9)


@pytest.mark.parametrize("count", range(9))
@pytest.mark.parametrize("step", [1, 800])
def test_few_beats_give_finite_rows(count, step):
    beats = np.arange(count) * step
    for extractor, rows in ((Hrv(), 1), (HrvCycles(), count)):
        found = extractor.extract(NO_SIGNAL, beats)
        assert found.shape == (rows, len(extractor.columns))
        assert np.isfinite(found).all()
