import struct

import h5py
import numpy as np
import pytest
from made_recordings import heartbeats, read
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import savemat

from arena import ArenaError, load_record
from arena.formats import array_file, variables

LEADS, BEATS = heartbeats(10)
LEAD, TIMES = LEADS[:, 0], np.arange(len(LEADS)) / 360
BREATH = np.sin(1.5 * TIMES)


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(array_file, "BLOCK_SAMPLES", 3000)


def save_hdf5(path, content):
    """As MATLAB's -v7.3: behind 512 bytes of text, transposed, and with characters as numbers."""

    def put(group, name, value):
        if isinstance(value, dict):
            inner = group.create_group(name)
            for key, each in value.items():
                put(inner, key, each)
        elif isinstance(value, str):
            group[name] = np.array([[ord(char)] for char in value], "u2")
            group[name].attrs["MATLAB_class"] = np.bytes_("char")
        elif isinstance(value, list):
            cells = group.file.require_group("#refs#")
            for at, text in enumerate(value):
                put(cells, f"{name}{at}", text)
            refs = [[cells[f"{name}{at}"].ref] for at in range(len(value))]
            group.create_dataset(name, data=refs, dtype=h5py.ref_dtype)
        else:
            group[name] = np.atleast_2d(value).T

    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in content.items():
            put(file, name, value)


def save_npz(path, content):
    flat = {}
    for name, value in content.items():
        flat |= (
            {f"{name}.{k}": v for k, v in value.items()}
            if isinstance(value, dict)
            else {name: value}
        )
    np.savez_compressed(path, **flat)


@pytest.mark.parametrize(
    "array",
    [LEAD, LEADS, LEADS.T, LEAD[None, :, None], np.c_[TIMES, BREATH, LEAD], LEAD.astype(">f4")],
)
def test_an_array_lies_either_way(tmp_path, array):
    np.save(tmp_path / "a.npy", array)
    ecg = load_record(tmp_path / "a.npy", annotator=None, fs=360).ecg
    np.save(tmp_path / "a.npy", array * 0)  # what was loaded must not follow the file
    assert_allclose(ecg.signal, LEAD, atol=1e-6)


@pytest.mark.parametrize(
    ("name", "save"), [("a.mat", savemat), ("a.mat", save_hdf5), ("a.npz", save_npz)]
)
@pytest.mark.parametrize(
    ("content", "lead"),
    [
        ({"val": LEAD, "Fs": 360, "peaks": BEATS}, "val"),
        ({"t": TIMES, "resp": BREATH, "ecg_uV": 1000 * LEAD}, "ecg"),
        ({"x": LEADS.T, "dt": 1 / 360, "patient": "Ada"}, "x 0"),
        ({"ECG": {"data": LEAD, "fs": 360}, "EEG": {"data": np.tile(LEAD, 2), "fs": 720}}, "data"),
        ({"ecg": LEAD, "ecg_fs": 360, "resp": BREATH[::4], "resp_fs": 90}, "ecg"),
        ({"rec": {"signal": LEADS[:, ::-1], "sampling_rate": 360, "leads": ["V5", "II"]}}, "II"),
        (
            {
                "data": np.c_[BREATH, LEAD / 1000],
                "labels": ["Belt", "EKG"],
                "units": ["mV", "Volts"],
            }
            | {"isi": 1000 / 360, "isi_units": "ms"},
            "EKG",
        ),
    ],
)
def test_the_rate_names_and_units_beside_the_signal(tmp_path, name, save, content, lead):
    save(tmp_path / name, content)
    ecg, _ = read(tmp_path / name)
    assert (ecg.fs, ecg.lead_names[ecg.lead]) == (360, lead)
    assert_allclose(ecg.signal, LEAD, atol=1e-9)


def test_fields_of_an_array_and_a_gap_in_its_times(tmp_path):
    kept = np.r_[:1000, 1500 : len(LEAD)]
    np.save(tmp_path / "a.npy", np.rec.fromarrays([TIMES[kept], LEAD[kept]], names="time,II"))
    ecg, _ = read(tmp_path / "a.npy")
    assert_array_equal(ecg.signal, np.r_[LEAD[:1000], [np.nan] * 500, LEAD[1500:]])


def test_a_matlab_string_beside_the_signal_is_passed_over(tmp_path):
    def element(kind, content):
        return struct.pack("<II", kind, len(content)) + content + bytes(-len(content) % 8)

    # An opaque object has no dimensions: its flags, three names, and an array of references.
    flags = {kind: element(6, struct.pack("<II", kind, 0)) for kind in (13, 17)}
    shape = element(5, struct.pack("<ii", 5000, 1))
    references = element(14, flags[13] + shape + element(1, b"") + element(6, bytes(20_000)))
    names = b"".join(element(1, name) for name in (b"patient", b"MCOS", b"string"))
    savemat(path := tmp_path / "a.mat", {"val": LEAD, "fs": 360})
    path.write_bytes(path.read_bytes() + element(14, flags[17] + names + references))
    assert_array_equal(read(path)[0].signal, LEAD)


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return self.path.touch, ()


def test_nothing_is_unpickled(tmp_path):
    trap = np.array([Trap(tmp_path / "sprung")])
    np.save(tmp_path / "a.npy", trap)
    np.savez(tmp_path / "a.npz", ecg=trap, fs=360)
    np.savez(tmp_path / "b.npz", ecg=LEAD, fs=360, about=trap)
    for name in ("a.npy", "a.npz"):
        with pytest.raises(ArenaError, match="pickled"):
            read(tmp_path / name)
    assert_array_equal(read(tmp_path / "b.npz")[0].signal, LEAD)
    assert not (tmp_path / "sprung").exists()


@pytest.mark.parametrize(
    ("array", "cause"),
    [
        (LEAD, "no sampling rate.*--fs"),
        (LEAD[:5], "no array of 100 numbers"),
        (np.zeros((20, 1000, 12)), "20 × 1,000 × 12: many"),
        (np.array([LEAD[at : at + 187] for at in range(0, 3400, 31)]), "one beat"),
        (np.array([LEAD[at % 3400 :][:187] for at in range(0, 34000, 31)]), "one beat"),
    ],
)
def test_what_is_no_recording_is_refused(tmp_path, array, cause):
    np.save(tmp_path / "a.npy", array)
    with pytest.raises(ArenaError, match=cause):
        read(tmp_path / "a.npy")


@pytest.mark.parametrize(
    ("name", "save"),
    [
        ("a.mat", savemat),
        ("a.mat", save_hdf5),
        ("a.npz", save_npz),
        ("a.npy", lambda p, _: np.save(p, LEAD)),
    ],
)
def test_a_file_cut_short_is_refused(tmp_path, name, save):
    save(path := tmp_path / name, {"ecg": LEAD})
    path.write_bytes(path.read_bytes()[:-500])
    with pytest.raises(ArenaError, match="cut short"):
        read(path, fs=360)


@pytest.mark.parametrize(("name", "save"), [("a.mat", savemat), ("a.npz", save_npz)])
def test_what_must_be_read_whole_has_a_limit(tmp_path, monkeypatch, name, save):
    monkeypatch.setattr(variables, "MOST_LOADED_BYTES", 20_000)
    save(tmp_path / name, {"ecg": LEAD})
    with pytest.raises(ArenaError, match="the limit"):
        read(tmp_path / name, fs=360)
