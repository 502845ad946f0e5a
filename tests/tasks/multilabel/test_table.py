import pytest

from arena.contracts import Dataset
from arena.data.database import Database
from arena.errors import ArenaError
from arena.tasks.multilabel.table import table_of_labels

RIGHT = {"001": {"AF", "ST+"}, "002": {"ST+"}, "003": set()}


@pytest.fixture
def read(tmp_path):
    (tmp_path / "RECORDS").write_text("\n".join(RIGHT))

    def labels(text, encoding="utf-8"):
        (path := tmp_path / "labels.csv").write_text(text, encoding)
        table = table_of_labels(path, [Database("own", tmp_path, Dataset("own"))], True)
        return {r: {table.written[each] for each in own} for (_, r), own in table.labels.items()}

    return labels


@pytest.mark.parametrize(
    "text",
    [
        "record,patient,label\n001,a,AF\n001,a,ST+\n002,b,st+\n003,c,\n",
        "record,patient,labels\n1,a,AF; ST+\n2,b,ST+\n3,c,\n",
        'File name,Subject,Diagnoses\n001.csv,a,"AF, ST+"\n002.csv,b,ST+\n003.csv,c,\n',
        "record;patient;Dx\n001;a;AF|ST+\n002;b;ST+\n003;c;\n",
        'record;patient;Dx\n001;a;"AF;ST+"\n002;b;ST+\n003;c;\n',
        ",record,patient,labels\n0,1,a,\"['AF', 'ST+']\"\n1,2,b,['ST+']\n2,3,c,[]\n",
        "record,patient,label 1,label 2\n001,a,AF,ST+\n002,b,ST+,\n003,c,,\n",
        "record,patient,age,fold,AF,ST+,ST-\n001,a,61,1,1,1,0\n002,b,50,0,0,1,0\n003,c,1,1,0,0,0\n",
        "record\tpatient\tAF\tST+\n001\ta\tTRUE\t1,0\n002\tb\tFALSE\t1.0\n003\tc\tno\t0\n",
        "record,patient,AF,ST+,remark\n001,a,x,x,\n002,b,,X,noisy\n003,c,,,\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_every_usual_layout_gives_the_same_labels(read, text, encoding):
    assert read(text, encoding) == RIGHT


def test_a_comma_is_part_of_a_name_where_each_label_has_a_row(read):
    text = 'record,patient,label\n001,a,"AV block, first degree"\n001,a,AF\n'
    assert read(text) == {"001": {"AV block, first degree", "AF"}}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("record,labels\n001,AF\n", "columns record, patient"),
        ("record,patient,remark\n001,a,fine\n", "needs a column `labels`"),
        ("record,patient,labels\n001,a,NA\n", ":2: the label is NA"),
        ("record,patient,labels\n009,a,AF\n", "unknown record '009'"),
        ("record,patient,AF\n001,a,1\n002,b,0\n003,c,\n", ":4: .* not an empty cell"),
        ("record,patient,AF\n001,a,1\n002,b,0\n003,c,-1\n", ":4: .* not '-1'"),
        ("record,patient,AF\n001,a,1\n001,a,0\n", "has a second row"),
        ("record,patient,AF,AF\n001,a,1,0\n", "two columns called 'AF'"),
    ],
)
def test_what_is_ambiguous_is_refused(read, text, cause):
    with pytest.raises(ArenaError, match=cause):
        read(text)
