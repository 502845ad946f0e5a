import numpy as np
import pytest
from drawn_beats import CYCLE_S, draw

from arena import ECG, create, load_record
from arena.plugins.features import house
from arena.plugins.features.house import HouseFeatures, _local, _rhythm
from arena.plugins.features.house._rhythm import sway_columns

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

MIXED = ("N" * 9 + "S" + "N" * 9 + "V") * 6 + "NNN"


def describe(ecg, beats):
    features = HouseFeatures()
    return dict(zip(features.columns, features.extract(ecg, beats).T, strict=True))


def assert_only_v_is_odd(columns, labels):
    off = columns["qrs_off"]
    assert off[labels == "V"].min() > 0 > -2 > off[labels != "V"].max()


@pytest.mark.parametrize("fs", [100, 128, 360, 1000])
def test_timing_and_shape_are_read_at_any_rate(fs):
    ecg, beats, labels = draw(MIXED, fs)
    columns = describe(ecg, beats)
    assert_only_v_is_odd(columns, labels)
    assert np.exp(columns["rr_near"][labels == "S"]) == pytest.approx(0.6, abs=0.03)
    assert np.exp(columns["rr_usual"]) == pytest.approx(CYCLE_S, abs=0.02)
    assert columns["qrs_wider"][labels == "V"].min() > 0.3


def test_gain_polarity_and_the_order_of_leads_do_not_matter():
    ecg, beats, _ = draw(MIXED)
    changed = ECG(ecg.leads[:, ::-1] * [-20, 0.1] + 3, ecg.fs)
    features = HouseFeatures()
    assert features.extract(changed, beats) == pytest.approx(features.extract(ecg, beats), abs=0.01)


def test_the_second_lead_can_be_left_unread():
    ecg, beats, _ = draw(MIXED)
    alone = HouseFeatures().extract(ECG(ecg.leads[:, 1], ecg.fs), beats)
    chosen = ECG(ecg.leads, ecg.fs, lead=1)
    assert np.array_equal(HouseFeatures(second_lead=False).extract(chosen, beats), alone)
    assert not np.allclose(HouseFeatures().extract(chosen, beats), alone)


def test_leaving_groups_out_changes_no_other_column():
    ecg, beats, _ = draw(MIXED)
    whole, fewer = describe(ecg, beats), HouseFeatures(without=["kin", "p", "run"])
    assert fewer.columns == tuple(at for at in whole if not at.startswith("run_"))
    assert np.array_equal(fewer.extract(ecg, beats).T, [whole[name] for name in fewer.columns])


@pytest.mark.parametrize("without", ["t", ["atria"], house.GROUPS, None, 3])
def test_without_must_list_some_groups(without):
    with pytest.raises(ValueError, match="without must list some of qrs, t, rr"):
        HouseFeatures(without=without)


@pytest.mark.parametrize("period", [4.5, 8])
def test_a_sine_of_intervals_has_its_own_autocorrelation(period):
    rr = 0.1 * np.sin(2 * np.pi * np.arange(300) / period)
    columns = sway_columns(rr, np.ones(300, bool))
    assert columns["sway_far_next"][150] == pytest.approx(np.cos(2 * np.pi / period), abs=0.05)
    assert columns["sway_unforeseen"][150] == pytest.approx(0, abs=0.15)


def test_percentile_agrees_with_numpy_in_each_column():
    values = np.random.default_rng(0).normal(size=(30, 2))
    padded = np.pad(values, ((4, 4), (0, 0)), "reflect")
    expected = [np.median(padded[at : at + 9], axis=0) for at in range(30)]
    assert np.array_equal(_local.percentile(values, 4), expected)


def test_marks_anywhere_in_the_complex_give_the_same_intervals():
    ecg, beats, labels = draw(MIXED)
    moved = beats + np.random.default_rng(1).integers(-14, 15, len(beats))  # 40 ms
    columns = describe(ecg, moved)
    assert_only_v_is_odd(columns, labels)
    assert np.exp(columns["rr"][1:]) == pytest.approx(np.diff(beats) / ecg.fs, abs=0.015)


def test_the_normal_shape_need_not_be_the_commonest():
    ecg, beats, labels = draw("NVV" * 40)
    assert_only_v_is_odd(describe(ecg, beats), labels)


