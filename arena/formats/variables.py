"""The variables of a NumPy or MATLAB file, by their dotted paths. Nothing is ever unpickled."""

import contextlib
import math
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.lib import format as npy

from arena.errors import ArenaError
from arena.formats.files.text import decoded

MOST_LOADED_BYTES = 2**31  # of the formats that can only be read whole
MOST_VARIABLES, MOST_DEPTH = 2000, 8
NUMERIC = "iuf"

# A list of texts, or numbers: anything that has a shape and can be sliced like an array.
Variables = dict[str, Any]


@contextlib.contextmanager
def open_variables(path: Path) -> Iterator[Variables]:
    with path.open("rb") as file:
        start = file.read(520)
    with contextlib.ExitStack() as stack:
        try:
            if start.startswith(b"\x93NUMPY"):
                found = _npy(path)
            elif start.startswith(b"PK"):
                found = _npz(path)
            elif b"\x89HDF" in (start[:4], start[512:516]):
                import h5py

                found = _hdf5(stack.enter_context(h5py.File(path, "r")), "", 0)
            elif path.suffix.lower() == ".mat":
                found = _mat(path)
            else:
                raise ValueError
            variables = {}
            for name, value in found:
                variables[name] = value
                if len(variables) > MOST_VARIABLES:
                    raise ArenaError(
                        f"{path}: holds over {MOST_VARIABLES:,} variables. Save the signal alone."
                    )
        except ArenaError:
            raise
        except Exception:
            raise unreadable(path) from None
        yield variables


def unreadable(path: Path) -> ArenaError:
    return ArenaError(
        f"{path}: is not a readable NumPy or MATLAB file: it is cut short, damaged or of another "
        "kind. Save the signal as a plain array of numbers."
    )


class _Mapped:
    """An array of a .npy file. It is mapped anew for each slice, or it would stay in memory."""

    def __init__(self, path: Path, field: str | None) -> None:
        self._path, self._field = path, field
        self.shape = self._array().shape

    def _array(self) -> np.ndarray:
        array = np.load(self._path, mmap_mode="r", allow_pickle=False)
        return array[self._field] if self._field else array

    def __getitem__(self, where: Any) -> np.ndarray:
        return np.array(self._array()[where])


def _declared(file: Any) -> tuple[tuple[int, ...], np.dtype]:
    is_first = npy.read_magic(file) == (1, 0)
    shape, _, dtype = (npy.read_array_header_1_0 if is_first else npy.read_array_header_2_0)(file)
    return shape, dtype


def _pickled(path: Path) -> ArenaError:
    return ArenaError(
        f"{path}: holds pickled Python objects, which are never loaded, as they can run code. "
        "Save the signal as a plain array of numbers."
    )


def _npy(path: Path) -> Iterator[tuple[str, Any]]:
    with path.open("rb") as file:
        _, dtype = _declared(file)
    if dtype.hasobject:
        raise _pickled(path)
    for field in dtype.names or [None]:
        if (dtype[field].base if field else dtype).kind in NUMERIC:
            yield field or "signal", _Mapped(path, field)


def _npz(path: Path) -> Iterator[tuple[str, Any]]:
    """Pickled members are left shut."""
    with zipfile.ZipFile(path) as archive:
        declared = {}
        for name in archive.namelist():
            if name.endswith(".npy"):
                with archive.open(name) as member:
                    declared[name] = _declared(member)
        plain = {name: each for name, each in declared.items() if not each[1].hasobject}
        sizes = [math.prod(shape) * dtype.itemsize for shape, dtype in plain.values()]
        if len(plain) < len(declared) and max(sizes, default=0) < 1000:
            raise _pickled(path)
        _check_size(path, sum(sizes))
        for name in plain:
            with archive.open(name) as member:
                value = npy.read_array(member, allow_pickle=False)
            yield from _flattened(name.removesuffix(".npy"), value, 0)


def _mat(path: Path) -> Iterator[tuple[str, Any]]:
    from scipy.io import loadmat, whosmat

    _check_size(path, path.stat().st_size)
    with contextlib.suppress(TypeError):  # a string, a date or another object has no shape
        _check_size(path, sum(8 * math.prod(shape) for _, shape, _ in whosmat(path)))
    with warnings.catch_warnings(action="ignore"):  # it names all objects alike, and says so
        loaded = loadmat(path, squeeze_me=True)
    for name, value in loaded.items():
        if not name.startswith("__"):
            yield from _flattened(name, value, 0)


def _check_size(path: Path, size: int) -> None:
    if size > MOST_LOADED_BYTES:
        raise ArenaError(
            f"{path}: unpacks to over {MOST_LOADED_BYTES >> 30} GB, the limit for a file that is "
            "read whole. Save it as .npy, or in MATLAB with -v7.3."
        )


def _flattened(name: str, value: Any, depth: int) -> Iterator[tuple[str, Any]]:
    """Structs and cells are opened. The numbers in MATLAB's objects are only references."""
    if type(value).__name__ in ("MatlabOpaque", "MatlabFunction"):
        return
    value = np.asarray(value)
    if depth > MOST_DEPTH or not value.size:
        return
    if value.dtype.names:
        for field in value.dtype.names:
            yield from _flattened(f"{name}.{field}", value[field], depth + 1)
    elif value.dtype.kind in NUMERIC:
        yield name, value
    elif value.dtype.kind in "US" or all(isinstance(each, str) for each in value.flat):
        texts = value.ravel()[:MOST_VARIABLES].tolist()
        yield name, [(decoded(t) if isinstance(t, bytes) else t).strip() for t in texts]
    elif value.dtype.kind == "O":
        for at, each in enumerate(value.flat, 1):
            yield from _flattened(f"{name} {at}" if value.size > 1 else name, each, depth + 1)


def _hdf5(group: Any, prefix: str, depth: int) -> Iterator[tuple[str, Any]]:
    """MATLAB's v7.3. Links and data that lie in other files are not followed."""
    import h5py

    for key in group:
        if key.startswith("#") or not isinstance(group.get(key, getlink=True), h5py.HardLink):
            continue
        if isinstance(item := group[key], h5py.Group):
            yield from _hdf5(item, f"{prefix}{key}.", depth + 1) if depth < MOST_DEPTH else ()
        elif h5py.check_ref_dtype(item.dtype) and _is_inside(item) and item.size <= MOST_VARIABLES:
            cells = [_dataset(group.file[each]) for each in item[()].flat]
            if all(isinstance(cell, list) for cell in cells):
                yield prefix + key, [text for cell in cells for text in cell]
            else:
                named = ((f"{prefix}{key} {at}", cell) for at, cell in enumerate(cells, 1))
                yield from ((name, cell) for name, cell in named if cell is not None)
        elif (value := _dataset(item)) is not None:
            yield prefix + key, value


def _is_inside(item: Any) -> bool:
    return hasattr(item, "dtype") and not (item.external or item.is_virtual)


def _dataset(item: Any) -> Any:
    if not _is_inside(item) or item.dtype.kind not in NUMERIC or item.attrs.get("MATLAB_empty"):
        return None
    if item.attrs.get("MATLAB_class") not in (b"char", "char"):
        return item
    rows = np.atleast_2d(item[()].T).tolist() if item.size < 2**16 else []
    return ["".join(map(chr, row)).strip() for row in rows]
