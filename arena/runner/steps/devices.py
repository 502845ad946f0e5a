"""Where a fit or an encoder runs: on how many cores, and on which GPU."""

import contextlib
import os
import platform
import sys
import warnings
from collections.abc import Iterator
from unittest import mock

from filelock import FileLock, Timeout
from threadpoolctl import threadpool_limits

from arena.formats.files.folders import cache_folder
from arena.runner.jobs.hashing import digest
from arena.runner.jobs.process import usable_cores
from arena.runner.jobs.progress import WAITING, tell

_READ_AT_IMPORT = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
POLL_S = 0.5


@contextlib.contextmanager
def cores(threads: int) -> Iterator[None]:
    """The dispatcher has set that many aside for the job."""
    with contextlib.ExitStack() as stack:
        if (threads := min(threads, usable_cores())) > 1:
            if torch := sys.modules.get("torch"):
                stack.callback(torch.set_num_threads, torch.get_num_threads())
                torch.set_num_threads(threads)
            stack.enter_context(threadpool_limits(threads))
            variables = dict.fromkeys(_READ_AT_IMPORT, str(threads))
            stack.enter_context(mock.patch.dict(os.environ, variables))
        yield


def present(wanted: str) -> str:
    """That device, or with a warning the CPU."""
    if wanted == "cpu":
        return wanted
    import torch

    accelerator = torch.accelerator.current_accelerator(check_available=True)
    there, (kind, _, number) = accelerator.type if accelerator else "cpu", wanted.partition(":")
    if wanted == "auto":
        return there
    if kind == there and int(number or 0) < torch.accelerator.device_count():
        return wanted
    warnings.warn(f"There is no {wanted} device, so the CPU was used.", stacklevel=2)
    return "cpu"


def has_bfloat16(device: str) -> bool:
    """In its hardware: where it is emulated, it is slower than float32."""
    import torch

    if device.startswith("cuda"):
        return torch.cuda.is_bf16_supported(including_emulation=False)
    return device == "cpu" and torch.cpu.get_capabilities().get("avx512_bf16", False)


@contextlib.contextmanager
def taken(wanted: str) -> Iterator[str]:
    """A GPU for this job alone, among all runs on this machine that share the cache."""
    if (device := present(wanted)) == "cpu":
        yield device
        return
    place = platform.node(), os.environ.get("CUDA_VISIBLE_DEVICES"), device.removesuffix(":0")
    lock = FileLock(cache_folder() / "devices" / digest(place))
    while not lock.is_locked:
        try:
            lock.acquire(POLL_S)
        except Timeout:
            tell(WAITING)
    try:
        yield device
    finally:
        lock.release()
