"""Settings of glibc's allocator, for work that takes and frees large blocks again and again."""

import contextlib
import ctypes
import platform
from collections.abc import Iterator
from functools import cache

M_TRIM_THRESHOLD, M_MMAP_THRESHOLD, M_MMAP_MAX = -1, -3, -4
KEEPING = {M_TRIM_THRESHOLD: 2**31 - 1, M_MMAP_MAX: 0}
USUAL = {M_TRIM_THRESHOLD: 2**26, M_MMAP_THRESHOLD: 2**25, M_MMAP_MAX: 2**16}


def reuse_freed_memory() -> None:
    """Otherwise the system clears the pages of each record's arrays anew: a tenth of the time."""
    _set(USUAL)


@contextlib.contextmanager
def freed_memory_kept() -> Iterator[None]:
    """Blocks of any size too: clearing each batch's pages can double an epoch's time."""
    _set(KEEPING)
    try:
        yield
    finally:
        _set(USUAL)
        return_freed_memory()


def return_freed_memory() -> None:
    if libc := _glibc():
        libc.malloc_trim(0)


def _set(options: dict[int, int]) -> None:
    if libc := _glibc():
        for option, value in options.items():
            libc.mallopt(option, value)


@cache
def _glibc() -> ctypes.CDLL | None:
    return ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None
