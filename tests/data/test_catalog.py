"""The suites that test across databases, on small records in each database's layout."""

import numpy as np
import pytest
import wfdb
from workbench import entry

from arena import ArenaError, dsp, load_record
from arena.plugins.simulators.cohorts import write_beat_cohort

INCART_LEADS = ["I", "II", "III", "AVR", "AVL", "AVF", *(f"V{n}" for n in range(1, 7))]


@pytest.fixture
def run(bench):
    data = bench.folder / "data"
    write_beat_cohort(data / "mitdb", ["101", "106", "201", "100", "202"], 30, seed=1)

    def joined(suite):
        text = f"extends: {suite}\nplugins: quick.py\nentries: [{entry()}]"
        return bench.run(bench.write("mine.yaml", text), data=data)

    return joined


def test_the_wide_board_has_each_person_once_and_trains_nothing_anew(bench, run):
    data = bench.folder / "data"
    write_beat_cohort(data / "svdb", ["800", "808"], 30, seed=2)
    excerpts, others = ["sel100", "sel106", "sel808"], ["sele0121", "sele0122", "sel14046"]
    write_beat_cohort(data / "qtdb", [*excerpts, *others, "sel30"], 30, seed=3)
    (data / "qtdb/sel30.atr").unlink()
    narrow = run("aami5")["conditions"][0]
    results = run("aami5-wide")
    assert (len(bench.calls("fit")), len(bench.calls("extract"))) == (0, 5)
    (wide,) = results["conditions"]
    assert wide["train_records"] == narrow["train_records"] == ["mitdb/101", "mitdb/106"]
    tested = [
        "mitdb/100",
        "mitdb/202",
        *(f"qtdb/{n}" for n in sorted(others)),
        "svdb/800",
        "svdb/808",
    ]
    assert wide["test_records"] == tested
    assert len({wide["patients"][record] for record in tested}) == 6
    assert "mitdb 5 of 48, qtdb 7 of 105, svdb 2 of 78." in " ".join(results["notes"])


def test_the_pooled_board_trains_on_no_record_of_a_sealed_person(bench, run):
    data = bench.folder / "data"
    write_beat_cohort(data / "svdb", ["800", "801", "820", "821"], 30, seed=2)
    write_beat_cohort(data / "qtdb", ["sel803", "sele0106", "sele0121", "sele0122"], 30, seed=3)
    (pooled,) = run("aami5-pooled")["conditions"]
    assert pooled["test_records"] == ["qtdb/sele0106", "svdb/801", "svdb/820"]
    assert pooled["train_records"][5:] == ["qtdb/sele0121", "svdb/800", "svdb/821"]


def test_a_copy_without_the_sealed_people_says_so(bench, run):
    write_beat_cohort(bench.folder / "data/svdb", ["800"], 30, seed=2)
    write_beat_cohort(bench.folder / "data/qtdb", ["sele0121"], 30, seed=3)
    with pytest.raises(ArenaError, match="no record of svdb/sealed is in this data"):
        run("aami5-pooled")


def write_incart(folder, people):
    write_beat_cohort(folder / "source", list(people), 30, seed=4)
    for at, (name, comment) in enumerate(people.items()):
        record = load_record(folder / "source" / name)
        two = np.column_stack([dsp.resample(lead, 360, 257) for lead in record.ecg.leads.T])
        gain, where = 240 + 100 * at, {"write_dir": str(folder)}
        counts = np.rint(gain * two[:, [1, 0] + [1] * 10]).astype(int)
        wfdb.wrsamp(
            name, 257, ["mV"] * 12, INCART_LEADS, d_signal=counts,
            fmt=["16"] * 12, adc_gain=[gain] * 12, baseline=[0] * 12,
            comments=["<age>: 65 <sex>: F <diagnoses> none", comment, "PVCs, noise"], **where,
        )  # fmt: skip
        wfdb.wrann(
            name, "atr", np.rint(record.beats * 257 / 360).astype(int), list(record.labels), **where
        )
    (folder / "RECORDS").write_text("\n".join(people))


def test_incart_knows_its_people_by_the_headers_comments(bench, run):
    people = {"I01": "patient 1", "I02": "patient 1", "I03": "patient 12"}
    write_incart(bench.folder / "data/incartdb", people)
    (condition,) = run("incart")["conditions"]
    tested = {(condition["patients"][r], condition["leads"][r]) for r in condition["test_records"]}
    assert tested == {("incartdb/patient-1", "II"), ("incartdb/patient-12", "II")}


def test_an_incart_record_of_nobody_is_refused(bench, run):
    write_incart(bench.folder / "data/incartdb", {"I01": "patient 1", "I02": "no name"})
    with pytest.raises(ArenaError, match=r"I02\.hea: has no comment"):
        run("incart")
