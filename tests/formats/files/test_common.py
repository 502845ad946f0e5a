import pickle
from dataclasses import replace

import numpy as np
import pytest

from arena.formats.files.common import common_if_single
from arena.formats.files.sums import Files
from arena.formats.reading import Stored
from arena.formats.recording import Header, Hints
from arena.runner.jobs.hashing import digest

HEADER = Header(300.0, 9000, ("II",), notes=("a note",))


def sent(value):
    return pickle.loads(pickle.dumps(value))


def test_records_that_arrive_apart_share_what_is_equal(tmp_path):
    records = []
    for name in "ab":
        (tmp_path / name).write_text(name)
        records.append(Stored(Files.of(tmp_path, [name]), Hints(units="uV"), replace(HEADER)))
    one, other = arrived = [sent(record) for record in records]
    assert arrived == records and one.files.stamps == records[0].files.stamps
    assert one.header is other.header and one.hints is other.hints
    assert one.files.folder is other.files.folder and one.files.folder == tmp_path


@pytest.mark.parametrize(
    "change",
    [{"fs": 300}, {"length": 9001}, {"lead_names": ("I",)}, {"notes": ()}, {"passed_over": True}],
)
def test_what_differs_stays_apart(change):
    changed = replace(sent(HEADER), **change)
    assert repr(sent(changed)) == repr(changed)
    assert digest(sent(changed)) != digest(sent(HEADER)) == digest(HEADER)


def test_arrays_of_one_item_are_shared_by_type_and_cannot_be_changed():
    arrays = [np.array([0]), np.array([0.0]), np.array(["N"]), np.array(["N"], "U5")]
    shared = [common_if_single(each) for each in arrays]
    assert list(map(digest, shared)) == list(map(digest, arrays))
    assert common_if_single(np.arange(3)[:1]) is shared[0]
    with pytest.raises(ValueError, match="read-only"):
        shared[0][0] = 1
    assert common_if_single(longer := np.arange(2)) is longer
