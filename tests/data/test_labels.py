import pytest

from arena import ArenaError
from arena.data.catalog import database_at
from arena.data.labels import own_labels, users_table


@pytest.fixture
def folder_of(tmp_path):
    def database(name, *records):
        (tmp_path / name).mkdir()
        (tmp_path / name / "RECORDS").write_text("\n".join(records))
        return database_at(name, tmp_path / name)

    return database


@pytest.fixture
def table(tmp_path):
    def written(*rows):
        (tmp_path / "labels.csv").write_text("\n".join(["record,patient,label", *rows]))
        return tmp_path / "labels.csv"

    return written


def test_what_a_spreadsheet_changes_does_not_matter(folder_of, table):
    rows = ("4015,7.0,Atrial  Fib", "B2.hea,007,atrial fib", "b2,7,noisy")
    found = users_table(table(*rows), [folder_of("own", "04015", "b2")])
    assert {place[1]: list(labels) for place, labels in found.labels.items()} == {
        "04015": ["atrial fib"],
        "b2": ["atrial fib", "noisy"],
    }
    assert {name for name, _ in found.patients.values()} == {"7"}
    assert found.written["atrial fib"] == "Atrial Fib"


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["ecg11,a,x"], r"labels.csv:2: unknown record 'ecg11'. Did you mean 'ecg1'"),
        (["ecg1,a,x", "ecg1,b,y"], r"labels.csv:3: record ecg1 is given a second patient"),
        (["both,a,x"], r"labels.csv:2: record both could be more/both or own/both"),
        (["ecg1,a,"], r"labels.csv:2: the column 'label' is empty"),
    ],
)
def test_a_bad_row_is_named(folder_of, table, rows, message):
    databases = [folder_of("own", "ecg1", "both"), folder_of("more", "both")]
    with pytest.raises(ArenaError, match=message):
        users_table(table(*rows), databases)


def test_ptb_xl_statements_count_whatever_their_likelihood(folder_of):
    database = folder_of("ptb-xl")
    path = database.folder / "ptbxl_database.csv"
    path.write_text("filename_lr,scp_codes\nr1,\"{'NORM': 80.0, 'STACH': 0.0}\"\n")
    assert list(own_labels([database]).labels["ptb-xl", "r1"]) == ["norm", "stach"]
    path.write_text("filename_lr,scp_codes\nr1,NORM\n")
    with pytest.raises(ArenaError, match=r"ptbxl_database.csv:2: scp_codes"):
        own_labels([database])
