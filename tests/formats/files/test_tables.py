import pytest

from arena import ArenaError
from arena.formats.files.tables import csv_text, read_table

COLUMNS = ("record", "patient", "label")


@pytest.fixture
def read(tmp_path):
    def cells(text, encoding="utf-8"):
        (tmp_path / "t.csv").write_bytes(text.encode(encoding))
        return [[row[c] for c in COLUMNS] for _, row in read_table(tmp_path / "t.csv", COLUMNS)]

    return cells


@pytest.mark.parametrize(
    "header",
    [
        "record_id,patient_id,label",
        "Record ID,Patient ID,Diagnosis",
        "fileName,subjectID,class",
        '"recording","Subject No.","Label"',
    ],
)
def test_other_words_for_the_columns(read, header):
    assert read(f"{header}\nr1,anna,af") == [["r1", "anna", "af"]]


def test_the_plain_word_wins_over_its_synonym(read):
    assert read("file,record,patient,type,label\nx,r1,anna,y,af") == [["r1", "anna", "af"]]


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8", "utf-16", "utf-16-le", "utf-32"])
def test_accents_in_any_usual_encoding(read, encoding):
    text = "record;patient;label\nr1;Müller;ischémie – größer"
    assert read(text, encoding) == [["r1", "Müller", "ischémie – größer"]]


def test_a_table_in_two_encodings_does_not_make_two_people_of_one(tmp_path):
    rows = "record,patient,label\nr1,José,af\n".encode() + "r2,José,af".encode("cp1252")
    (tmp_path / "t.csv").write_bytes(rows)
    with pytest.raises(ArenaError, match=r"t\.csv:3: .*Save the file as UTF-8"):
        read_table(tmp_path / "t.csv", COLUMNS)


def test_other_code_pages_are_not_misread(read):
    with pytest.raises(ArenaError, match=r"t\.csv:2: .*Save the file as UTF-8"):
        read("record;patient;label\nr1;Иванов;норма", "cp1251")


@pytest.mark.parametrize(
    ("row", "says"),
    [
        ("r1,anna,NA", "'label' holds NA"),
        ("r1,NA,af", "'patient' holds NA"),
        ("r1,anna,<NA>", "lost value"),
        ("r1,Unknown,af", "names nobody"),
        ("r1,?,af", "names nobody"),
        ("r1,-,af", "names nobody"),
    ],
)
def test_what_stands_for_no_value_is_no_class_and_no_person(read, row, says):
    with pytest.raises(ArenaError, match=rf"t\.csv:2: .*{says}"):
        read(f"record,patient,label\n{row}")


def test_a_spreadsheet_runs_nothing_that_is_written():
    written = csv_text([["=1+1", "  @x", "\t-2", -2, "a\nb"]])
    assert written == "'=1+1,'  @x,'-2,-2,a b\n"


def test_a_row_that_begins_with_a_spreadsheets_error_is_no_comment(read):
    with pytest.raises(ArenaError, match=r"t\.csv:3: the column 'record' holds #REF!"):
        read("record,patient,label\n# a comment\n#REF!,anna,af\nr2,ben,af")
