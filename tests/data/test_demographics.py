import json

import pytest

from arena import ArenaError
from arena.data.catalog import database_at
from arena.data.corpus import Corpus, Surveyor
from arena.data.demographics import from_comments
from arena.data.library import Library
from arena.data.suite.loading import load_suite


@pytest.mark.parametrize(
    ("comments", "expected"),
    [
        ("# 69 M 1085 1629 x1\n# Aldomet", ("male", 69)),
        ("# -1 F 742 654 x1", ("female", None)),
        ("#<age>: 65 <sex>: F <diagnoses> none\n# patient 4", ("female", 65)),
        ("#Age: 28.5\r\n#Sex: Male", ("male", 28.5)),
        ("#Age: NaN\n#Sex: Unknown", (None, None)),
        ("#Age: 71  Sex: ?  NYHA class: II", (None, 71)),
        ("# 12 leads\n# Stage: 3, average: 70", (None, None)),
    ],
)
def test_comments(comments, expected):
    assert from_comments(f"r 1 360\nr.dat 16\n{comments}\n") == expected


@pytest.mark.parametrize(
    ("name", "record", "expected"),
    [
        ("mitdb", "100", ("male", 69)),
        ("apnea-ecg", "a01", ("male", 51)),
        ("ptb-xl", "records100/00000/00001_lr", ("female", 56)),
        ("svdb", "800", (None, None)),
    ],
)
def test_real_databases(database, name, record, expected):
    assert database_at(name, database(name)).demographics(record) == expected


@pytest.fixture
def told(bench, cohort):
    def read(*rows):
        bench.write("who.csv", "\n".join(["record;patient;Gender;Age (years)", *rows]))
        suite = load_suite(bench.suite(data={"path": str(cohort), "patients": "who.csv"}))
        corpus = Corpus(suite, (0,), Library(bench.folder), Surveyor(), True)
        records = corpus.records([f"cohort/p{number}" for number in range(6)])
        return [(each.sex, each.age) for each in records.values()]

    return read


def test_a_table_tells_and_a_persons_records_share_their_sex(told):
    rows = "p0;a;f;61,5", "p1;a;;63", "p2;b;Male;NA", "p3;c;?;>89", "p4;d;M;0", "p5;d;F;"
    sexes, ages = zip(*told(*rows), strict=True)
    assert sexes == ("female", "female", "male", None, None, None)
    assert ages == (61.5, 63, None, 89, 0, None)


@pytest.mark.parametrize(("row", "column"), [("p0;a;1;50", "sex"), ("p0;a;F;1971", "age")])
def test_a_cell_that_is_not_understood_is_refused(told, row, column):
    with pytest.raises(ArenaError, match=rf"who\.csv:2: the column '{column}' must"):
        told(row)


def test_a_board_gains_them_on_a_rerun_and_keeps_its_protocol(bench, cohort):
    def run(heading, cells):
        bench.write("who.csv", heading + "".join(f"\np{n},{n}{cells}" for n in range(6)))
        return bench.run(bench.suite(data={"path": str(cohort), "patients": "who.csv"}))

    before, after = run("record,patient", ""), run("record,patient,sex,age", ",F,40")
    assert before["protocol"] == after["protocol"] and not before["conditions"][0]["sexes"]
    (stored,) = json.loads((bench.out / "trial/results.json").read_text())["conditions"]
    assert (stored["sexes"]["cohort/p4"], stored["ages"]["cohort/p4"]) == ("female", 40)
