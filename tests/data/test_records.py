import shutil
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
import wfdb

from arena import ArenaError, load_record
from arena.data.catalog import database_at
from arena.data.catalog.mitdb import HALVES
from arena.data.labels import users_table
from arena.formats.reading import read_header
from arena.formats.recording import Header, Hints


def test_units_become_millivolts_and_leads_are_found_in_any_case(tmp_path):
    samples = np.array([[1000.0, 0.002], [-500, 0.001]])
    wfdb.wrsamp("r", 250, ["uV", "V"], ["V5", "mlii"], samples, fmt=["16"] * 2, write_dir=tmp_path)
    ecg = load_record(tmp_path / "r", annotator=None).ecg
    assert ecg.leads == pytest.approx(np.array([[1, 2], [-0.5, 1]]), abs=1e-3)
    assert ecg.lead == 1
    with pytest.raises(ArenaError, match=r"r\.hea: has no lead V1\. Its leads: V5, mlii"):
        load_record(tmp_path / "r", "V1")


@pytest.mark.parametrize(
    ("file", "damage", "says"),
    [
        ("p0.dat", lambda content: content[:-300], "truncated"),
        ("p0.atr", lambda content: content[:-20], "cut short"),
        ("p0.hea", lambda content: b"", "not a readable WFDB header"),
        ("p0.hea", lambda content: content.splitlines()[0], "as many signals"),
    ],
)
def test_a_damaged_file_is_named(cohort, tmp_path, file, damage, says):
    folder = shutil.copytree(cohort, tmp_path / "copy")
    (folder / file).write_bytes(damage((folder / file).read_bytes()))
    with pytest.raises(ArenaError, match=f"{file}: .*{says}"):
        load_record(folder / "p0")


@pytest.mark.parametrize(
    ("name", "record", "header"),
    [
        ("nsr2db", "nsr001", Header(128, 0, ())),
        ("afdb", "04015", Header(250, 9_205_760, ())),
        ("qtdb", "sel100", Header(250, 225_000, ("MLII", "V5"))),
    ],
)
def test_odd_headers(database, name, record, header):
    read = read_header(database(name) / f"{record}.hea", Hints())
    assert read == replace(header, calibration=read.calibration)


def test_mitdb_leads_notes_and_class_counts(database):
    records = {
        name: load_record(database("mitdb") / name) for name in ("102", "114", *HALVES["ds2"])
    }
    assert (records["102"].ecg.lead, records["114"].ecg.lead) == (0, 1)
    assert records["100"].annotations.notes[0] == "(N"
    counts = Counter(np.concatenate([records[name].labels for name in HALVES["ds2"]]))
    assert counts == {"N": 44_259, "S": 1_837, "V": 3_221, "F": 388, "Q": 7}


def test_one_person_is_known_across_databases(tmp_path):
    def person(database, record):
        return database_at(database, tmp_path).person(record)

    assert person("mitdb", "202") == person("mitdb", "201") != person("mitdb", "203")
    assert person("qtdb", "sel100") == person("mitdb", "100")
    assert person("qtdb", "sel808") == person("svdb", "808")
    assert person("nstdb", "118e_6") == person("mitdb", "118")
    assert person("qtdb", "sel14046") == "qtdb/sel14046"


def test_apnea_records_group_into_people(database):
    apnea = database_at("apnea-ecg", database("apnea-ecg"))
    people = {record: apnea.person(record) for record in apnea.records}
    assert people["a01"] == people["a14"] != people["a02"]
    assert people["c05"] == people["c06"]
    assert {apnea.person(name) for name in ("x17", "x22", "x35")} == {"apnea-ecg/c01"}
    assert len({people[r] for r in people if r[0] != "x"}) == 24  # 25 bodies, c05 and c06 as one


def table_patients(path, records):
    (path.parent / "RECORDS").write_text("\n".join(records))
    table = users_table(path, [database_at("own", path.parent)], labelled=False)
    return {record: name for (_, record), (name, _) in table.patients.items()}


@pytest.mark.parametrize(
    "content",
    [
        b"record,patient\n007,ann\nb,ann\n",
        "Who is who\r\n\r\nPatient; Record ;age\r\nAnn;7;1,5\r\n;;\r\nann ;B;\r\n".encode("utf-16"),
        b'\xef\xbb\xbfrecord\tpatient\n"007"\tann\nb.hea\tANN',
    ],
)
def test_a_table_of_patients_as_spreadsheets_save_it(tmp_path, content):
    (tmp_path / "who.csv").write_bytes(content)
    assert table_patients(tmp_path / "who.csv", ["007", "b"]) == {"007": "ann", "b": "ann"}
    with pytest.raises(ArenaError, match="no patient for record c"):
        table_patients(tmp_path / "who.csv", ["007", "b", "c"])


@pytest.mark.parametrize("cell", ["#N/A", "NaN", "#REF!", "1.23457E+11"])
def test_what_a_spreadsheet_leaves_of_a_lost_value_is_no_patient(tmp_path, cell):
    (tmp_path / "who.csv").write_text(f"record,patient\na,ann\nb,{cell}\n")
    with pytest.raises(ArenaError, match=r"who\.csv:3: .*lost value"):
        table_patients(tmp_path / "who.csv", ["a", "b"])