def test_every_beat_of_a_long_run_sees_its_abrupt_start():
    ecg, beats, labels = draw("N" * 40 + "S" * 150 + "N" * 40)
    onset = describe(ecg, beats)["run_onset"]
    assert onset[labels == "S"] == pytest.approx(-np.log(0.6), abs=0.05)
    assert not onset[labels == "N"].any()


@pytest.mark.parametrize("lost", [0.0, np.nan])
@pytest.mark.parametrize("lead", [0, 1])
@pytest.mark.parametrize("share", [0.3, 0.7, 1.0])
def test_a_lead_that_falls_off_gives_way_to_the_other(lost, lead, share):
    ecg, beats, labels = draw(MIXED)
    leads = ecg.leads.copy()
    leads[: round(share * len(leads)), lead] = lost
    off = describe(ECG(leads, ecg.fs), beats)["qrs_off"]
    assert off[labels == "V"].min() > np.percentile(off[labels != "V"], 95) + 1


@pytest.mark.parametrize("count", [0, 1, 2, 3, 11])
@pytest.mark.parametrize("signal", ["drawn", "one lead", "flat", "invalid", "one sample", "none"])
def test_any_few_beats_get_finite_rows(count, signal):
    ecg, beats, _ = draw(MIXED[:11])
    leads = {
        "drawn": ecg.leads,
        "one lead": ecg.signal,
        "flat": np.ones(4000),
        "invalid": np.full(4000, np.nan),
        "one sample": np.ones(1),
        "none": np.empty(0),
    }[signal]
    rows = HouseFeatures().extract(ECG(leads, ecg.fs), beats[:count])
    assert rows.shape == (count, len(HouseFeatures().columns))
    assert np.isfinite(rows).all()


def test_repeated_marks_and_marks_at_the_ends_get_finite_rows():
    ecg, beats, _ = draw(MIXED[:11])
    marks = np.r_[0, 0, beats.repeat(2), len(ecg.leads) - 1]
    assert np.isfinite(HouseFeatures().extract(ecg, marks)).all()


def test_blocks_join_without_a_seam(monkeypatch):
    ecg, beats, labels = draw(MIXED * 3)
    whole = describe(ecg, beats)
    monkeypatch.setattr(house, "BLOCK_BEATS", 50)
    pieces = describe(ecg, beats)
    assert_only_v_is_odd(pieces, labels)
    assert pieces["rr_near"] == pytest.approx(whole["rr_near"], abs=0.02)


def test_a_long_gap_starts_a_new_block():
    beats = np.r_[0:5, 1000:1003]
    assert list(house._blocks(beats, 1.0)) == [(slice(0, 5),) * 2, (slice(5, 8),) * 2]


@pytest.mark.parametrize("length", [1, 2, 7, 8, 9, 100])
def test_first_above_agrees_with_a_plain_search(length):
    values = np.random.default_rng(length).normal(size=length)
    limits = values + 0.8
    expected = [
        next((j for j in range(i, length) if values[j] > limits[i]), length) for i in range(length)
    ]
    assert _rhythm.first_above(values, limits).tolist() == expected


def test_mean_of_agrees_with_a_plain_loop():
    random = np.random.default_rng(0)
    values, chosen = random.normal(size=(40, 2)), random.random(40) < 0.5
    rows = np.flatnonzero(chosen)
    expected = [values[np.r_[rows[rows < i][-3:], rows[rows > i][:3]]].mean(0) for i in range(40)]
    assert _local.mean_of(values, chosen, 3) == pytest.approx(np.array(expected))


def test_rounding_moves_no_beat_and_few_rows(database):
    """Record 200 has many odd beats, and flat-topped ones."""
    record, detector = load_record(database("mitdb") / "200"), create("detector", "house")
    ecg = record.ecg
    rounded = ECG(
        ecg.leads + np.random.default_rng(0).uniform(-5e-5, 5e-5, ecg.leads.shape), ecg.fs
    )
    rows = [HouseFeatures().extract(each, record.beats) for each in (ecg, rounded)]
    assert (np.abs(rows[0] - rows[1]).max(axis=1) > 0.05).mean() < 0.05
    assert (
        detector.detect(rounded.signal, ecg.fs).tolist()
        == detector.detect(ecg.signal, ecg.fs).tolist()
    )
